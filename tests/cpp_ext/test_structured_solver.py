"""The structured solver through the extension, against the CVXPY statement."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from benchmarks import agreement, random_problems
from codegen.polyhedron import scaled_faces
from guidance.solvers import DeputyProblem, SolveStatus, best_fit, structured_solvers
from tests.support import random_problem

pytestmark = pytest.mark.quick


def solve(problem, directions=0, max_iterations=60, time_limit_s=math.inf):
    shape = len(problem.burn_cost), len(problem.cut_bound), directions
    return best_fit(structured_solvers(), *shape).solve(problem, max_iterations, 1e-7, time_limit_s)


def test_a_slice_of_the_awkward_problems_agrees_with_cvxpy():
    problems = [random_problems.random_problem(0, i) for i in range(4 * len(random_problems.KINDS))]
    results = [(kind, agreement.compare(problem, sides)) for kind, problem, sides in problems]
    assert [(kind, result) for kind, result in results if not result.agrees] == []
    assert {result.status for _, result in results} == {SolveStatus.OPTIMAL, SolveStatus.INFEASIBLE}


def test_the_largest_schedule_agrees_with_cvxpy():
    assert agreement.compare(random_problem(np.random.default_rng(0), 1000, 3), 0).agrees


def test_the_polyhedron_is_cvxpys_for_every_polygon():
    """Each control sets one element, so the cost is the gauge, which the limit must hold."""
    rng, no_cuts = np.random.default_rng(1), (np.empty((0, 6)), np.empty(0), np.empty(0))
    for directions in range(5, 65):
        target = rng.normal(size=6)
        gauges = (target.reshape(2, 3) @ scaled_faces(directions).T).max(axis=1)
        problem = DeputyProblem(np.ones(2), 1.0001 * gauges, np.eye(6), target, *no_cuts)
        assert solve(problem, directions).objective == pytest.approx(gauges.sum(), rel=1e-6)
        too_weak = problem._replace(burn_limit=gauges * [1.0001, 0.9999])
        assert solve(too_weak, directions).status is SolveStatus.INFEASIBLE


@pytest.mark.parametrize("directions", [0, 12])
def test_each_failure_has_its_status_and_no_numbers(directions):
    problem = random_problem(np.random.default_rng(4), 10, 5)
    changed = problem._replace
    for status, solution in {
        SolveStatus.INFEASIBLE: solve(changed(terminal_target=np.full(6, 1e3)), directions),
        SolveStatus.ITERATION_LIMIT: solve(problem, directions, max_iterations=2),
        SolveStatus.DEADLINE: solve(problem, directions, time_limit_s=0.0),
        SolveStatus.NUMERICAL_FAILURE: solve(
            changed(cut_matrix=1e300 * problem.cut_matrix), directions
        ),
        SolveStatus.INVALID_INPUT: solve(changed(cut_bound=np.full(5, math.nan)), directions),
        SolveStatus.TOO_LARGE: solve(random_problem(np.random.default_rng(4), 10, 65), directions),
    }.items():
        assert solution.status is status
        assert np.isnan(solution.controls).all()
        assert math.isnan(solution.objective)


def test_a_row_of_mere_rounding_asks_for_nothing():
    problem = random_problem(np.random.default_rng(7), 10, 5)
    problem.terminal_matrix[0] *= 1e-17
    problem.terminal_target[0] = 1e-15
    assert agreement.compare(problem, 0).agrees
    assert solve(problem).converged


def test_a_tolerance_past_rounding_ends_as_inaccurate_with_the_best_point():
    problem = random_problem(np.random.default_rng(5), 20, 10)
    solution = best_fit(structured_solvers(), 20, 10, 0).solve(problem, 200, 1e-30, math.inf)
    assert solution.status is SolveStatus.INACCURATE
    assert solution.objective == pytest.approx(solve(problem).objective, rel=1e-6)


def test_threads_share_one_solver():
    rng = np.random.default_rng(6)
    problems = [random_problem(rng, 30, 20) for _ in range(100)]
    with ThreadPoolExecutor(4) as pool:
        for problem, together in zip(problems, pool.map(solve, problems), strict=True):
            np.testing.assert_array_equal(together.controls, solve(problem).controls)
