"""Solves the joint problem with one of CVXPY's solvers."""

import time
import warnings
from collections.abc import Mapping

import cvxpy as cp

from codegen.published.catalogue import Entry
from codegen.published.joint_data import JointAnswer, JointShape
from codegen.published.joint_problem import joint_problem
from guidance import Status
from guidance.arrays import Floats

# Defaults, as in the paper; but with those that CVXPY sets, OSQP runs out of iterations.
_OPTIONS: dict[str, dict[str, object]] = {
    "OSQP": {"eps_abs": 1e-2, "eps_rel": 1e-4, "max_iter": 100_000, "scaling": 0},
    "GLPK": {"glpk": {"msg_lev": "GLP_MSG_OFF"}},
}


def solve_with_cvxpy(entry: Entry, shape: JointShape, data: Mapping[str, Floats]) -> JointAnswer:
    problem = joint_problem(shape, data)
    solver: object = entry.cvxpy_name
    if entry.name == "IPOPT":
        from codegen.published.ipopt import IpoptThroughCasadi

        solver = IpoptThroughCasadi()
    started_s = time.perf_counter()
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Solution may be inaccurate")
            problem.solve(solver=solver, **_OPTIONS.get(entry.name, {}))
    except Exception as error:  # each vendor has its own, for a missing licence above all
        return JointAnswer(0.0, failure=Status.SOLVER_FAILED, words=str(error) or repr(error))

    stats = problem.solver_stats
    if stats.solve_time:
        solver_s = stats.solve_time + (stats.setup_time or 0.0)
    else:  # the interface reports no time of its own
        solver_s = time.perf_counter() - started_s - problem.compilation_time
    if problem.status in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE):
        values = problem.var_dict
        return JointAnswer(solver_s, values["states"].value, values["controls"].value)
    infeasible = problem.status in (cp.INFEASIBLE, cp.INFEASIBLE_INACCURATE)
    failure = Status.INFEASIBLE if infeasible else Status.SOLVER_FAILED
    return JointAnswer(solver_s, failure=failure, words=problem.status)
