"""Decides whether thrust is safe to fly, using no solver and no linear model."""

import math
from dataclasses import dataclass, replace

import numpy as np

from guidance import _native
from guidance.arrays import Floats
from guidance.dynamics import orbit
from guidance.errors import ScenarioError
from guidance.limits import FINAL_ERROR_LIMIT_M
from guidance.mission import (
    ELEMENT_NAMES,
    DeputyPlan,
    Plan,
    Transfer,
    check_duration,
    checked_switch_times,
    orbit_s_of,
    padded_timetables,
    transfer_on,
)
from guidance.verification.actuators import actuator_problems

_SAME_TARGET_M = 1e-3


@dataclass(frozen=True, kw_only=True, eq=False)
class Verification:
    """A plan flown afresh through nonlinear J2.

    `min_separation_m` is a lower bound over all times and pairs. In `closest_pair`,
    None is the chief. `roe_m` is indexed [deputy, switch time, element].
    `passive_shortfall_m` is how far a loss of thrust could come inside `passive_keep_out_m`.
    """

    problems: tuple[str, ...]
    min_separation_m: float
    closest_pair: tuple[str | None, str]
    closest_time_s: float
    final_error_m: float
    delta_v_m_s: float
    roe_m: Floats
    passive_shortfall_m: float = 0.0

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
    """The plan's scenario on the plan's own switch times and firing times."""
    times_s = np.array(checked_switch_times("switch_times_s", plan.switch_times_s))
    check_duration("switch_times_s", times_s[-1] / orbit_s_of(plan.scenario))
    deputies, slots_s = _in_order(plan), None
    if any(deputy.firing_times_s is not None for deputy in deputies):
        slots_s = padded_timetables([_timetable_s(d, times_s) for d in deputies], times_s[-1])
    return transfer_on(plan.scenario, times_s).as_fired(slots_s)


def thrust_of(plan: Plan) -> Floats:
    """Accelerations as [deputy, burn, axis], to go with `transfer_of`."""
    deputies, burns = _in_order(plan), len(plan.switch_times_s) // 2
    counts = [burns if d.firing_times_s is None else len(d.firing_times_s) for d in deputies]
    thrust = np.zeros((len(deputies), max(1, *counts), 3))
    for row, deputy, count in zip(thrust, deputies, counts, strict=True):
        if np.shape(deputy.acceleration_rtn_m_s2) != (count, 3):
            each = "burn" if deputy.firing_times_s is None else "row of firing_times_s"
            raise ScenarioError(
                "acceleration_rtn_m_s2",
                f"needs {count} rows of 3, one for each {each}",
                deputy.name,
            )
        row[:count] = deputy.acceleration_rtn_m_s2
    return thrust


def _in_order(plan: Plan) -> list[DeputyPlan]:
    names = [deputy.name for deputy in plan.scenario.deputies]
    by_name = {deputy.name: deputy for deputy in plan.deputies}
    if len(plan.deputies) != len(names) or set(by_name) != set(names):
        raise ScenarioError("deputies", f"must be the scenario's, once each: {', '.join(names)}")
    return [by_name[name] for name in names]


def _timetable_s(deputy: DeputyPlan, switch_times_s: Floats) -> Floats:
    if deputy.firing_times_s is None:
        return switch_times_s[:-1].reshape(-1, 2)
    times_s = np.asarray(deputy.firing_times_s, dtype=float)
    if times_s.shape[1:] != (2,):
        raise ScenarioError("firing_times_s", "must be rows of a start and an end", deputy.name)
    edges_s = np.concatenate([[0.0], times_s.ravel(), switch_times_s[-1:]])
    for late in np.flatnonzero(~(np.diff(edges_s) >= 0))[:1]:
        raise ScenarioError(
            "firing_times_s",
            f"must run in order from 0 to the plan's end, but {edges_s[late + 1]:.9g} s "
            f"follows {edges_s[late]:.9g} s",
            deputy.name,
        )
    return times_s


def verify_thrust(
    transfer: Transfer, thrust: Floats, last_stop_s: float = math.inf
) -> Verification:
    """Every test is written so that NaN fails it. Later stops than `last_stop_s` do not count."""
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
    shortfall_m, words = _passive_shortfall(transfer, thrust, last_stop_s)
    problems += [words] * bool(shortfall_m)
    return Verification(
        problems=tuple(problems),
        min_separation_m=separation_m,
        closest_pair=transfer.pair_of(first, second),
        closest_time_s=time_s,
        final_error_m=float(errors_m.max()),
        delta_v_m_s=delta_v_m_s,
        roe_m=roe_m.transpose(1, 0, 2),
        passive_shortfall_m=shortfall_m,
    )


def _passive_shortfall(transfer: Transfer, thrust: Floats, last_stop_s: float) -> tuple[float, str]:
    """How far the worst loss of thrust comes inside the passive keep-out, and words for it."""
    if (limit := transfer.passive) is None:
        return 0.0, ""
    worst = orbit.worst_stop(
        transfer.manoeuvre(thrust),
        limit.horizon_s,
        others_fly_on=limit.against_all,
        all_stop=limit.against_all,
        last_stop_s=last_stop_s,
        enough_m=limit.distance_m,
        passive_bodies=transfer.passive_bodies,
    )
    name, other = transfer.body_name(worst.body), transfer.body_name(worst.other_body)
    whose = "all" if worst.both_stop else "its"
    return limit.distance_m - worst.distance_m, (
        f"if {whose} thrust stops at t = {worst.stop_s:.0f} s, "
        f"{name} comes within {worst.distance_m:.2f} m of {other} at t = {worst.pass_s:.0f} s; "
        f"the passive keep-out is {limit.distance_m:g} m"
    )


def steerable_approach(transfer: Transfer, thrust: Floats) -> tuple[float, tuple[int, ...]]:
    """The closest approach that thrust can change, and those of the pair's deputies that can."""
    passive = transfer.passive_bodies
    _, separation_m, _, *pair = _native.audit_flight(transfer.manoeuvre(thrust), passive)
    return separation_m, tuple(body - 1 for body in pair if body not in passive)
