"""The keys of a scenario file, and their types. `guidance` checks the values."""

import re
from datetime import UTC, date, datetime, time
from typing import Annotated, Literal

from pydantic import BeforeValidator, ConfigDict, Field

from ground_tools.formats.numbering import SCENARIO_FORMAT
from ground_tools.text import Table, parse_file_table, parse_utc
from guidance import limits


def _whole(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _keyword(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


def _thruster(value: object) -> object:
    return re.sub(r"[-/ ]", "_", value.strip().lower()) if isinstance(value, str) else value


def _instant(value: object) -> object:
    if isinstance(value, str):
        return parse_utc(value)
    if isinstance(value, date) and not isinstance(value, datetime):
        return datetime.combine(value, time(), UTC)
    return value


Whole = Annotated[int, BeforeValidator(_whole)]
Roe = Annotated[list[float], Field(min_length=6, max_length=6)]
SwitchTimes = Annotated[list[float], Field(fail_fast=True)]


class ChiefTable(Table):
    elements: Annotated[Literal["osculating", "mean"], BeforeValidator(_keyword)]
    semi_major_axis_km: float
    eccentricity: float
    inclination_deg: float
    raan_deg: float
    arg_perigee_deg: float
    mean_anomaly_deg: float


class ScheduleTable(Table):
    duration_orbits: float | None = None
    burns: Whole | None = None
    burn_orbits: float | None = None
    coast_s: float | None = None
    slew_margin_s: float | None = None
    switch_times_s: SwitchTimes | None = None
    no_thrust_s: list[list[float]] | None = None
    no_thrust_in_eclipse: bool = False


class SafetyTable(Table):
    keep_out_m: float
    margin_m: float | None = None
    passive_keep_out_m: float | None = None
    passive_orbits: float = 2.0
    passive_against: Annotated[Literal["chief", "all"], BeforeValidator(_keyword)] = "chief"


class DeputyTable(Table):
    name: str
    max_acceleration_m_s2: float | None = None
    max_thrust_n: float | None = None
    min_acceleration_m_s2: float | None = None
    min_thrust_n: float | None = None
    mass_kg: float | None = None
    max_slew_rate_deg_s: float
    initial_roe_m: Roe
    target_roe_m: Roe
    drag_acceleration_m_s2: float = 0.0
    thruster: Annotated[Literal["throttled", "on_off"], BeforeValidator(_thruster)] = "throttled"
    min_firing_s: float | None = None


class FaultTable(Table):
    kind: Annotated[str, BeforeValidator(_keyword)]
    time_s: float
    duration_s: float | None = None
    deputy: str | None = None
    factor: float | None = None


class CommandTable(Table):
    """A value that is not finite is let through, for the task to reject."""

    model_config = ConfigDict(allow_inf_nan=True)

    kind: Annotated[str, BeforeValidator(_keyword)]
    time_s: float
    sent_s: float | None = None
    deputy: str | None = None
    duration_s: float | None = None
    duration_orbits: float | None = None
    target_roe_m: dict[str, Roe] | None = None
    keep_out_m: float | None = None


class SimulationTable(Table):
    position_noise_m: float | None = None
    velocity_noise_m_s: float | None = None
    thrust_error: float | None = None
    pointing_error_deg: float | None = None
    initial_error_m: float | None = None
    differential_drag_m_s2: float | None = None
    ballistic_m2_kg: float | None = None
    ballistic_spread: float | None = None
    specific_impulse_s: float | None = None
    link_delay_s: float | None = None
    link_loss: float | None = None
    clock: Annotated[str, BeforeValidator(_keyword)] | None = None
    cpu_slowdown: float | None = None
    guidance_budget_s: float | None = None
    hold_orbits: float | None = None
    hold_deadband_m: float | None = None
    arrival_m: float | None = None
    fault: list[FaultTable] = Field(default_factory=list, max_length=1000)
    command: list[CommandTable] = Field(default_factory=list, max_length=1000)
    navigation_frame: Annotated[str, BeforeValidator(_keyword)] | None = None
    navigation_skew_s: float | None = None


class CampaignTable(Table):
    cpu_spread: float | None = None
    fault_chance: float | None = None
    fault_kinds: list[Annotated[str, BeforeValidator(_keyword)]] | None = None


class ScenarioTable(Table):
    format: Whole
    name: str
    epoch: Annotated[datetime, BeforeValidator(_instant)] | None = None
    chief: ChiefTable
    schedule: ScheduleTable
    safety: SafetyTable
    deputy: Annotated[list[DeputyTable], Field(max_length=limits.MAX_DEPUTIES)]
    simulation: SimulationTable | None = None
    campaign: CampaignTable | None = None


def parse_scenario_table(content: object, source: str) -> ScenarioTable:
    SCENARIO_FORMAT.check(content, source)
    return parse_file_table(ScenarioTable, content, source)
