"""Mends the last plan for a new start, with bounded effort. The caller verifies the result."""

from collections.abc import Generator

import numpy as np

from guidance.arrays import Floats
from guidance.planner.draft import Draft
from guidance.planner.search import Findings, converge
from guidance.planner.subproblems import Subproblems
from guidance.planner.sweeps import Strategy, Sweeps
from guidance.solvers import SolveStatus

# The plan is already spread among the deputies, so the penalty starts high.
_STRATEGY = Strategy(0.5, 1.7, solving_sweeps=0, max_sweeps=12, max_penalty=10.0)
# A softened target is set within this share of the thrust, to leave trims some room.
_SOFTENED_THRUST = 0.97
_SOFT_ROUNDS = 8
# Separation comes first: a metre of it is worth far more than a metre of miss.
_SOFT_PENALTY, _SOFT_PENALTY_GROWTH = 10.0, 1.5
_SOFT_WATCH = 3.0
# In a hold the end keeps receding, and a correction that is not hurried never comes.
_HOLD_HASTE = 0.5
_SETTLED_M = 0.1


def replan_to_target(
    problems: Subproblems, last: Floats, miss_weight: float
) -> Generator[str, None, tuple[Floats | None, bool]]:
    """Thrust that meets each target, or the nearest reachable one; and whether any was softened.

    The thrust is None if a solve failed.
    """
    draft = Draft(problems, last)
    sweeps = Sweeps(draft, _STRATEGY, np.zeros(last.shape[:2]))
    miss_m = np.abs(draft.fly()).sum(axis=1)
    yield "flying the last plan"
    softened = False
    for deputy in draft.deputies:
        status = sweeps.refresh(deputy, float(miss_m[deputy]))
        yield "solving from the last plan"
        if status <= SolveStatus.INACCURATE:
            continue
        answer = problems.solve_softly(
            deputy, draft.demand_m[deputy], miss_weight, thrust_share=_SOFTENED_THRUST
        )
        yield "softening a target"
        if answer.thrust is None:
            return None, softened
        draft.settle_for(deputy, answer.thrust)
        softened = True
    for _ in converge(draft, sweeps, Findings()):
        yield "clearing the keep-out"
    return draft.thrust(), softened


def replan_softly(
    problems: Subproblems, last: Floats, miss_weight: float, *, hasty: bool
) -> Generator[str, None, Floats | None]:
    """Thrust that weighs each miss against delta-v, and both below the keep-out."""
    draft = Draft(problems, last, free_end=True)
    demand_m, penalty = np.full_like(draft.demand_m, np.inf), _SOFT_PENALTY
    for _ in range(_SOFT_ROUNDS):
        draft.fly()
        moved = np.abs(draft.demand_m - demand_m).max(axis=1) > _SETTLED_M
        demand_m, solved = draft.demand_m, False
        for deputy in draft.deputies:
            if not moved[deputy] and draft.is_deputy_clear(deputy):
                continue
            cuts = draft.cuts(
                deputy, draft.close_approaches(deputy, _SOFT_WATCH * draft.aim_m), penalty
            )
            answer = problems.solve_softly(
                deputy, demand_m[deputy], miss_weight, cuts, haste=_HOLD_HASTE * hasty
            )
            yield "solving with a softened target"
            if answer.thrust is None:
                return None
            draft.set_thrust(deputy, answer.thrust)
            solved = True
        if not solved:
            break
        penalty *= _SOFT_PENALTY_GROWTH
    return draft.thrust()
