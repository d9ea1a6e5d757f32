"""Decides whether thrust is safe to fly, using no solver and no linear model."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from guidance import _native
from guidance.arrays import Floats
from guidance.errors import ScenarioError
from guidance.limits import FINAL_ERROR_LIMIT_M
from guidance.mission import (
    ELEMENT_NAMES,
    Plan,
    Transfer,
    check_duration,
    checked_switch_times,
    orbit_s_of,
    transfer_on,
)

# Allows for decimal rounding of a limit in a file, and for nothing physical.
_ROUNDING = 1e-9
_SAME_TARGET_M = 1e-3


@dataclass(frozen=True, kw_only=True, eq=False)
class Verification:
    """A plan flown afresh through nonlinear J2.

    `min_separation_m` is a lower bound over all times and pairs. In `closest_pair`,
    None is the chief. `roe_m` is indexed [deputy, switch time, element].
    """

    problems: tuple[str, ...]
    min_separation_m: float
    closest_pair: tuple[str | None, str]
    closest_time_s: float
    final_error_m: float
    delta_v_m_s: float
    roe_m: Floats

    @property
    def safe(self) -> bool:
        return not self.problems


def verify(plan: Plan) -> Verification:
    """Check a plan from its scenario, switch times and accelerations; no figure is trusted."""
    verification = verify_thrust(transfer_of(plan), thrust_of(plan))
    wanted_m = {deputy.name: deputy.target_roe_m for deputy in plan.scenario.deputies}
    other_targets = tuple(
        f"the plan's target for deputy {deputy.name!r} is not the one in its scenario"
        for deputy in plan.deputies
        if not np.abs(deputy.target_roe_m - wanted_m[deputy.name]).max() <= _SAME_TARGET_M
    )
    return replace(verification, problems=verification.problems + other_targets)


def transfer_of(plan: Plan) -> Transfer:
    """The plan's scenario on the plan's own switch times."""
    times_s = np.array(checked_switch_times("switch_times_s", plan.switch_times_s))
    check_duration("switch_times_s", times_s[-1] / orbit_s_of(plan.scenario))
    return transfer_on(plan.scenario, times_s)


def thrust_of(plan: Plan) -> Floats:
    """Accelerations as [deputy, burn, axis], in the scenario's order of deputies."""
    names = [deputy.name for deputy in plan.scenario.deputies]
    by_name = {deputy.name: deputy.acceleration_rtn_m_s2 for deputy in plan.deputies}
    if len(plan.deputies) != len(names) or set(by_name) != set(names):
        raise ScenarioError("deputies", f"must be the scenario's, once each: {', '.join(names)}")
    burns = len(plan.switch_times_s) // 2
    for name, thrust in by_name.items():
        if np.shape(thrust) != (burns, 3):
            raise ScenarioError(
                "acceleration_rtn_m_s2", f"needs {burns} rows of 3, one for each burn", name
            )
    return np.array([by_name[name] for name in names], dtype=float)


def verify_thrust(transfer: Transfer, thrust: Floats) -> Verification:
    """Every test is written so that NaN fails it."""
    roe_m, separation_m, time_s, first, second = _native.audit_flight(
        transfer.manoeuvre(thrust), ()
    )
    with np.errstate(all="ignore"):
        errors_m = (
            np.abs(roe_m[-1] - transfer.target_roe_m) * np.array(transfer.can_thrust)[:, None]
        )
        problems = list(actuator_problems(transfer, thrust))
        delta_v_m_s = float(transfer.delta_v_m_s(thrust).sum())
    if not separation_m >= transfer.keep_out_m:
        problems.append(
            f"{transfer.body_name(second)} comes within {separation_m:.2f} m of "
            f"{transfer.body_name(first)} at t = {time_s:.0f} s; "
            f"the keep-out is {transfer.keep_out_m:g} m"
        )
    if not errors_m.max() <= FINAL_ERROR_LIMIT_M:
        deputy, element = divmod(int(errors_m.argmax()), 6)
        problems.append(
            f"{transfer.body_name(deputy + 1)} misses its target by {errors_m.max():.2f} m in "
            f"{ELEMENT_NAMES[element]}; the limit is {FINAL_ERROR_LIMIT_M:g} m"
        )
    return Verification(
        problems=tuple(problems),
        min_separation_m=separation_m,
        closest_pair=transfer.pair_of(first, second),
        closest_time_s=time_s,
        final_error_m=float(errors_m.max()),
        delta_v_m_s=delta_v_m_s,
        roe_m=roe_m.transpose(1, 0, 2),
    )


def steerable_approach(transfer: Transfer, thrust: Floats) -> tuple[float, tuple[int, ...]]:
    """The closest approach that thrust can change, and those of the pair's deputies that can."""
    passive = (0, *(body for body, able in enumerate(transfer.can_thrust, 1) if not able))
    _, separation_m, _, *pair = _native.audit_flight(transfer.manoeuvre(thrust), passive)
    return separation_m, tuple(body - 1 for body in pair if body not in passive)


def actuator_problems(transfer: Transfer, thrust: Floats) -> Iterator[str]:
    """Each deputy's first breach of the thrust limits, no-thrust windows and slew limit."""
    magnitudes = np.linalg.norm(thrust, axis=-1)
    within = magnitudes.max(axis=1) <= transfer.max_acceleration_m_s2 * (1 + _ROUNDING)
    for deputy in np.flatnonzero(~within).tolist():
        burn = int(magnitudes[deputy].argmax())
        yield (
            f"{transfer.body_name(deputy + 1)} needs {magnitudes[deputy, burn]:.6g} m/s² in burn "
            f"{burn}; its thrust limit is {transfer.max_acceleration_m_s2[deputy]:.6g} m/s²"
        )
    too_weak = magnitudes < transfer.min_acceleration_m_s2[:, None] * (1 - _ROUNDING)
    for breach, words in (
        (too_weak, "under its minimum thrust"),
        (transfer.is_allowed == 0, "when it may not"),
    ):
        firing = breach & (magnitudes > 0)
        for deputy in np.flatnonzero(firing.any(axis=1)).tolist():
            burn = int(firing[deputy].argmax())
            yield f"{transfer.body_name(deputy + 1)} fires {words}, in burn {burn}"
    times_s = transfer.switch_times_s
    shortest_coast_s = (times_s[2:-1:2] - times_s[1:-2:2]).min(initial=np.inf)
    # Whoever can make a half turn in every coast can make any turn.
    slow = np.flatnonzero(transfer.max_slew_rate_rad_s * shortest_coast_s < np.pi)
    for deputy in slow.tolist():
        burns = np.flatnonzero(magnitudes[deputy] > 0)
        axes = thrust[deputy, burns] / magnitudes[deputy, burns, None]
        turns_rad = np.arccos(np.clip((axes[1:] * axes[:-1]).sum(axis=1), -1.0, 1.0))
        needed_s = turns_rad / transfer.max_slew_rate_rad_s[deputy]
        gaps_s = times_s[2 * burns[1:]] - times_s[2 * burns[:-1] + 1]
        for late in np.flatnonzero(needed_s > gaps_s * (1 + _ROUNDING))[:1]:
            yield (
                f"{transfer.body_name(deputy + 1)} needs {needed_s[late]:.4g} s to slew before "
                f"burn {burns[late + 1]}, but has {gaps_s[late]:.4g} s"
            )
