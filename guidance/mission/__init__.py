"""What is asked and what is answered: the scenario, its schedule, and the plan."""

from guidance.mission.identity import identity_of
from guidance.mission.plans import NO_PLAN, DeputyPlan, Plan, SolverReport, Status
from guidance.mission.scenario import (
    ELEMENT_NAMES,
    Chief,
    Deputy,
    Scenario,
    checked_roe,
    chief_mean_elements,
)
from guidance.mission.schedule import (
    Schedule,
    check_duration,
    checked_switch_times,
    slew_time_s,
)
from guidance.mission.transfer import (
    Transfer,
    closest_pair,
    no_thrust_windows,
    open_switch_times,
    orbit_s_of,
    pair_in_words,
    plannable_transfer,
    scheduled_switch_times,
    transfer_on,
)
from guidance.mission.windows import is_allowed, shrunk_to_fit

__all__ = [
    "ELEMENT_NAMES",
    "NO_PLAN",
    "Chief",
    "Deputy",
    "DeputyPlan",
    "Plan",
    "Scenario",
    "Schedule",
    "SolverReport",
    "Status",
    "Transfer",
    "check_duration",
    "checked_roe",
    "checked_switch_times",
    "chief_mean_elements",
    "closest_pair",
    "identity_of",
    "is_allowed",
    "no_thrust_windows",
    "open_switch_times",
    "orbit_s_of",
    "pair_in_words",
    "plannable_transfer",
    "scheduled_switch_times",
    "shrunk_to_fit",
    "slew_time_s",
    "transfer_on",
]
