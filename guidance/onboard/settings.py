"""How the task is timed, and the errors that it should allow for."""

import math
from dataclasses import dataclass

from guidance import field_checks as check
from guidance.errors import ScenarioError
from guidance.onboard import tuning


@dataclass(frozen=True, kw_only=True)
class TaskSettings:
    """Errors are standard deviations: navigation per axis, thrust as a fraction.

    A replan starts `replan_budget_s` before its commands are due, or earlier if the last was slow.
    They are offered from `command_lead_s` before their slew, until `command_latency_s` before it,
    which is the longest that one may take to arrive. `hold_s` may be infinite.
    """

    position_noise_m: float = 0.0
    velocity_noise_m_s: float = 0.0
    thrust_error: float = 0.0
    pointing_error_rad: float = 0.0
    replan_budget_s: float = 30.0
    command_lead_s: float = 40.0
    command_latency_s: float = 10.0
    navigation_timeout_s: float = 120.0
    hold_s: float = 0.0
    hold_deadband_m: float | None = None

    def __post_init__(self) -> None:
        errors = ("position_noise_m", "velocity_noise_m_s", "thrust_error", "pointing_error_rad")
        check.store(self, check.non_negative, *errors, "command_latency_s")
        check.store(
            self, check.positive, "replan_budget_s", "command_lead_s", "navigation_timeout_s"
        )
        check.store(self, check.positive, "hold_deadband_m", optional=True)
        if self.hold_s != math.inf:
            check.store(self, check.non_negative, "hold_s")
        if self.command_lead_s <= self.command_latency_s:
            raise ScenarioError("command_lead_s", "must be longer than command_latency_s")


def fix_noise_m(settings: TaskSettings, mean_motion_rad_s: float) -> float:
    """About the error that one fix has in an element."""
    return math.hypot(settings.position_noise_m, settings.velocity_noise_m_s / mean_motion_rad_s)


def execution_sigma(settings: TaskSettings, thrust_variance: float) -> float:
    """The error of a burn in any one direction, as a share of the burn."""
    return math.sqrt(thrust_variance + settings.pointing_error_rad**2 / 2)


def deadband_m(settings: TaskSettings, mean_motion_rad_s: float) -> float:
    return settings.hold_deadband_m or max(
        tuning.LEAST_DEADBAND_M, tuning.DEADBAND_NOISES * fix_noise_m(settings, mean_motion_rad_s)
    )
