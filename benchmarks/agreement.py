"""Compares the structured solver with CVXPY, on recorded problems and on awkward random ones."""

import argparse
import itertools
import math
import sys
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, partial
from typing import NamedTuple

import cvxpy as cp
import numpy as np

import guidance
from benchmarks import sweep
from benchmarks.random_problems import random_problem
from codegen.deputy_problem import deputy_problem
from codegen.polyhedron import scaled_faces
from codegen.sizes import SolverSize
from ground_tools.bench import recording
from guidance.arrays import Floats
from guidance.limits import MAX_DEPUTIES
from guidance.solvers import DeputyProblem, SolveStatus, structured_solvers

# Of the cost and of the constraints: absolute, or relative past 1.
AGREEMENT = 1e-6
_TOLERANCE, _MAX_ITERATIONS = 1e-7, 60
_RECORDED_SHARE = 0.25
_SHARP = {"tol_gap_abs": 1e-9, "tol_gap_rel": 1e-9, "tol_feas": 1e-9}

_faces = lru_cache(scaled_faces)


class Comparison(NamedTuple):
    status: SolveStatus
    reference: str
    iterations: int
    cost_error: float = 0.0
    breach: float = 0.0

    @property
    def agrees(self) -> bool:
        if self.status is SolveStatus.INFEASIBLE:
            return self.reference.startswith(cp.INFEASIBLE)
        is_solved = self.status is SolveStatus.OPTIMAL and self.reference.startswith(cp.OPTIMAL)
        return is_solved and max(self.cost_error, self.breach) <= AGREEMENT


def with_cvxpy(problem: DeputyProblem, directions: int) -> tuple[str, float]:
    """The status and cost of the one statement, by Clarabel; by ECOS where that is unsure."""
    stated = deputy_problem(SolverSize(len(problem.burn_cost), len(problem.cut_bound), directions))
    for name, parameter in stated.param_dict.items():
        parameter.value = getattr(problem, name).T
    answers = []
    for solver, options in (("CLARABEL", _SHARP), ("ECOS", {})):
        try:
            with warnings.catch_warnings(action="ignore"):
                cost = stated.solve(solver=solver, ignore_dpp=True, **options)
        except cp.SolverError:
            continue
        if stated.status in (cp.OPTIMAL, cp.INFEASIBLE):
            return stated.status, cost
        answers.append((stated.status, cost))
    return answers[0] if answers else (cp.SOLVER_ERROR, math.nan)


def cost_and_breach(
    problem: DeputyProblem, directions: int, controls: Floats
) -> tuple[float, float]:
    """From the controls alone."""
    if directions:
        sizes = (controls @ _faces(directions).T).max(axis=1)
    else:
        sizes = np.linalg.norm(controls, axis=1)
    slacks = np.maximum(problem.cut_bound - problem.cut_matrix @ controls.ravel(), 0)
    misses = np.abs(problem.terminal_matrix @ controls.ravel() - problem.terminal_target)
    scales = np.maximum(np.linalg.norm(problem.terminal_matrix, axis=1), 1)
    breach = max((misses / scales).max(), (sizes / problem.burn_limit - 1).max())
    return float(problem.burn_cost @ sizes + problem.cut_penalty @ slacks), float(breach)


def compare(problem: DeputyProblem, directions: int) -> Comparison:
    make = structured_solvers().of_any_size
    assert make is not None
    solver = make(len(problem.burn_cost), len(problem.cut_bound), directions)
    ours = solver.solve(problem, _MAX_ITERATIONS, _TOLERANCE, math.inf)
    reference, cost = with_cvxpy(problem, directions)
    if not (ours.converged and reference.startswith(cp.OPTIMAL)):
        return Comparison(ours.status, reference, ours.iterations)
    true_cost, breach = cost_and_breach(problem, directions, ours.controls)
    error = max(abs(ours.objective - cost), abs(true_cost - cost)) / max(abs(cost), 1)
    return Comparison(ours.status, reference, ours.iterations, error, breach)


def _recorded(seed: int) -> Iterator[tuple[str, DeputyProblem, int]]:
    """The benchmark's own work, and then as many of the sweep's scenarios as are wanted."""
    kinds: dict[str, Iterable[Callable[..., object]]] = {
        **recording.workloads(MAX_DEPUTIES),
        "random scenarios": (
            partial(guidance.plan, sweep.drawn(seed, i)) for i in itertools.count()
        ),
    }
    for kind, works in kinds.items():
        for work in works:
            for posed in recording.recorded(work):
                yield f"recorded: {kind}", posed.problem, posed.directions


def problems(count: int, seed: int) -> Iterator[tuple[str, DeputyProblem, int]]:
    recorded = round(_RECORDED_SHARE * count)
    yield from itertools.islice(_recorded(seed), recorded)
    yield from (random_problem(seed, index) for index in range(count - recorded))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    by_kind: dict[str, list[Comparison]] = {}
    for number, (kind, problem, directions) in enumerate(problems(options.count, options.seed)):
        result = compare(problem, directions)
        by_kind.setdefault(kind, []).append(result)
        if not result.agrees:
            print(f"problem {number}, {kind}, {directions} directions: {result}", flush=True)
    by_kind["all"] = [result for results in by_kind.values() for result in results]
    print("| Kind | Problems | Infeasible | Agree | Worst cost error | Worst breach | Iterations |")
    print("|---|---|---|---|---|---|---|")
    for kind, results in by_kind.items():
        statuses, _, iterations, errors, breaches = zip(*results, strict=True)
        print(
            f"| {kind} | {len(results)} | {Counter(statuses)[SolveStatus.INFEASIBLE]} "
            f"| {sum(result.agrees for result in results)} | {max(errors):.1e} "
            f"| {max(breaches):.1e} | {np.mean(iterations):.1f}, at most {max(iterations)} |"
        )
    return int(not all(result.agrees for result in by_kind["all"]))


if __name__ == "__main__":
    sys.exit(main())
