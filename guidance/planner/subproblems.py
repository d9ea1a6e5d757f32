"""Poses one deputy's problem to the generated solvers, scaled to order one."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from guidance import _native
from guidance.arrays import Floats
from guidance.limits import FINAL_ERROR_LIMIT_M
from guidance.mission import Transfer
from guidance.planner import tuning
from guidance.planner.minimum_thrust import solve_on_or_off
from guidance.solvers import (
    DeputyProblem,
    SizedSolver,
    Solution,
    SolverSet,
    SolveStatus,
    best_fit,
    most_burns,
)

# The burns that are free to fire, in order; or None for all.
Burns = list[int] | None


class _Target(IntEnum):
    """`Target` in posing.hpp: the terminal rows are made orthogonal, left as they are, or empty."""

    EXACT, IN_METRES, NONE = 0, 1, 2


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
    threads: int = 1
    _counting: threading.Lock = field(default_factory=threading.Lock, repr=False)

    def count(self, status: SolveStatus) -> None:
        with self._counting:
            self.solves += 1
            self.failures += status > SolveStatus.INFEASIBLE and status is not SolveStatus.DEADLINE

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
        self.effort = effort
        self.burns = transfer.burns
        self.linear_demand_m = transfer.demand_m(transfer.switch_times_s[-1])
        self._solvers, self.has_quick_solves = solvers, solvers.backend == "structured"
        self.posing = _native.Posing(
            transfer.deputy_models.native,
            transfer.timetable_s,
            transfer.least_thrust_m_s2,
            transfer.burn_limits_m_s2,
            transfer.burn_prices,
            transfer.max_acceleration_m_s2,
            transfer.switch_times_s[-1],
            self.linear_demand_m,
            transfer.model.mean_motion_rad_s * max(transfer.keep_out_m, 1.0),
        )
        self._lower_bounds: dict[int, Answer] = {}
        self._no_cuts = Cuts(np.empty((0, 3 * self.burns)), np.empty(0), np.empty(0))

    @cached_property
    def most_burns(self) -> int:
        return most_burns(self._solvers, self.directions)

    @cached_property
    def free_motion(self) -> _native.FreeMotion:
        """How a deputy drifts after a stop. Only a transfer with a passive limit has it."""
        transfer, passive = self.transfer, self.transfer.passive
        assert passive is not None
        end_s = float(transfer.switch_times_s[-1]) + passive.horizon_s
        return _native.FreeMotion(
            transfer.chief_mean, transfer.frame, end_s, 1 / passive.along_stretch
        )

    def alone(self, deputy: int) -> "Subproblems":
        """Of this deputy with only the chief for company."""
        alone = Subproblems(self.transfer.only(deputy), self._solvers, self.directions, self.effort)
        if self.transfer.passive is not None:
            alone.free_motion = self.free_motion
        return alone

    def solver_for(self, burns: int, cuts: int) -> SizedSolver:
        return best_fit(self._solvers, burns, cuts, self.directions)

    def change_m(self, miss_m: Floats) -> Floats:
        """For each deputy, about the delta-v that would mend its miss, over the mean motion."""
        return self.posing.change_m(miss_m)

    def effect_m(self, thrust: Floats) -> Floats:
        """What everyone's thrust adds to their final ROE."""
        return self.posing.effect_m(thrust)

    def effects(self, deputy: int) -> Floats:
        """Final ROE per unit of acceleration: 6 rows, and 3 columns for each burn."""
        return self.posing.effects(deputy)

    def lower_bound(self, deputy: int, demand_m: Floats | None = None) -> Answer:
        """The SOCP without keep-out or minimum thrust, whichever formulation plans."""
        if demand_m is None:
            if deputy not in self._lower_bounds:
                self._lower_bounds[deputy] = self.lower_bound(deputy, self.linear_demand_m[deputy])
            return self._lower_bounds[deputy]
        solver = best_fit(self._solvers, self.burns, 0, 0)
        problem = self._pose(deputy, _Target.EXACT, demand_m, self._no_cuts)
        return self._answer(deputy, self._run(solver, problem), None, False)

    def is_movable(self, deputy: int) -> bool:
        """False if there are too few burns to move every element that must be moved."""
        left_out_m = self.posing.immovable_m(deputy, self.linear_demand_m[deputy])
        return left_out_m <= FINAL_ERROR_LIMIT_M

    def lower_bounds_m_s(self) -> Floats:
        """Each deputy's least delta-v; NaN where the target is out of reach."""
        return np.array([self.lower_bound(d).cost_m_s for d in range(len(self.linear_demand_m))])

    def solve(
        self,
        solver: SizedSolver,
        deputy: int,
        demand_m: Floats,
        cuts: Cuts | None = None,
        burns: Burns = None,
        timing: tuning.Timing | None = None,
    ) -> Answer:
        """Solve with only the given burns free to fire, or with all.

        `timing` charges more for thrust at some times than at others.
        """
        cuts = cuts or self._no_cuts
        if self.may_rest(deputy, demand_m) and not (cuts.bounds_m > 0).any():
            return Answer(SolveStatus.OPTIMAL, np.zeros((self.burns, 3)), 0.0, np.zeros(self.burns))
        problem = self._pose(deputy, _Target.EXACT, demand_m, cuts, burns, timing)
        return self._solve(solver, deputy, problem, burns)

    def solve_alone(self, deputy: int, timing: tuning.Timing | None = None) -> Answer:
        """With nobody in the way."""
        solver = self.solver_for(self.burns, 0)
        return self.solve(solver, deputy, self.linear_demand_m[deputy], timing=timing)

    def may_rest(self, deputy: int, miss_m: Floats) -> bool:
        """With a minimum thrust, mending a few decimetres would take several whole burns."""
        return bool(
            self.transfer.has_minimum[deputy] and np.abs(miss_m).max() < tuning.RESTING_MISS_M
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
        burns = list(range(min(self.burns, self.most_burns - 2)))
        cuts = cuts or self._no_cuts
        solver = self.solver_for(len(burns) + 2, len(cuts.rows))
        kept = cuts.first(solver.cuts)
        hard = self._pose(deputy, _Target.IN_METRES, demand_m, kept, burns)
        most_missed = 2 * np.abs(hard.terminal_target).sum() + tuning.MISS_ROOM
        problem = hard._replace(
            burn_cost=np.append(hard.burn_cost, [miss_weight] * 2),
            burn_limit=np.append(hard.burn_limit * thrust_share, [most_missed] * 2),
            terminal_matrix=np.hstack([hard.terminal_matrix, np.eye(6)]),
            cut_matrix=np.hstack([hard.cut_matrix, np.zeros((len(kept.rows), 6))]),
        )
        return self._solve(solver, deputy, problem, burns)

    def solve_within(self, deputy: int, cuts: Cuts, timing: tuning.Timing) -> Answer:
        """Solve with no target: the cuts alone say where to be."""
        burns = list(range(min(self.burns, self.most_burns)))
        solver = self.solver_for(len(burns), len(cuts.rows))
        problem = self._pose(
            deputy, _Target.NONE, np.zeros(6), cuts.first(solver.cuts), burns, timing
        )
        return self._solve(solver, deputy, problem, burns)

    def _pose(
        self,
        deputy: int,
        target: _Target,
        demand_m: Floats,
        cuts: Cuts,
        burns: Burns = None,
        timing: tuning.Timing | None = None,
    ) -> DeputyProblem:
        rows, bounds_m, penalties = cuts
        scaled = self.posing.pose(deputy, target, demand_m, rows, bounds_m, burns, timing or ())
        return DeputyProblem(*scaled, penalties)

    def _solve(
        self,
        solver: SizedSolver,
        deputy: int,
        problem: DeputyProblem,
        burns: Burns,
    ) -> Answer:
        if not self.transfer.has_minimum[deputy]:
            return self._answer(deputy, self._run(solver, problem), burns, False)
        least = self.transfer.least_thrust_m_s2[deputy] / self.posing.unit_m_s2(deputy)

        def run(grown: DeputyProblem) -> Solution:
            fitting = self.solver_for(len(grown.burn_cost), len(grown.cut_bound))
            *rest, rows, bounds, penalties = grown
            held = fitting.cuts
            return self._run(
                fitting, DeputyProblem._make([*rest, rows[:held], bounds[:held], penalties[:held]])
            )

        solution = solve_on_or_off(run, problem, least if burns is None else least[burns])
        return self._answer(deputy, solution, burns, True)

    def _run(self, solver: SizedSolver, problem: DeputyProblem) -> Solution:
        effort = self.effort
        # Cuts are only linearisations, so a solve that has them need not be sharp.
        tolerance = tuning.CUT_TOLERANCE if len(problem.cut_bound) else tuning.BOUND_TOLERANCE
        solution = solver.solve(
            problem, tuning.MAX_ITERATIONS, tolerance, effort.deadline_s - effort.clock()
        )
        effort.count(solution.status)
        if solution.status is SolveStatus.DEADLINE:
            raise DeadlineError
        return solution

    def _answer(self, deputy: int, solution: Solution, burns: Burns, has_minimum: bool) -> Answer:
        if not solution.converged:
            return Answer(solution.status, None)
        thrust, merit, unit_m_s = self.posing.read(
            deputy, solution.controls, burns, tuning.TRACE_THROTTLE, has_minimum
        )
        return Answer(solution.status, thrust, max(solution.objective, 0.0) * unit_m_s, merit)
