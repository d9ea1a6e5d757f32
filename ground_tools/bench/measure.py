"""Timed runs of either method. A time is the least of a few runs, which noise affects least."""

import resource
import sys
import time
from collections.abc import Callable
from typing import TypeVar

import codegen
import guidance
from ground_tools.bench.worker import Row

Result = TypeVar("Result")

_MAX_RUNS = 7
_ENOUGH_S = 1.0


def repeated(run: Callable[[], Result]) -> list[tuple[float, Result]]:
    """Each run's wall time and result. Slow work runs once."""
    runs: list[tuple[float, Result]] = []
    while len(runs) < _MAX_RUNS and sum(wall_s for wall_s, _ in runs) < _ENOUGH_S:
        started_s = time.perf_counter()
        result = run()
        runs.append((time.perf_counter() - started_s, result))
    return runs


def _flown(plan: guidance.Plan) -> Row:
    return {
        "status": plan.status.value,
        "delta_v_m_s": plan.delta_v_m_s,
        "min_separation_m": plan.min_separation_m,
        "final_error_m": plan.final_error_m,
        "solves": plan.solver.solves,
    }


def ours(scenario: guidance.Scenario, backend: str = "generated") -> Row:
    """The whole `guidance.plan` call, verification included."""
    solvers = codegen.solvers_for(scenario, backend=backend)
    runs = repeated(lambda: guidance.plan(scenario, solvers=solvers))
    plan = runs[0][1]
    wall_s = min(wall_s for wall_s, _ in runs)
    return {**_flown(plan), "lower_bound_m_s": plan.lower_bound_m_s, "wall_s": wall_s}


def published(scenario: guidance.Scenario, formulation: str = "socp", solver: str = "ECOS") -> Row:
    """`solver_s` is spent inside the solver; `wall_s` adds CVXPY, but not our verification."""
    runs = repeated(
        lambda: codegen.plan_published(scenario, formulation=formulation, solver=solver)
    )
    result = runs[0][1]
    if result.plan.status not in (guidance.Status.SAFE, guidance.Status.UNSAFE):
        return {"outcome": "failed", "reason": result.unmet_conditions[0]}
    return {
        "outcome": "inaccurate" if result.unmet_conditions else "solved",
        "reason": "; ".join(result.unmet_conditions),
        **_flown(result.plan),
        "iterations": result.iterations,
        "solver_s": min(result.solver_s for _, result in runs),
        "wall_s": min(result.plan.solver.wall_s for _, result in runs),
    }


def peak_memory_mb() -> float:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6
