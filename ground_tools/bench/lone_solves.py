"""Times recorded problems, one solve at a time, each at the tolerance that it was posed with."""

import math
import statistics
import time
from collections.abc import Sequence

from codegen.deputy_problem import deputy_problem
from codegen.published.catalogue import entry_named
from codegen.sizes import SolverSize
from ground_tools.bench.recording import Posed
from ground_tools.bench.worker import Row
from guidance.solvers import SolverSet, best_fit, shipped_solvers, structured_solvers

_SAMPLE, _REPEATS, _MAX_ITERATIONS = 40, 3, 60
# As fg_call.c holds the generated solvers to.
_FEASIBILITY = 1e-6


def _ours(solvers: SolverSet, posed: Posed) -> tuple[float, int]:
    """The whole call from Python, and its iterations. The least time has ECOS already set up."""
    problem, times_s = posed.problem, []
    solver = best_fit(solvers, len(problem.burn_cost), len(problem.cut_bound), posed.directions)
    for _ in range(_REPEATS):
        started_s = time.perf_counter()
        solution = solver.solve(problem, _MAX_ITERATIONS, posed.tolerance, math.inf)
        times_s.append(time.perf_counter() - started_s)
    return min(times_s), solution.iterations


def _inside_s(name: str, posed: Posed) -> float:
    """The time that a general solver reports for itself, without CVXPY's."""
    problem, gap, times_s = posed.problem, posed.tolerance, []
    options = {
        "QOCO": {"abstol": _FEASIBILITY, "reltol": _FEASIBILITY},
        "CLARABEL": {"tol_gap_abs": gap, "tol_gap_rel": gap, "tol_feas": _FEASIBILITY},
    }[name]
    size = SolverSize(len(problem.burn_cost), len(problem.cut_bound), posed.directions)
    stated = deputy_problem(size)
    for key, parameter in stated.param_dict.items():
        parameter.value = getattr(problem, key).T
    data, chain, inverse = stated.get_problem_data(name, ignore_dpp=True, solver_opts=options)
    for _ in range(_REPEATS):
        raw = chain.solve_via_data(stated, data, solver_opts=dict(options))
        times_s.append(chain.invert(raw, inverse).attr["solve_time"])
    return min(times_s)


def timed(record: Sequence[Posed]) -> Row:
    """Means over an even sample. A solver that is not installed has no time."""
    sample = record[:: math.ceil(len(record) / _SAMPLE)]
    row: Row = {
        "problems": len(sample),
        "burns": statistics.mean(len(posed.problem.burn_cost) for posed in sample),
        "cuts": statistics.mean(len(posed.problem.cut_bound) for posed in sample),
    }
    for name, solvers in (("structured", structured_solvers()), ("ecos", shipped_solvers())):
        times_s, iterations = zip(*(_ours(solvers, posed) for posed in sample), strict=True)
        row[f"{name}_s"], row[f"{name}_iterations"] = map(statistics.mean, (times_s, iterations))
    for name in ("QOCO", "CLARABEL"):
        if entry_named(name).why_unavailable is None:
            row[f"{name.lower()}_s"] = statistics.mean(_inside_s(name, posed) for posed in sample)
    return row
