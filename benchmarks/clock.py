"""The modelled clock's worst time for each rate group, and its solver time, over those measured."""

import sys
import time
from dataclasses import replace

import numpy as np

from benchmarks.closed_loop import FLIGHT_ERRORS
from ground_tools.bench.cases import case
from guidance.solvers import BACKENDS, DeputyProblem, SizedSolver, Solution, chosen_solvers
from hil_sim import simulate
from hil_sim.computer import solver_iteration_s
from hil_sim.link.packets import TASKS

_CASES = ("coplanar_to_pco", "helix_to_pendulum", "swarm_20")
_FLIGHTS, _FAIR_RATIO = 3, 2.0


class _TimedSolver:
    """Adds each solve's modelled and measured times to `times_s`."""

    def __init__(
        self, solver: SizedSolver, backend: str, times_s: list[tuple[float, float]]
    ) -> None:
        self._solver, self._times_s = solver, times_s
        self.burns, self.cuts, self.directions = solver.burns, solver.cuts, solver.directions
        self._iteration_s = solver_iteration_s(backend, self.burns, self.cuts)

    def solve(
        self, problem: DeputyProblem, max_iterations: int, tolerance: float, time_limit_s: float
    ) -> Solution:
        started_s = time.thread_time()
        solution = self._solver.solve(problem, max_iterations, tolerance, time_limit_s)
        measured_s = time.thread_time() - started_s
        self._times_s.append((self._iteration_s * (solution.iterations + 1), measured_s))
        return solution


def _modelled_and_measured_s(name: str, backend: str) -> list[tuple[float, float]]:
    """For each rate group, then for all of a flight's solves."""
    solvers, solves_s = chosen_solvers(None, backend), list[tuple[float, float]]()
    timed = solvers.wrapped(lambda solver: _TimedSolver(solver, backend, solves_s))
    modelled_s = simulate(case(name), FLIGHT_ERRORS, solvers=timed).worst_task_s
    settings = replace(FLIGHT_ERRORS, clock="measured")
    flights = [
        simulate(case(name), settings, solvers=solvers).worst_task_s for _ in range(_FLIGHTS)
    ]
    # The median flight, as one interruption of this machine spoils a flight's worst time.
    groups = [(modelled_s[task], float(np.median([f[task] for f in flights]))) for task in TASKS]
    return [*groups, tuple(FLIGHT_ERRORS.cpu_slowdown * np.sum(solves_s, axis=0))]


def main() -> int:
    print(f"| Case | Solver | {' | '.join(TASKS)} | solves |\n{'|---' * (len(TASKS) + 3)}|")
    worst_ratio = 1.0
    for name in sys.argv[1:] or _CASES:
        for backend in BACKENDS:
            times_s = _modelled_and_measured_s(name, backend)
            cells = [f"{a_s:.3g} / {b_s:.3g} s = {a_s / b_s:.2f}" for a_s, b_s in times_s]
            # Only rate groups have budgets. The solves are a part of guidance.
            for modelled_s, measured_s in times_s[: len(TASKS)]:
                worst_ratio = max(worst_ratio, modelled_s / measured_s, measured_s / modelled_s)
            print(f"| {name} | {backend} | {' | '.join(cells)} |", flush=True)
    return int(worst_ratio > _FAIR_RATIO)


if __name__ == "__main__":
    sys.exit(main())
