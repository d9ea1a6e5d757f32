"""First drafts of scenarios, from named shapes or from an operator's orbit data."""

import math
import os
import string
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any, Literal

import numpy as np

from ground_tools.authoring.fitting import FIRST_SCHEDULE, fitted, passively_safe
from ground_tools.authoring.shapes import shape_name, shape_roe_m, shapes_in_place_m
from ground_tools.errors import InputError
from guidance import Chief, Deputy, Scenario, limits
from guidance import field_checks as check
from guidance.arrays import Floats
from guidance.installation import require_extra

# The satellites and the orbit of the paper's benchmarks.
DEFAULT_ACCELERATION_M_S2 = 35e-6
_SLEW_RATE_RAD_S = math.radians(2)
DEFAULT_CHIEF = Chief(
    elements="osculating",
    semi_major_axis_m=6978e3,
    eccentricity=0.001,
    inclination_rad=math.radians(97.87),
    raan_rad=0,
    arg_perigee_rad=0,
    mean_anomaly_rad=math.pi / 2,
)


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
    chief: Chief = DEFAULT_CHIEF,
    epoch: datetime | None = None,
    ahead_m: float = 0.0,
) -> Scenario:
    """One shape becomes another, with a keep-out that fits them and time enough for the thrust.

    Both shapes are centred `ahead_m` along the track from the chief.
    """
    centre_m = np.array([0, check.finite("ahead_m", ahead_m), 0, 0, 0, 0])
    check.whole("deputies", deputies, 1, limits.MAX_DEPUTIES)
    names = (
        list(string.ascii_uppercase) if deputies <= 26 else [f"D{n + 1}" for n in range(deputies)]
    )
    starts_m = dict(
        zip(names, centre_m + shape_roe_m(start, deputies, size_m, chief), strict=False)
    )
    title = f"{shape_name(start).capitalize()} to {shape_name(target)}"
    draft = _draft(
        title,
        chief,
        starts_m,
        centre_m + shape_roe_m(target, deputies, size_m, chief),
        max_acceleration_m_s2=max_acceleration_m_s2,
        thruster=thruster,
        min_firing_s=min_firing_s,
    )
    scenario = fitted(replace(draft, epoch=epoch), keep_out_m)
    return passively_safe(scenario, passive_keep_out_m, passive_against)


def import_chief(
    paths: Sequence[str | os.PathLike[str]], name: str | None = None, epoch: datetime | None = None
) -> tuple[Chief, datetime]:
    """One satellite's orbit from orbit files, and its epoch, for `new_scenario`."""
    require_extra("orbit-data", "Importing orbit data", "sgp4", "erfa")
    from ground_tools.orbit_data.importing import read_chief

    return read_chief([Path(path) for path in paths], name, epoch)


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
    gather: bool = False,
) -> Scenario:
    """A scenario from orbit files. With no `target`, nobody moves. `eop` is an IERS table.

    Deputies far along the track form the target where they are, unless they `gather` at the chief.
    """
    if gather and target is None:
        raise InputError("gather: needs a shape to gather in; give one with --to")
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
    if target is None:
        targets_m = starts_m
    elif gather:
        targets_m = shape_roe_m(target, len(starts_m), size_m, found.chief)
    else:
        targets_m = shapes_in_place_m(target, starts_m, size_m, found.chief)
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
    scenario = fitted(replace(draft, epoch=found.epoch, schedule=schedule), keep_out_m)
    found.check_errors(scenario.keep_out_m)
    return passively_safe(scenario, passive_keep_out_m, passive_against)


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
    return Scenario(
        name=name, chief=chief, deputies=deputies, schedule=FIRST_SCHEDULE, keep_out_m=0.0
    )
