"""Mends the last plan for a new start, with bounded effort. The caller verifies the result."""

from collections.abc import Generator

import numpy as np

from guidance.arrays import Floats
from guidance.planner import tuning
from guidance.planner.iterate import Iterate
from guidance.planner.search import Findings, converge
from guidance.planner.subproblems import Subproblems
from guidance.planner.sweeps import Sweeps
from guidance.solvers import SolveStatus


def replan_to_target(
    problems: Subproblems, last: Floats, miss_weight: float
) -> Generator[str, None, tuple[Floats | None, bool]]:
    """Thrust that meets each target, or the nearest reachable one; and whether any was softened.

    The thrust is None if a solve failed.
    """
    iterate = Iterate(problems, last)
    sweeps = Sweeps(iterate, tuning.REPLAN_STRATEGY, np.zeros(last.shape[:2]))
    miss_m = np.abs(iterate.fly()).sum(axis=1)
    yield "flying the last plan"
    softened = False
    for deputy in iterate.deputies:
        status = sweeps.refresh(deputy, float(miss_m[deputy]))
        yield "solving from the last plan"
        if status <= SolveStatus.INACCURATE:
            continue
        answer = problems.solve_softly(
            deputy, iterate.demand_m[deputy], miss_weight, thrust_share=tuning.SOFTENED_THRUST
        )
        yield "softening a target"
        if answer.thrust is None:
            return None, softened
        iterate.settle_for(deputy, answer.thrust)
        softened = True
    for _ in converge(iterate, sweeps, Findings()):
        yield "clearing the keep-out"
    return iterate.thrust(), softened


def replan_softly(
    problems: Subproblems, last: Floats, miss_weight: float, *, front_loaded: bool
) -> Generator[str, None, Floats | None]:
    """Thrust that weighs each miss against delta-v, and both below the keep-out."""
    iterate = Iterate(problems, last, free_end=True)
    demand_m, penalty = np.full_like(iterate.demand_m, np.inf), tuning.SOFT_PENALTY
    for _ in range(tuning.SOFT_ROUNDS):
        iterate.fly()
        moved = np.abs(iterate.demand_m - demand_m).max(axis=1) > tuning.SETTLED_M
        demand_m, solved = iterate.demand_m, False
        for deputy in iterate.deputies:
            if not moved[deputy] and iterate.is_deputy_clear(deputy):
                continue
            cuts = iterate.cuts(
                deputy, iterate.close_approaches(deputy, tuning.SOFT_WATCH * iterate.aim_m), penalty
            )
            answer = problems.solve_softly(
                deputy,
                demand_m[deputy],
                miss_weight,
                cuts,
                front_loading=tuning.HOLD_FRONT_LOADING * front_loaded,
            )
            yield "solving with a softened target"
            if answer.thrust is None:
                return None
            iterate.set_thrust(deputy, answer.thrust)
            solved = True
        if not solved:
            break
        penalty *= tuning.SOFT_PENALTY_GROWTH
    return iterate.thrust()
