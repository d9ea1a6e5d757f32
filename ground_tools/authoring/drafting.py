"""First drafts of scenarios, from named shapes or from an operator's orbit data."""

import contextlib
import math
import os
import string
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any, Literal

import numpy as np

from ground_tools.authoring.shapes import shape_name, shape_roe_m
from ground_tools.errors import InputWarning
from guidance import Chief, Deputy, Scenario, Schedule, SolverUnavailableError, Status, limits, plan
from guidance import field_checks as check
from guidance.arrays import Floats
from guidance.dynamics import orbit
from guidance.installation import require_extra
from guidance.mission import orbit_s_of, plannable_transfer, scheduled_switch_times, transfer_on
from guidance.planner import thrust_ratio

# The satellites and the orbit of the paper's benchmarks.
DEFAULT_ACCELERATION_M_S2 = 35e-6
_SLEW_RATE_RAD_S = math.radians(2)
_CHIEF = Chief(
    elements="osculating",
    semi_major_axis_m=6978e3,
    eccentricity=0.001,
    inclination_rad=math.radians(97.87),
    raan_rad=0,
    arg_perigee_rad=0,
    mean_anomaly_rad=math.pi / 2,
)
_BURN_ORBITS = 0.2
# A burn is at least this many times the shortest firing, so that firings can differ in length.
_ROOM_TO_FIRE = 1.5
_DURATIONS_ORBITS = (5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 70, 100, 150, 200)
# A draft leaves this much of the thrust, and of the formation's closest spacing, to spare.
_THRUST_USED, _SPACING_USED = 0.65, 0.6
_USUAL_KEEP_OUT_M = 100.0
# A passively safe draft is planned, at so many durations and for so long at each.
_PASSIVE_TRIES, _PASSIVE_TRY_S = 4, 15.0


def new_scenario(
    start: str = "trailing",
    target: str = "projected-circular",
    *,
    deputies: int = 4,
    size_m: float = 300.0,
    keep_out_m: float | None = None,
    max_acceleration_m_s2: float = DEFAULT_ACCELERATION_M_S2,
    thruster: Literal["throttled", "on_off"] = "throttled",
    min_firing_s: float | None = None,
    passive_keep_out_m: float | None = None,
    passive_against: Literal["chief", "all"] = "chief",
) -> Scenario:
    """One shape becomes another, with a keep-out that fits them and time enough for the thrust."""
    check.whole("deputies", deputies, 1, limits.MAX_DEPUTIES)
    names = (
        list(string.ascii_uppercase) if deputies <= 26 else [f"D{n + 1}" for n in range(deputies)]
    )
    starts_m = dict(zip(names, shape_roe_m(start, deputies, size_m), strict=False))
    title = f"{shape_name(start).capitalize()} to {shape_name(target)}"
    draft = _draft(
        title,
        _CHIEF,
        starts_m,
        shape_roe_m(target, deputies, size_m),
        max_acceleration_m_s2=max_acceleration_m_s2,
        thruster=thruster,
        min_firing_s=min_firing_s,
    )
    return _passively_safe(_fitted(draft, keep_out_m), passive_keep_out_m, passive_against)


def import_scenario(
    paths: Sequence[str | os.PathLike[str]],
    chief: str,
    *,
    deputies: Sequence[str] | None = None,
    epoch: datetime | None = None,
    target: str | None = None,
    size_m: float = 300.0,
    keep_out_m: float | None = None,
    max_acceleration_m_s2: float = DEFAULT_ACCELERATION_M_S2,
    no_thrust_in_eclipse: bool = False,
    thruster: Literal["throttled", "on_off"] = "throttled",
    min_firing_s: float | None = None,
    eop: str | os.PathLike[str] | None = None,
    progress: Callable[[str], None] | None = None,
    passive_keep_out_m: float | None = None,
    passive_against: Literal["chief", "all"] = "chief",
) -> Scenario:
    """A scenario from orbit files. With no `target`, nobody moves. `eop` is an IERS table."""
    require_extra("orbit-data", "Importing orbit data", "sgp4", "erfa")
    from ground_tools.orbit_data.importing import read_formation

    found = read_formation(
        [Path(path) for path in paths],
        chief,
        deputies,
        epoch,
        None if eop is None else Path(eop),
        progress or (lambda _: None),
    )
    starts_m = np.array(list(found.roe_m.values()))
    targets_m = starts_m if target is None else shape_roe_m(target, len(starts_m), size_m)
    title = f"Formation of {found.chief_name}"[: limits.MAX_NAME_LENGTH]
    draft = _draft(
        title,
        found.chief,
        found.roe_m,
        targets_m,
        max_acceleration_m_s2=max_acceleration_m_s2,
        thruster=thruster,
        min_firing_s=min_firing_s,
    )
    schedule = replace(draft.schedule, no_thrust_in_eclipse=no_thrust_in_eclipse)
    scenario = _fitted(replace(draft, epoch=found.epoch, schedule=schedule), keep_out_m)
    found.check_errors(scenario.keep_out_m)
    return _passively_safe(scenario, passive_keep_out_m, passive_against)


def _draft(
    name: str,
    chief: Chief,
    starts_m: Mapping[str, Floats],
    targets_m: Floats,
    **hardware: Any,
) -> Scenario:
    """`hardware` holds the fields of `Deputy` that all the deputies share."""
    deputies = [
        Deputy(
            name=deputy,
            initial_roe_m=(start_m.round(4) + 0.0).tolist(),
            target_roe_m=(target_m.round(4) + 0.0).tolist(),
            max_slew_rate_rad_s=_SLEW_RATE_RAD_S,
            **hardware,
        )
        for (deputy, start_m), target_m in zip(starts_m.items(), targets_m, strict=True)
    ]
    schedule = Schedule(duration_orbits=_DURATIONS_ORBITS[0], burn_orbits=_BURN_ORBITS)
    return Scenario(name=name, chief=chief, deputies=deputies, schedule=schedule, keep_out_m=0.0)


def _fitted(draft: Scenario, keep_out_m: float | None) -> Scenario:
    shortest_orbits = (draft.deputies[0].min_firing_s or 0) / orbit_s_of(draft)
    burn_orbits = max(_BURN_ORBITS, math.ceil(100 * _ROOM_TO_FIRE * shortest_orbits) / 100)
    for orbits in _DURATIONS_ORBITS:
        schedule = replace(draft.schedule, duration_orbits=orbits, burn_orbits=burn_orbits)
        draft = replace(draft, schedule=schedule)
        transfer = transfer_on(draft, times_s := scheduled_switch_times(draft))
        if all(
            thrust_ratio(transfer, d, times_s) <= _THRUST_USED for d in range(len(draft.deputies))
        ):
            break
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


def _passively_safe(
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
