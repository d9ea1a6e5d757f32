"""Poses one deputy's problem to the generated solvers, scaled to order one."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from guidance.arrays import Floats
from guidance.mission import Transfer
from guidance.planner import tuning
from guidance.planner.minimum_thrust import solve_on_or_off
from guidance.planner.terminal import TerminalRows
from guidance.solvers import DeputyProblem, SizedSolver, Solution, SolverSet, SolveStatus, best_fit


class DeadlineError(Exception):
    """The time for planning has run out."""


@dataclass
class Effort:
    """Work done so far, and when to stop."""

    deadline_s: float = math.inf
    clock: Callable[[], float] = time.monotonic
    solves: int = 0
    failures: int = 0
    # Time is short, so leave out what would only save a little delta-v.
    is_hurried: bool = False

    def check_deadline(self) -> None:
        if self.clock() >= self.deadline_s:
            raise DeadlineError


class Cuts(NamedTuple):
    """Half-planes `rows @ thrust >= bounds_m`.

    `penalties` are the delta-v worth paying for a metre of each, in units of the mean motion.
    """

    rows: Floats
    bounds_m: Floats
    penalties: Floats

    def first(self, count: int) -> "Cuts":
        return Cuts(*(part[:count] for part in self))

    def joined(self, others: "Cuts") -> "Cuts":
        return Cuts(*map(np.concatenate, zip(self, others, strict=True)))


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
        self._allowed_columns = transfer.is_allowed.repeat(3)
        self._has_barred_burns = not transfer.is_allowed.all()
        self.effects = transfer.model.burn_effects(transfer.switch_times_s) * self._allowed_columns
        self.linear_demand_m = transfer.demand_m(transfer.switch_times_s[-1])
        self._solvers = solvers
        self.effort = effort
        self.terminal = TerminalRows(self.effects)

        durations_s = transfer.burn_durations_s
        mean_motion = transfer.model.mean_motion_rad_s
        for_target = np.linalg.norm(self.linear_demand_m @ self.terminal.whitening.T, axis=1)
        for_detours = mean_motion * max(transfer.keep_out_m, 1.0) / durations_s.sum()
        self._thrust_unit = np.minimum(
            transfer.max_acceleration_m_s2,
            np.maximum(
                3 * np.maximum(for_target / self.burns, for_detours), transfer.min_acceleration_m_s2
            ),
        )
        self._burn_unit_s = float(durations_s.mean())
        self._burn_cost = durations_s / self._burn_unit_s
        self._metres_per_thrust = self._burn_unit_s / mean_motion
        self._no_cuts = Cuts(np.empty((0, 3 * self.burns)), np.empty(0), np.empty(0))

    @cached_property
    def most_burns(self) -> int:
        """That any solver at hand can take."""
        return max(s.burns for s in self._solvers.solvers if s.directions == self.directions)

    def solver_for(self, burns: int, cuts: int) -> SizedSolver:
        return best_fit(self._solvers, burns, cuts, self.directions)

    def change_m(self, miss_m: Floats) -> Floats:
        """For each deputy, about the delta-v that would mend its miss, over the mean motion."""
        thrust = np.linalg.norm(miss_m @ self.terminal.whitening.T, axis=1)
        return thrust * self._metres_per_thrust

    def lower_bound(self, deputy: int, demand_m: Floats | None = None) -> Answer:
        """The SOCP without keep-out or minimum thrust, whichever formulation plans."""
        solver = best_fit(self._solvers, self.burns, 0, 0)
        demand_m = self.linear_demand_m[deputy] if demand_m is None else demand_m
        problem = self._pose_exactly(deputy, demand_m, self._no_cuts, None, 0.0)
        return self._answer(deputy, self._run(solver, problem), None, 0.0)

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
        front_loading: float = 0.0,
    ) -> Answer:
        """Solve with only the given burns free to fire, or with all.

        With `front_loading`, the last burn is charged that fraction more than the first.
        """
        cuts = cuts or self._no_cuts
        if self.may_rest(deputy, demand_m) and not (cuts.bounds_m > 0).any():
            return Answer(SolveStatus.OPTIMAL, np.zeros((self.burns, 3)), 0.0, np.zeros(self.burns))
        problem = self._pose_exactly(deputy, demand_m, cuts, burns, front_loading)
        return self._solve(solver, deputy, problem, burns)

    def may_rest(self, deputy: int, miss_m: Floats) -> bool:
        """With a minimum thrust, mending a few decimetres would take several whole burns."""
        return bool(
            self.transfer.min_acceleration_m_s2[deputy]
            and np.abs(miss_m).max() < tuning.RESTING_MISS_M
        )

    def solve_softly(
        self,
        deputy: int,
        demand_m: Floats,
        miss_weight: float,
        cuts: Cuts | None = None,
        *,
        thrust_share: float = 1.0,
    ) -> Answer:
        """Pay `miss_weight` mean motions for each metre of miss, where `solve` allows none.

        The miss is two more "burns" that act on three elements each, so the same solvers serve.
        """
        burns = np.arange(min(self.burns, self.most_burns - 2))
        cuts = cuts or self._no_cuts
        solver = self.solver_for(len(burns) + 2, len(cuts.rows))
        kept = cuts.first(solver.cuts)
        target = demand_m / (self._metres_per_thrust * self._thrust_unit[deputy])
        hard = self._pose(deputy, self.effects / self._metres_per_thrust, target, kept, burns, 0.0)
        problem = hard._replace(
            burn_cost=np.append(hard.burn_cost, [miss_weight] * 2),
            burn_limit=np.append(
                hard.burn_limit * thrust_share, [2 * np.abs(target).sum() + tuning.MISS_ROOM] * 2
            ),
            terminal_matrix=np.hstack([hard.terminal_matrix, np.eye(6)]),
            cut_matrix=np.hstack([hard.cut_matrix, np.zeros((len(kept.rows), 6))]),
        )
        return self._solve(solver, deputy, problem, burns)

    def solve_within(self, deputy: int, cuts: Cuts, front_loading: float) -> Answer:
        """Solve with no target: the cuts alone say where to be."""
        burns = np.arange(min(self.burns, self.most_burns))
        solver = self.solver_for(len(burns), len(cuts.rows))
        no_terminal = np.zeros_like(self.effects), np.zeros(6)
        problem = self._pose(deputy, *no_terminal, cuts.first(solver.cuts), burns, front_loading)
        return self._solve(solver, deputy, problem, burns)

    def _pose_exactly(
        self,
        deputy: int,
        demand_m: Floats,
        cuts: Cuts,
        burns: NDArray[np.intp] | None,
        front_loading: float,
    ) -> DeputyProblem:
        target = self.terminal.whitening @ demand_m / self._thrust_unit[deputy]
        return self._pose(deputy, self.terminal.rows, target, cuts, burns, front_loading)

    def _pose(
        self,
        deputy: int,
        terminal: Floats,
        target: Floats,
        cuts: Cuts,
        burns: NDArray[np.intp] | None,
        front_loading: float,
    ) -> DeputyProblem:
        unit, cost, rows = self._thrust_unit[deputy], self._burn_cost, cuts.rows
        limits = np.minimum(self.transfer.burn_limits_m_s2[deputy] / unit, tuning.MAX_SCALED_LIMIT)
        if self._has_barred_burns:  # as in padding: a cost, and no effect
            limits[limits == 0] = 1.0
            cost = np.where(self.transfer.is_allowed, cost, 1.0)
            rows = rows * self._allowed_columns
        if self.transfer.burn_prices is not None:
            cost = cost * self.transfer.burn_prices[deputy]
        if front_loading:
            cost = cost * np.linspace(1, 1 + front_loading, self.burns)
        if burns is not None:
            columns = (3 * burns[:, None] + (0, 1, 2)).ravel()
            cost, limits = cost[burns], limits[burns]
            terminal, rows = terminal[:, columns], rows[:, columns]
        return DeputyProblem(
            cost,
            limits,
            terminal,
            target,
            rows / self._metres_per_thrust,
            cuts.bounds_m / (self._metres_per_thrust * unit),
            cuts.penalties,
        )

    def _solve(
        self,
        solver: SizedSolver,
        deputy: int,
        problem: DeputyProblem,
        burns: NDArray[np.intp] | None,
    ) -> Answer:
        least = self.transfer.least_thrust_m_s2[deputy] / self._thrust_unit[deputy]
        if not least:
            return self._answer(deputy, self._run(solver, problem), burns, 0.0)

        def run(grown: DeputyProblem) -> Solution:
            fitting = self.solver_for(len(grown.burn_cost), len(grown.cut_bound))
            *rest, rows, bounds, penalties = grown
            held = fitting.cuts
            return self._run(
                fitting, DeputyProblem._make([*rest, rows[:held], bounds[:held], penalties[:held]])
            )

        count = self.burns if burns is None else len(burns)
        return self._answer(deputy, solve_on_or_off(run, problem, least, count), burns, least)

    def _run(self, solver: SizedSolver, problem: DeputyProblem) -> Solution:
        effort = self.effort
        # Cuts are only linearisations, so a solve that has them need not be sharp.
        tolerance = tuning.CUT_TOLERANCE if len(problem.cut_bound) else tuning.BOUND_TOLERANCE
        solution = solver.solve(
            problem, tuning.MAX_ITERATIONS, tolerance, effort.deadline_s - effort.clock()
        )
        effort.solves += 1
        if solution.status is SolveStatus.DEADLINE:
            raise DeadlineError
        effort.failures += solution.status > SolveStatus.INFEASIBLE
        return solution

    def _answer(
        self, deputy: int, solution: Solution, burns: NDArray[np.intp] | None, least: float
    ) -> Answer:
        if not solution.converged:
            return Answer(solution.status, None)
        unit = self._thrust_unit[deputy]
        controls = solution.controls
        if burns is not None:
            controls = np.zeros((self.burns, 3))
            controls[burns] = solution.controls[: len(burns)]
        sizes = np.sqrt((controls * controls).sum(axis=1))
        is_on = sizes > max(tuning.TRACE_THROTTLE * min(max(sizes.max(), 1e-4), 1.0), least / 2)
        limits = self.transfer.burn_limits_m_s2[deputy]
        thrust = (
            controls * (is_on * limits / np.maximum(sizes, limits / unit + 1e-300))[:, None] + 0.0
        )
        cost_m_s = max(solution.objective, 0.0) * unit * self._burn_unit_s
        return Answer(solution.status, thrust, float(cost_m_s), sizes * unit)
