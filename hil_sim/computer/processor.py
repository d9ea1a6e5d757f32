"""The target processor's clock, and the solvers as they would run on it."""

import gc
import math
import operator
import time
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from guidance.solvers import DeputyProblem, SizedSolver, Solution, SolverSet, SolveStatus
from hil_sim.computer import costs
from hil_sim.settings import SimulationSettings, is_active

_Result = TypeVar("_Result")


class Processor:
    """Work takes its modelled or measured time on this machine, times the slow-down."""

    def __init__(self, settings: SimulationSettings) -> None:
        self.slowdown = settings.cpu_slowdown
        self.is_measured = settings.clock == "measured"
        self.free_at_s = -math.inf
        self._started_cpu_s: float | None = None
        self.run = self._run_measured if self.is_measured else operator.call

    def now_s(self) -> float:
        if self._started_cpu_s is None:
            return self.free_at_s
        return self.free_at_s + (time.thread_time() - self._started_cpu_s) * self.slowdown

    def charge(self, modelled_s: float) -> None:
        if not self.is_measured:
            self.free_at_s += modelled_s * self.slowdown

    def _run_measured(self, work: Callable[[], _Result]) -> _Result:
        # A collection would mostly be of the plant's objects, which are no work of this processor.
        was_collecting = gc.isenabled()
        gc.disable()
        self._started_cpu_s = time.thread_time()
        try:
            return work()
        finally:
            self.free_at_s, self._started_cpu_s = self.now_s(), None
            if was_collecting:
                gc.enable()


class _MeteredSolver:
    """Turns the onboard deadline into one that the C code obeys: real time, or iterations."""

    def __init__(
        self, solver: SizedSolver, backend: str, processor: Processor, settings: SimulationSettings
    ) -> None:
        self._solver, self._processor, self._settings = solver, processor, settings
        self.burns, self.cuts, self.directions = solver.burns, solver.cuts, solver.directions
        self._iteration_s = costs.solver_iteration_s(backend, solver.burns, solver.cuts)

    def solve(
        self, problem: DeputyProblem, max_iterations: int, tolerance: float, time_limit_s: float
    ) -> Solution:
        processor = self._processor
        if is_active(self._settings, "solver_failure", processor.now_s()):
            nothing = np.full((len(problem.burn_cost), 3), math.nan)
            return Solution(SolveStatus.NUMERICAL_FAILURE, nothing, math.nan, 0)
        host_limit_s = time_limit_s / processor.slowdown
        if processor.is_measured:
            return self._solver.solve(problem, max_iterations, tolerance, host_limit_s)
        affordable = int(max(1, min(max_iterations, host_limit_s / self._iteration_s)))
        solution = self._solver.solve(problem, affordable, tolerance, math.inf)
        processor.charge(self._iteration_s * (solution.iterations + 1))
        if solution.status is SolveStatus.ITERATION_LIMIT and affordable < max_iterations:
            return solution._replace(status=SolveStatus.DEADLINE)
        return solution


def metered(solvers: SolverSet, processor: Processor, settings: SimulationSettings) -> SolverSet:
    return solvers.wrapped(
        lambda solver: _MeteredSolver(solver, solvers.backend, processor, settings)
    )
