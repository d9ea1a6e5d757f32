"""Mends the last plan for a new start, with bounded effort. The caller verifies the result."""

from collections.abc import Generator, Iterator

import numpy as np

from guidance.arrays import Floats
from guidance.planner import tuning
from guidance.planner.iterate import Iterate
from guidance.planner.search import search_for_plan
from guidance.planner.subproblems import Subproblems
from guidance.planner.sweeps import Sweeps, converge
from guidance.solvers import SolveStatus


class WarmReplan:
    """Meets each target, or the nearest one in reach. It may be stopped at any step.

    A deputy whose plan needs only a small change gets a refinement, and no solve.
    """

    def __init__(self, problems: Subproblems, last: Floats, miss_weight: float) -> None:
        self._problems, self._miss_weight = problems, miss_weight
        self._iterate = Iterate(problems, last)
        self._sweeps = Sweeps(self._iterate, tuning.REPLAN_STRATEGY, np.zeros(last.shape[:2]))

    def thrust(self) -> Floats:
        """As far as the replan has got."""
        return self._iterate.thrust()

    def steps(self) -> Iterator[str]:
        iterate = self._iterate
        miss_m = iterate.fly()
        yield "flying the last plan"
        changes_m = self._problems.change_m(miss_m)
        is_hurried = self._problems.effort.is_hurried
        worth_m = tuning.WORTH_A_HURRIED_SOLVE_M if is_hurried else tuning.WORTH_A_SOLVE_M
        for deputy in iterate.deputies:
            total_m = float(np.abs(miss_m[deputy]).sum())
            if changes_m[deputy] < worth_m:
                status = self._sweeps.meet_demand(deputy, total_m)
            else:
                status = self._sweeps.refresh(deputy, total_m)
            if status is not None:
                yield "solving from the last plan"
                if status > SolveStatus.INACCURATE:
                    self._soften(deputy)
                    yield "softening a target"
        for _ in converge(iterate, self._sweeps, {}):
            yield "clearing the keep-out"

    def _soften(self, deputy: int) -> None:
        iterate, share = self._iterate, tuning.SOFTENED_THRUST
        thrust = self._problems.solve_softly(
            deputy, iterate.demand_m[deputy], self._miss_weight, thrust_share=share
        ).thrust
        iterate.settle_for(deputy, iterate.thrust_of(deputy) if thrust is None else thrust)


def replan_afresh(problems: Subproblems, last: Floats) -> Generator[str, None, Floats | None]:
    """Thrust from a new search, for when the last plan passes someone on a side that has closed."""
    findings = yield from search_for_plan(problems, tuning.URGENT_SEARCH, last)
    return None if findings.best is None else findings.best.thrust


def replan_softly(
    problems: Subproblems, last: Floats, miss_weight: float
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
                deputy, iterate.close_approaches(deputy, tuning.SOFT_WATCH).encounters, penalty
            )
            answer = problems.solve_softly(deputy, demand_m[deputy], miss_weight, cuts)
            yield "solving with a softened target"
            if answer.thrust is None:
                return None
            iterate.set_thrust(deputy, answer.thrust)
            solved = True
        if not solved:
            break
        penalty *= tuning.SOFT_PENALTY_GROWTH
    return iterate.thrust()
