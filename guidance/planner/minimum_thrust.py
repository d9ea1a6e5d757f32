"""Makes every burn either off or at least the thruster's minimum, by fixing a few at a time.

Each round solves again, so the target is met exactly at the end, with no rounding afterwards.
A burn that is fixed on gets a cut along its own direction; one fixed off loses its effect.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from guidance.arrays import Floats
from guidance.planner import tuning
from guidance.solvers import DeputyProblem, Solution, SolveStatus


def solve_on_or_off(
    solve: Callable[[DeputyProblem], Solution], problem: DeputyProblem, minimums: Floats
) -> Solution:
    """`minimums` are for the thruster's own burns. Any after those soften the target."""
    burns = len(minimums)
    is_soft = burns < len(problem.burn_cost) or not problem.terminal_matrix.any()
    off, on = np.zeros(burns, dtype=bool), dict[int, Floats]()
    solution = solve(problem)
    for round_number in range(tuning.MAX_FIXING_ROUNDS):
        if not solution.converged:
            return solution
        sizes = np.linalg.norm(solution.controls[:burns], axis=1)
        between = (
            (sizes > tuning.TRACE_THROTTLE * np.minimum(minimums, sizes.max()))
            & (sizes < minimums)
            & ~off
        )
        if not between.any():
            return solution
        largest = int(np.where(between, sizes, 0.0).argmax())
        too_few = np.count_nonzero(sizes >= minimums) < tuning.BURNS_TO_STEER and not is_soft
        if sizes[largest] < minimums[largest] / 2 and not too_few:
            dropped = off | between | ((sizes < minimums) & (round_number >= tuning.OPEN_ROUNDS))
            trial = solve(_restricted(problem, dropped, on, minimums))
            if trial.converged:
                off, solution = dropped, trial
                continue
        if largest in on:
            break
        on[largest] = solution.controls[largest] / sizes[largest]
        solution = solve(_restricted(problem, off, on, minimums))
    return solution._replace(status=SolveStatus.INFEASIBLE)


def _restricted(
    problem: DeputyProblem, off: NDArray[np.bool_], on: dict[int, Floats], minimums: Floats
) -> DeputyProblem:
    """The new cuts come first: if a solver has too few rows, it is the last that are left out."""
    kept = np.ones((len(problem.burn_cost), 3))
    kept[np.flatnonzero(off)] = 0.0
    rows = np.zeros((len(on), *kept.shape))
    for row, (burn, direction) in zip(rows, on.items(), strict=True):
        row[burn] = direction
    bounds = np.minimum(tuning.MINIMUM_OVERSHOOT * minimums[list(on)], problem.burn_limit[list(on)])
    return problem._replace(
        terminal_matrix=problem.terminal_matrix * kept.ravel(),
        cut_matrix=np.vstack([rows.reshape(len(on), kept.size), problem.cut_matrix * kept.ravel()]),
        cut_bound=np.append(bounds, problem.cut_bound),
        cut_penalty=np.append(np.full(len(on), tuning.MINIMUM_PENALTY), problem.cut_penalty),
    )
