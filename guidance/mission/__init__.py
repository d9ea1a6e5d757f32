"""What is asked and what is answered: the scenario, its schedule, and the plan."""

from guidance.mission.conversions import (
    chief_from_state,
    roe_from_states,
    rtn_from_states,
    states_from_roe,
    states_from_rtn,
)
from guidance.mission.firings import Firings, centred, padded_timetables
from guidance.mission.identity import identity_of
from guidance.mission.plans import NO_PLAN, DeputyPlan, Plan, SolverReport, Status
from guidance.mission.resolving import (
    check_perigees,
    no_thrust_windows,
    open_switch_times,
    orbit_s_of,
    passive_room,
    plannable_transfer,
    scheduled_switch_times,
    transfer_on,
)
from guidance.mission.scenario import (
    ELEMENT_NAMES,
    Chief,
    Deputy,
    Scenario,
    checked_roe,
    chief_mean_elements,
    roe_frame_for,
    roe_frame_of,
    weakest_thrust_m_s2,
)
from guidance.mission.schedule import (
    Schedule,
    check_duration,
    checked_switch_times,
    slew_time_s,
    spaced_switch_times,
)
from guidance.mission.transfer import PassiveLimit, Transfer, pair_in_words
from guidance.mission.windows import (
    around_windows,
    free_spans,
    is_allowed,
    is_clear_of,
    shrunk_to_fit,
)

__all__ = [
    "ELEMENT_NAMES",
    "NO_PLAN",
    "Chief",
    "Deputy",
    "DeputyPlan",
    "Firings",
    "PassiveLimit",
    "Plan",
    "Scenario",
    "Schedule",
    "SolverReport",
    "Status",
    "Transfer",
    "around_windows",
    "centred",
    "check_duration",
    "check_perigees",
    "checked_roe",
    "checked_switch_times",
    "chief_from_state",
    "chief_mean_elements",
    "free_spans",
    "identity_of",
    "is_allowed",
    "is_clear_of",
    "no_thrust_windows",
    "open_switch_times",
    "orbit_s_of",
    "padded_timetables",
    "pair_in_words",
    "passive_room",
    "plannable_transfer",
    "roe_frame_for",
    "roe_frame_of",
    "roe_from_states",
    "rtn_from_states",
    "scheduled_switch_times",
    "shrunk_to_fit",
    "slew_time_s",
    "spaced_switch_times",
    "states_from_roe",
    "states_from_rtn",
    "transfer_on",
    "weakest_thrust_m_s2",
]
