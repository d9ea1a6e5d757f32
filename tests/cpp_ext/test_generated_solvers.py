"""The generated solvers through the C interface, against CVXPY with another solver."""

import math
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import cvxpy as cp
import numpy as np
import pytest

from codegen.polyhedron import scaled_faces
from guidance.solvers import SolveStatus, best_fit, shipped_solvers
from tests.support import random_problem


def solver(burns=14, cuts=16, directions=0):
    return best_fit(shipped_solvers(), burns, cuts, directions)


def solve(chosen, problem, max_iterations=60, time_limit_s=math.inf):
    return chosen.solve(problem, max_iterations, 1e-7, time_limit_s)


def with_clarabel(problem, directions):
    """The header's problem, stated afresh and without padding."""
    controls = cp.Variable((len(problem.burn_cost), 3))
    flat = cp.vec(controls, order="C")
    size = (
        cp.max(controls @ scaled_faces(directions).T, axis=1)
        if directions
        else cp.norm(controls, axis=1)
    )
    cost = problem.burn_cost @ size
    if len(problem.cut_bound):
        cost += problem.cut_penalty @ cp.pos(problem.cut_bound - problem.cut_matrix @ flat)
    limits = [problem.terminal_matrix @ flat == problem.terminal_target, size <= problem.burn_limit]
    return cp.Problem(cp.Minimize(cost), limits).solve(solver="CLARABEL"), controls.value


def test_every_shipped_solver_agrees_with_cvxpy_full_and_padded():
    rng = np.random.default_rng(1)
    solvers = shipped_solvers().solvers
    assert max(chosen.burns for chosen in solvers) >= 96
    for index in rng.permutation(len(solvers)):
        chosen = solvers[index]
        padded = int(rng.integers(3, chosen.burns)), int(rng.integers(chosen.cuts + 1))
        for burns, cuts in (padded, (chosen.burns, chosen.cuts)):
            problem = random_problem(rng, burns, cuts)
            solution = solve(chosen, problem)
            cost, controls = with_clarabel(problem, chosen.directions)
            assert solution.converged
            assert solution.objective == pytest.approx(cost, rel=1e-5)
            np.testing.assert_allclose(solution.controls, controls, atol=5e-3)
            reached = problem.terminal_matrix @ solution.controls.ravel()
            np.testing.assert_allclose(reached, problem.terminal_target, atol=1e-6)
            assert (np.linalg.norm(solution.controls, axis=1) <= problem.burn_limit + 1e-6).all()


@pytest.mark.parametrize("directions", [0, 12])
def test_results_do_not_depend_on_the_order_of_calls(directions):
    rng = np.random.default_rng(2)
    chosen = solver(directions=directions)
    problems = [
        random_problem(rng, int(rng.integers(3, 15)), int(rng.integers(17))) for _ in range(8)
    ]
    first = [solve(chosen, problem).controls for problem in problems]
    for index in rng.integers(8, size=60):
        spoiler = problems[index - 1]
        solve(chosen, spoiler._replace(terminal_target=spoiler.terminal_target * 1e3))
        solve(chosen, spoiler, max_iterations=int(rng.integers(1, 4)))
        np.testing.assert_array_equal(solve(chosen, problems[index]).controls, first[index])


@pytest.mark.parametrize("value", [math.nan, math.inf, -math.inf])
@pytest.mark.parametrize("field", range(7))
def test_non_finite_input_never_returns_the_previous_answer(field, value):
    problem = random_problem(np.random.default_rng(3), 10, 5)
    assert solve(solver(), problem).converged
    problem[field].flat[-1] = value
    solution = solve(solver(), problem)
    assert solution.status is SolveStatus.INVALID_INPUT
    assert np.isnan(solution.controls).all()


def test_overflow_inside_the_solver_never_returns_the_previous_answer():
    problem = random_problem(np.random.default_rng(3), 10, 5)
    assert solve(solver(), problem).converged
    solution = solve(solver(), problem._replace(terminal_target=np.full(6, 1e300)))
    assert not solution.converged
    assert np.isnan(solution.controls).all()


def test_each_failure_has_its_status_and_no_numbers():
    problem = random_problem(np.random.default_rng(4), 10, 5)
    out_of_reach = problem._replace(terminal_target=np.full(6, 1e3))
    for status, failing in {
        SolveStatus.INFEASIBLE: lambda: solve(solver(), out_of_reach),
        SolveStatus.ITERATION_LIMIT: lambda: solve(solver(), problem, max_iterations=2),
        SolveStatus.DEADLINE: lambda: solve(solver(), problem, time_limit_s=0.0),
        SolveStatus.TOO_LARGE: lambda: solve(solver(cuts=0), problem),
        SolveStatus.INVALID_INPUT: lambda: solve(
            solver(), problem._replace(burn_cost=np.zeros(10))
        ),
    }.items():
        assert solve(solver(), problem).status is SolveStatus.OPTIMAL
        solution = failing()
        assert solution.status is status
        assert np.isnan(solution.controls).all()
        assert math.isnan(solution.objective)


def test_the_cap_and_the_deadline_bound_the_iterations():
    problem = random_problem(np.random.default_rng(4), 10, 5)
    assert solve(solver(), problem, max_iterations=3).iterations == 3
    assert solve(solver(), problem, time_limit_s=0.0).iterations == 0


def test_a_wrong_shape_is_named():
    problem = random_problem(np.random.default_rng(5), 10, 5)
    with pytest.raises(ValueError, match=r"cut_matrix must have shape \(5, 30\), not \(30, 5\)"):
        solve(solver(), problem._replace(cut_matrix=problem.cut_matrix.T))


def test_threads_share_solvers_and_keep_their_own_deadlines():
    rng = np.random.default_rng(6)
    jobs = [
        (solver(14 + 10 * (index % 2)), random_problem(rng, 12, 9), 0.0 if index % 5 == 0 else 1e9)
        for index in range(200)
    ]

    def run(job):
        return solve(job[0], job[1], time_limit_s=job[2])

    alone = [run(job) for job in jobs]
    with ThreadPoolExecutor(6) as pool:
        for together, expected in zip(pool.map(run, jobs), alone, strict=True):
            assert together.status is expected.status
            np.testing.assert_array_equal(together.controls, expected.controls)


def test_the_gil_is_released_during_a_solve(request):
    # With no forced switches, this thread runs again only if the worker lets go of the GIL.
    interval = sys.getswitchinterval()
    request.addfinalizer(lambda: sys.setswitchinterval(interval))
    sys.setswitchinterval(1000)
    problem, chosen, done = random_problem(np.random.default_rng(7), 128, 64), solver(128, 64), []
    worker = threading.Thread(
        target=lambda: done.append([solve(chosen, problem) for _ in range(9)])
    )
    worker.start()
    ran_meanwhile = not done
    worker.join()
    assert ran_meanwhile
