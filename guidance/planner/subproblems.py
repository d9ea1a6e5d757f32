"""Poses one deputy's problem to the generated solvers, scaled to order one."""

import math
import time
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from guidance.arrays import Floats
from guidance.planner.terminal import TerminalRows
from guidance.solvers import DeputyProblem, SizedSolver, SolverSet, SolveStatus, best_fit
from guidance.transfer import Transfer

_MAX_ITERATIONS = 60
_BOUND_TOLERANCE = 1e-5
# Cuts are only linearisations, so a solve with them need not be sharp.
_CUT_TOLERANCE = 1e-3
# A limit that is huge beside the thrust in use ruins the solve, and is never reached.
_MAX_SCALED_LIMIT = 1e3
# An interior-point solver leaves a trace of thrust in burns that are really off.
_TRACE_THROTTLE = 1e-3
# Keeps rounding from ever putting a burn over the true limit.
_USABLE_THRUST = 1 - 1e-12


class DeadlineError(Exception):
    """The time for planning has run out."""


@dataclass
class Effort:
    """Work done so far, and when to stop, on the monotonic clock."""

    deadline_s: float = math.inf
    solves: int = 0


class Cuts(NamedTuple):
    """Half-planes `rows @ thrust >= bounds_m`.

    `penalty` is the delta-v worth paying for a metre of one, in units of the mean motion.
    """

    rows: Floats
    bounds_m: Floats
    penalty: float


class Answer(NamedTuple):
    """`thrust` is within the limit, and None unless the solve converged."""

    status: SolveStatus
    thrust: Floats | None
    cost_m_s: float = math.nan
    # Size of each burn before traces are zeroed: the nearer to being used, the larger.
    merit: Floats = np.empty(0)


class Subproblems:
    """Thrust is in m/s², as [burn, axis]; a demand is what it must add to the final ROE."""

    def __init__(
        self, transfer: Transfer, solvers: SolverSet, directions: int, effort: Effort
    ) -> None:
        self.transfer = transfer
        self.directions = directions
        self.burns = len(transfer.burn_durations_s)
        self.effects = transfer.model.burn_effects(transfer.switch_times_s)
        self.linear_demand_m = transfer.demand_m(transfer.switch_times_s[-1])
        self.max_acceleration_m_s2 = transfer.max_acceleration_m_s2 * _USABLE_THRUST
        self._solvers = solvers
        self._effort = effort
        self.terminal = TerminalRows(self.effects)

        durations_s = transfer.burn_durations_s
        mean_motion = transfer.model.mean_motion_rad_s
        for_target = np.linalg.norm(self.linear_demand_m @ self.terminal.whitening.T, axis=1)
        for_detours = mean_motion * max(transfer.keep_out_m, 1.0) / durations_s.sum()
        self._thrust_unit = np.minimum(
            self.max_acceleration_m_s2, 3 * np.maximum(for_target / self.burns, for_detours)
        )
        self._burn_unit_s = float(durations_s.mean())
        self._burn_cost = durations_s / self._burn_unit_s
        self._metres_per_thrust = self._burn_unit_s / mean_motion
        self._no_cuts = Cuts(np.empty((0, 3 * self.burns)), np.empty(0), 1.0)

    def check_deadline(self) -> None:
        if time.monotonic() >= self._effort.deadline_s:
            raise DeadlineError

    def solver_for(self, burns: int, cuts: int) -> SizedSolver:
        return best_fit(self._solvers, burns, cuts, self.directions)

    def lower_bound(self, deputy: int) -> Answer:
        """The SOCP without keep-out, whichever formulation plans."""
        solver = best_fit(self._solvers, self.burns, 0, 0)
        return self.solve(solver, deputy, self.linear_demand_m[deputy])

    def lower_bounds_m_s(self) -> Floats:
        """Each deputy's least delta-v; NaN where the target is out of reach."""
        return np.array([self.lower_bound(d).cost_m_s for d in range(len(self.linear_demand_m))])

    def solve(
        self,
        solver: SizedSolver,
        deputy: int,
        demand_m: Floats,
        cuts: Cuts | None = None,
        burns: NDArray[np.intp] | None = None,
        haste: float = 0.0,
    ) -> Answer:
        """Solve with only the given burns free to fire, or with all.

        With `haste`, thrust at the end is charged that fraction more than thrust at the start.
        """
        rows, bounds_m, penalty = cuts or self._no_cuts
        cost, effects = self._burn_cost, self.terminal.rows
        if haste:
            cost = cost * np.linspace(1, 1 + haste, self.burns)
        if burns is not None:
            columns = (3 * burns[:, None] + (0, 1, 2)).ravel()
            cost, effects, rows = cost[burns], effects[:, columns], rows[:, columns]
        unit = self._thrust_unit[deputy]
        limit = min(self.max_acceleration_m_s2[deputy] / unit, _MAX_SCALED_LIMIT)
        problem = DeputyProblem(
            cost,
            np.full(len(cost), limit),
            effects,
            self.terminal.whitening @ demand_m / unit,
            rows / self._metres_per_thrust,
            bounds_m / (self._metres_per_thrust * unit),
            np.full(len(bounds_m), penalty),
        )
        tolerance = _CUT_TOLERANCE if len(bounds_m) else _BOUND_TOLERANCE
        time_left_s = self._effort.deadline_s - time.monotonic()
        solution = solver.solve(problem, _MAX_ITERATIONS, tolerance, time_left_s)
        self._effort.solves += 1
        if solution.status is SolveStatus.DEADLINE:
            raise DeadlineError
        if not solution.converged:
            return Answer(solution.status, None)

        controls = solution.controls
        if burns is not None:
            controls = np.zeros((self.burns, 3))
            controls[burns] = solution.controls
        sizes = np.sqrt((controls * controls).sum(axis=1))
        is_on = sizes > _TRACE_THROTTLE * min(max(sizes.max(), 1e-4), 1.0)
        thrust = controls * (is_on * (unit * limit) / np.maximum(sizes, limit))[:, None] + 0.0
        cost_m_s = max(solution.objective, 0.0) * unit * self._burn_unit_s
        return Answer(solution.status, thrust, float(cost_m_s), sizes * unit)
