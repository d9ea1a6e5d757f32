"""The choices that a draft makes for its author: burn length, duration and keep-out."""

import contextlib
import math
import warnings
from dataclasses import replace
from typing import Literal

from ground_tools.authoring.shapes import is_eccentric
from ground_tools.errors import InputWarning
from guidance import Scenario, Schedule, SolverUnavailableError, Status, plan
from guidance.dynamics import orbit
from guidance.mission import orbit_s_of, plannable_transfer, scheduled_switch_times, transfer_on
from guidance.planner import thrust_ratio

_BURN_ORBITS = 0.2
# Shorter burns can single out perigee, while there are few enough for the shipped solvers.
_ECCENTRIC_BURN_ORBITS, _MOST_SHORT_BURNS = 0.1, 128
# A burn is at least this many times the shortest firing, so that firings can differ in length.
_ROOM_TO_FIRE = 1.5
_DURATIONS_ORBITS = (5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 70, 100, 150, 200)
# A draft leaves this much of the thrust, and of the formation's closest spacing, to spare.
_THRUST_USED, _SPACING_USED = 0.65, 0.6
_USUAL_KEEP_OUT_M = 100.0
# A passively safe draft is planned, at so many durations and for so long at each.
_PASSIVE_TRIES, _PASSIVE_TRY_S = 4, 15.0

FIRST_SCHEDULE = Schedule(duration_orbits=_DURATIONS_ORBITS[0], burn_orbits=_BURN_ORBITS)


def fitted(draft: Scenario, keep_out_m: float | None) -> Scenario:
    shortest_orbits = (draft.deputies[0].min_firing_s or 0) / orbit_s_of(draft)
    least_orbits = math.ceil(100 * _ROOM_TO_FIRE * shortest_orbits) / 100
    for orbits in _DURATIONS_ORBITS:
        is_short = (
            is_eccentric(draft.chief) and orbits <= _MOST_SHORT_BURNS * _ECCENTRIC_BURN_ORBITS
        )
        burn_orbits = max(_ECCENTRIC_BURN_ORBITS if is_short else _BURN_ORBITS, least_orbits)
        schedule = replace(draft.schedule, duration_orbits=orbits, burn_orbits=burn_orbits)
        draft = replace(draft, schedule=schedule)
        transfer = transfer_on(draft, times_s := scheduled_switch_times(draft))
        if all(
            thrust_ratio(transfer, d, times_s) <= _THRUST_USED for d in range(len(draft.deputies))
        ):
            break
    else:
        warnings.warn(
            f"even {orbits} orbits leave little or no thrust to spare. If `formation plan` "
            "finds no plan, give more thrust or nearer targets",
            InputWarning,
            stacklevel=3,
        )
    if keep_out_m is None:
        ends = (
            transfer.initial_states,
            transfer.frame.formation_states(transfer.chief_mean, transfer.target_roe_m),
        )
        spacing_m = min(orbit.closest_in_drift_m(states, transfer.model.orbit_s) for states in ends)
        keep_out_m = min(_USUAL_KEEP_OUT_M, float(f"{_SPACING_USED * spacing_m:.2g}"))
    scenario = replace(draft, keep_out_m=keep_out_m)
    plannable_transfer(scenario)
    return scenario


def passively_safe(
    draft: Scenario, distance_m: float | None, against: Literal["chief", "all"]
) -> Scenario:
    """No estimate says how long the detours take, so the draft is lengthened until it plans."""
    draft = replace(draft, passive_keep_out_m=distance_m, passive_against=against)
    if not distance_m:
        return draft
    longer = [n for n in _DURATIONS_ORBITS if n >= (draft.schedule.duration_orbits or 0)]
    with contextlib.suppress(SolverUnavailableError):
        for orbits in longer[::2][:_PASSIVE_TRIES]:
            tried = replace(draft, schedule=replace(draft.schedule, duration_orbits=orbits))
            if plan(tried, time_limit_s=_PASSIVE_TRY_S).status is Status.SAFE:
                return tried
    warnings.warn(
        f"no plan has yet been found that keeps the passive {distance_m:g} m. If `formation plan` "
        "finds none, try a larger formation or more thrust",
        InputWarning,
        stacklevel=3,
    )
    return draft
