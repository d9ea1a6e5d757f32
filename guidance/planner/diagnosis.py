"""Words for a search that did not end in a safe plan: the cause, and what would help."""

import math
from collections.abc import Collection

from guidance.arrays import Floats
from guidance.limits import MAX_DURATION_ORBITS
from guidance.mission import Status, Transfer
from guidance.planner import tuning
from guidance.planner.reach import shortest_schedule, thrust_ratio
from guidance.planner.search import Findings
from guidance.solvers import SolveStatus
from guidance.verification import Verification


def diagnose(
    transfer: Transfer, formulation: str, findings: Findings, verification: Verification
) -> tuple[Status, tuple[str, ...]]:
    if findings.best is not None and verification.safe:
        return Status.SAFE, ()
    if findings.timed_out:
        return Status.TIMEOUT, ("the time limit passed before a safe plan was found",)
    if findings.failed:
        # Right at the edge of reach, the solver may stall rather than prove infeasibility.
        proved = [d for d, status in findings.failed.items() if status is SolveStatus.INFEASIBLE]
        if lines := shortfalls(transfer, formulation, proved):
            return Status.INFEASIBLE, lines
        return Status.SOLVER_FAILED, tuple(
            f"the solver ended with {status.name} for {transfer.body_name(deputy + 1)}; "
            "a more even schedule may help"
            for deputy, status in findings.failed.items()
        )
    return Status.UNSAFE, (*verification.problems, _advice(transfer, verification))


def shortfalls(
    transfer: Transfer, formulation: str, known: Collection[int] = ()
) -> tuple[str, ...]:
    """A line for each deputy whose target is out of reach or on its edge, the worst first.

    `known` holds deputies for which a solver has proved it.
    """
    usable_thrust = tuning.USABLE_LP_THRUST if formulation == "lp" else tuning.USABLE_THRUST
    ratios = [
        thrust_ratio(transfer, d, transfer.switch_times_s) for d in range(len(transfer.names))
    ]
    short = [d for d, ratio in enumerate(ratios) if d in known or ratio > usable_thrust]
    short.sort(key=lambda deputy: -ratios[deputy])
    lines = [
        _shortfall(transfer, d, ratios[d], usable_thrust, is_certain=d in known or ratios[d] > 1)
        for d in short[: tuning.DEPUTIES_DETAILED]
    ]
    if others := short[tuning.DEPUTIES_DETAILED :]:
        lines.append(f"also short of time: {', '.join(repr(transfer.names[d]) for d in others)}")
    return tuple(lines)


def _shortfall(
    transfer: Transfer, deputy: int, ratio: float, usable_thrust: float, *, is_certain: bool
) -> str:
    orbit_s = transfer.model.orbit_s
    if transfer.is_pulsed[deputy] and transfer.has_minimum[deputy] and ratio < usable_thrust:
        least_m_s = transfer.min_acceleration_m_s2[deputy] * transfer.min_firing_s[deputy]
        return (
            f"no way was found for {transfer.body_name(deputy + 1)} to meet its target: its "
            f"shortest firing gives {least_m_s:.3g} m/s, which moves an element by up to "
            f"{2 * least_m_s / transfer.model.mean_motion_rad_s:.3g} m. Try a lower min_firing_s, "
            "a weaker thruster, or more time"
        )
    if transfer.has_minimum[deputy] and ratio < usable_thrust:
        return (
            f"no way was found for {transfer.body_name(deputy + 1)} to meet its target with every "
            "burn at its minimum thrust or more; give min_firing_s, so that it may fire for part "
            "of a burn, or try a lower minimum, or more and shorter burns"
        )
    if words := drag_excess(transfer, deputy):
        return f"{words}, and cannot reach its target; it needs {ratio:.3g} times the thrust"
    longer = shortest_schedule(transfer, deputy, usable_thrust)
    if longer is None:
        need = f"more than {MAX_DURATION_ORBITS:g} orbits"
    else:
        orbits = math.ceil(10 * longer[-1] / orbit_s) / 10
        need = f"about {orbits:g} orbits ({longer[-1]:.0f} s, {len(longer) // 2} burns like these)"
    if math.isfinite(ratio):
        need += f", or {max(ratio / usable_thrust, 1.05):.3g} times the thrust"
    verdict = "cannot reach" if is_certain else "can barely reach"
    return (
        f"{transfer.body_name(deputy + 1)} {verdict} its target in "
        f"{transfer.switch_times_s[-1] / orbit_s:.3g} orbits: it needs {need}"
    )


def drag_excess(transfer: Transfer, deputy: int) -> str | None:
    """Words for a drag that the deputy's thruster cannot cancel, if it has one."""
    drag_m_s2, thrust_m_s2 = abs(transfer.drag_m_s2[deputy]), transfer.mean_thrust_m_s2[deputy]
    if drag_m_s2 <= thrust_m_s2:
        return None
    return (
        f"{transfer.body_name(deputy + 1)} has a drag of {drag_m_s2:.3g} m/s², more than the "
        f"{thrust_m_s2:.3g} m/s² that its thruster gives on average"
    )


def costly_minimums(transfer: Transfer, thrust: Floats, bounds_m_s: list[float]) -> list[str]:
    """A line for each deputy that would spend far less if it could fire for part of a burn."""
    return [
        f"{transfer.body_name(deputy + 1)} spends {spent_m_s:.3g} m/s on a job of "
        f"{bounds_m_s[deputy]:.3g} m/s, as its minimum thrust lasts whole burns. Give it "
        "min_firing_s, so that it may fire for part of one"
        for deputy, spent_m_s in enumerate(transfer.delta_v_m_s(thrust))
        if transfer.has_minimum[deputy]
        and not transfer.is_pulsed[deputy]
        and spent_m_s > tuning.COSTLY_MINIMUM * bounds_m_s[deputy]
    ]


def _advice(transfer: Transfer, verification: Verification) -> str:
    if transfer.passive is not None and verification.passive_shortfall_m:
        reached_m = transfer.passive.distance_m - verification.passive_shortfall_m
        return (
            f"the best passive distance reached was {reached_m:.1f} m; try more time or thrust, "
            "or a lower passive_keep_out_m or passive_orbits"
        )
    if verification.min_separation_m >= transfer.keep_out_m:
        if (transfer.is_pulsed & transfer.has_minimum).any():
            return "the shortest firing is too coarse for the target; try a lower min_firing_s"
        return "the nonlinear correction did not settle; try more burns, or a smaller formation"
    half_orbit_s = transfer.model.orbit_s / 2
    if verification.closest_time_s < half_orbit_s:
        return "the pair closes too soon to be steered apart; widen the start, or add thrust"
    if verification.closest_time_s > transfer.switch_times_s[-1] - half_orbit_s:
        return "the way into the target passes too close; widen the target, or add thrust"
    return "no way round was found; try more time, more thrust or a smaller keep-out"
