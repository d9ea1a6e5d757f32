"""Scenario files: TOML in the units people use, to and from `guidance.Scenario` in SI."""

import math
import os
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ground_tools.errors import InputError
from ground_tools.formats.defaults import defaults_of
from ground_tools.formats.numbering import SCENARIO_FORMAT
from ground_tools.formats.scenario_tables import (
    ChiefTable,
    DeputyTable,
    SafetyTable,
    ScheduleTable,
    parse_scenario_table,
)
from ground_tools.text import read_text
from guidance import Chief, Deputy, Scenario, ScenarioError, Schedule
from guidance.mission import plannable_transfer

MAX_SCENARIO_BYTES = 2**20

_CHIEF_ANGLES = ("inclination", "raan", "arg_perigee", "mean_anomaly")
_FILE_KEYS = {
    "semi_major_axis_m": "chief.semi_major_axis_km",
    **{f"{angle}_rad": f"chief.{angle}_deg" for angle in _CHIEF_ANGLES},
    **{key: f"chief.{key}" for key in ChiefTable.model_fields},
    **{key: f"schedule.{key}" for key in ScheduleTable.model_fields},
    **{key: f"safety.{key}" for key in SafetyTable.model_fields},
    "max_slew_rate_rad_s": "max_slew_rate_deg_s",
    "deputies": "deputy",
}


def load_scenario(path: str | os.PathLike[str]) -> Scenario:
    """Read a scenario file. Raises `InputError` unless it is fit to plan."""
    scenario = scenario_from_table(read_scenario_table(Path(path)), str(path))
    with naming_file_keys(str(path)):
        plannable_transfer(scenario)
    return scenario


def read_scenario_table(path: Path) -> dict[str, Any]:
    text = read_text(path, MAX_SCENARIO_BYTES)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        hint = "; is this a plan file?" if text.lstrip().startswith("{") else ""
        raise InputError(f"{path}: is not valid TOML: {error}{hint}") from None


@contextmanager
def naming_file_keys(source: str) -> Iterator[None]:
    """Turn a `ScenarioError` into an `InputError` that speaks of the file's keys."""
    try:
        yield
    except ScenarioError as error:
        renamed = ScenarioError(_FILE_KEYS.get(error.key, error.key), error.problem, error.deputy)
        raise InputError(f"{source}: {renamed}") from None


def scenario_from_table(content: object, source: str) -> Scenario:
    table = parse_scenario_table(content, source)
    chief = table.chief
    with naming_file_keys(source):
        return Scenario(
            name=table.name,
            epoch=table.epoch,
            chief=Chief(
                elements=chief.elements,
                semi_major_axis_m=chief.semi_major_axis_km * 1e3,
                eccentricity=chief.eccentricity,
                **{
                    f"{key}_rad": math.radians(getattr(chief, f"{key}_deg"))
                    for key in _CHIEF_ANGLES
                },
            ),
            schedule=Schedule(**table.schedule.model_dump()),
            deputies=[_deputy_from(deputy) for deputy in table.deputy],
            **table.safety.model_dump(),
        )


def _deputy_from(table: DeputyTable) -> Deputy:
    try:
        return Deputy(
            name=table.name,
            initial_roe_m=table.initial_roe_m,
            target_roe_m=table.target_roe_m,
            max_acceleration_m_s2=_acceleration(table, "max"),
            min_acceleration_m_s2=_acceleration(table, "min"),
            max_slew_rate_rad_s=math.radians(table.max_slew_rate_deg_s),
            mass_kg=table.mass_kg,
            thruster=table.thruster,
            min_firing_s=table.min_firing_s,
            drag_acceleration_m_s2=table.drag_acceleration_m_s2,
        )
    except ScenarioError as error:
        as_thrust = error.key.replace("acceleration_m_s2", "thrust_n")
        key = as_thrust if getattr(table, as_thrust, None) is not None else error.key
        raise ScenarioError(key, error.problem, table.name) from None


def _acceleration(table: DeputyTable, end: str) -> float:
    """`end` is "max" or "min"; only the first must be given."""
    key = f"{end}_acceleration_m_s2"
    acceleration, thrust_n = getattr(table, key), getattr(table, f"{end}_thrust_n")
    given = (acceleration is not None) + (thrust_n is not None)
    if given > 1 or (not given and end == "max"):
        raise ScenarioError(key, f"give either {key}, or {end}_thrust_n with mass_kg")
    if thrust_n is None:
        return acceleration or 0.0
    if table.mass_kg is None or table.mass_kg <= 0:
        raise ScenarioError("mass_kg", f"must be given, above zero, with {end}_thrust_n")
    return thrust_n / table.mass_kg


def table_from_scenario(scenario: Scenario) -> dict[str, Any]:
    """The content of a scenario file, fit for TOML or JSON."""
    chief, epoch = scenario.chief, scenario.epoch
    content = {
        "name": scenario.name,
        **({"epoch": epoch.isoformat().replace("+00:00", "Z")} if epoch else {}),
        "chief": {
            "elements": chief.elements,
            "semi_major_axis_km": _as_typed(chief.semi_major_axis_m, 1e3),
            "eccentricity": chief.eccentricity,
            **{f"{key}_deg": _degrees(getattr(chief, f"{key}_rad")) for key in _CHIEF_ANGLES},
        },
        "schedule": _stated(scenario.schedule, *ScheduleTable.model_fields),
        "safety": _stated(scenario, *SafetyTable.model_fields),
        "deputy": [_table_from_deputy(deputy) for deputy in scenario.deputies],
    }
    return SCENARIO_FORMAT.numbered(content)


def _table_from_deputy(deputy: Deputy) -> dict[str, Any]:
    return {
        **_stated(deputy, "name", "max_acceleration_m_s2", "min_acceleration_m_s2", "mass_kg"),
        **_stated(deputy, "thruster", "min_firing_s"),
        "max_slew_rate_deg_s": _degrees(deputy.max_slew_rate_rad_s),
        **_stated(deputy, "initial_roe_m", "target_roe_m", "drag_acceleration_m_s2"),
    }


def _stated(owner: object, *keys: str) -> dict[str, Any]:
    """Defaults are left out, so that a release from before a key still reads the file."""
    defaults = defaults_of(owner)
    return {
        key: _listed(getattr(owner, key))
        for key in keys
        if key not in defaults or getattr(owner, key) != defaults[key]
    }


def _listed(value: Any) -> Any:
    return [_listed(item) for item in value] if isinstance(value, tuple) else value


def _degrees(angle_rad: float) -> float:
    return _as_typed(angle_rad, math.radians(1.0))


def _as_typed(value: float, unit: float) -> float:
    """The value in a file's unit: 97.87 rather than 97.87000000000002, where both read the same."""
    short = float(f"{value / unit:.15g}")
    return short if short * unit == value else value / unit
