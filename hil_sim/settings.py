"""What a simulation adds to a scenario: errors, timing and faults."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from guidance import Scenario, ScenarioError
from guidance import field_checks as check
from guidance.mission import orbit_s_of
from guidance.onboard import TaskSettings
from guidance.onboard.messages import FRAMES
from hil_sim.script import Fault, ScriptedCommand

FRAME_S = 10.0
NAVIGATION_PERIOD_S = 30.0
HEALTH_PERIOD_S = 60.0
# A lost command is a missed burn, so even a link that drops half must seldom lose one.
COMMAND_COPIES = 6
MAX_HOLD_ORBITS = 10_000.0
_ARRIVAL_SHARE, _LEAST_ARRIVAL_M = 0.25, 10.0

_UPPER_LIMITS = {
    "position_noise_m": 1000.0,
    "velocity_noise_m_s": 1.0,
    "thrust_error": 0.25,
    "pointing_error_rad": math.radians(20),
    "initial_error_m": 1000.0,
    "differential_drag_m_s2": 1e-3,
    "ballistic_m2_kg": 1.0,
    "ballistic_spread": 0.3,
    "link_delay_s": 600.0,
    "link_loss": 1.0,
    "hold_orbits": MAX_HOLD_ORBITS,
    "cpu_slowdown": 1e9,
    "guidance_budget_s": 3600.0,
    # A fix is taken within the frame before it is sent.
    "navigation_skew_s": FRAME_S - 1,
}


@dataclass(frozen=True, kw_only=True)
class SimulationSettings:
    """The `[simulation]` table, in SI and radians. Errors are standard deviations."""

    position_noise_m: float = 0.0
    velocity_noise_m_s: float = 0.0
    thrust_error: float = 0.0
    pointing_error_rad: float = 0.0
    initial_error_m: float = 0.0
    differential_drag_m_s2: float = 0.0
    ballistic_m2_kg: float = 0.01
    ballistic_spread: float = 0.05
    specific_impulse_s: float | None = None
    link_delay_s: float = 0.0
    link_loss: float = 0.0
    clock: str = "model"
    cpu_slowdown: float = 50.0
    guidance_budget_s: float = 30.0
    hold_orbits: float = 0.0
    faults: Sequence[Fault] = ()
    arrival_m: float | None = None
    hold_deadband_m: float | None = None
    commands: Sequence[ScriptedCommand] = ()
    navigation_frame: str = "inertial"
    navigation_skew_s: float = 0.0

    def __post_init__(self) -> None:
        check.store(self, check.non_negative, *_UPPER_LIMITS)
        check.store(self, check.positive, "cpu_slowdown", "guidance_budget_s")
        check.store(
            self,
            check.positive,
            "specific_impulse_s",
            "arrival_m",
            "hold_deadband_m",
            optional=True,
        )
        check.one_of("clock", self.clock, ("model", "measured"))
        object.__setattr__(self, "faults", tuple(self.faults))
        object.__setattr__(self, "commands", tuple(self.commands))
        check.one_of("navigation_frame", self.navigation_frame, FRAMES)
        for key, limit in _UPPER_LIMITS.items():
            if getattr(self, key) > limit:
                shown = f"{math.degrees(limit):g}°" if key.endswith("_rad") else f"{limit:g}"
                raise ScenarioError(key, f"must be at most {shown}. Check the units")
        if self.specific_impulse_s is not None and self.specific_impulse_s < 10:
            raise ScenarioError("specific_impulse_s", "must be at least 10")


def check_faults(scenario: Scenario, settings: SimulationSettings) -> None:
    names = [deputy.name for deputy in scenario.deputies]
    for fault in settings.faults:
        if fault.deputy is not None and fault.deputy not in names:
            raise ScenarioError("deputy", f"{fault.deputy!r} is not one of {', '.join(names)}")


def check_settings(scenario: Scenario, settings: SimulationSettings) -> None:
    """What depends on the scenario, apart from the faults."""
    if settings.navigation_frame == "earth_fixed" and scenario.epoch is None:
        raise ScenarioError("navigation_frame", "earth_fixed needs the scenario's epoch")
    latest_s = max((max(each.time_s, each.sending_s) for each in settings.commands), default=0.0)
    if latest_s > MAX_HOLD_ORBITS * orbit_s_of(scenario):
        raise ScenarioError(
            "command", f"t = {latest_s:g} s is past the limit of {MAX_HOLD_ORBITS:g} orbits"
        )


def active_faults(settings: SimulationSettings, kind: str, time_s: float) -> list[Fault]:
    return [f for f in settings.faults if f.kind == kind and f.time_s <= time_s < f.end_s]


def is_active(settings: SimulationSettings, kind: str, time_s: float) -> bool:
    return bool(settings.faults and active_faults(settings, kind, time_s))


def arrival_m(scenario: Scenario, settings: SimulationSettings) -> float:
    """The worst error in any element that counts as arrived."""
    return settings.arrival_m or max(_ARRIVAL_SHARE * scenario.keep_out_m, _LEAST_ARRIVAL_M)


def task_settings(settings: SimulationSettings, orbit_s: float) -> TaskSettings:
    """The task is told the size of the errors, never their values."""
    # A command leaves at the end of its frame, and is read at the start of another.
    latency_s = FRAME_S * (1 + math.ceil(settings.link_delay_s / FRAME_S))
    return TaskSettings(
        position_noise_m=settings.position_noise_m,
        velocity_noise_m_s=settings.velocity_noise_m_s,
        thrust_error=settings.thrust_error,
        pointing_error_rad=settings.pointing_error_rad,
        replan_budget_s=settings.guidance_budget_s,
        command_latency_s=latency_s,
        command_lead_s=latency_s + COMMAND_COPIES * FRAME_S,
        navigation_timeout_s=4 * NAVIGATION_PERIOD_S + latency_s,
        hold_s=settings.hold_orbits * orbit_s,
        hold_deadband_m=settings.hold_deadband_m,
    )
