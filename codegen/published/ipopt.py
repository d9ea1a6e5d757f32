"""IPOPT as a CVXPY solver, through CasADi: CVXPY's own route needs cyipopt, which has no wheels."""

import time
from typing import Any

import casadi
import cvxpy as cp
import numpy as np
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers.conic_solvers.ecos_conif import ECOS
from scipy import sparse

_OPTIONS: dict[str, Any] = {"print_time": False, "ipopt.print_level": 0, "ipopt.sb": "yes"}
_STATUSES = {
    "Solve_Succeeded": cp.OPTIMAL,
    "Solved_To_Acceptable_Level": cp.OPTIMAL_INACCURATE,
    "Infeasible_Problem_Detected": cp.INFEASIBLE,
}


class IpoptThroughCasadi(ECOS):  # type: ignore[misc]
    """Takes ECOS's standard form: minimise c x with A x = b, and h - G x in the cones."""

    def name(self) -> str:
        return "IPOPT_CASADI"

    def solve_via_data(self, data: Any, *_: Any, **__: Any) -> Any:
        x = casadi.SX.sym("x", len(data["c"]))
        slack = data["h"] - casadi.DM(sparse.csc_matrix(data["G"])) @ x
        equalities = data["b"] - casadi.DM(sparse.csc_matrix(data["A"])) @ x
        start = data["dims"].nonneg
        inequalities = [slack[:start]]
        for size in data["dims"].soc:
            # |v| <= t as t >= 0 and t² >= |v|², the form that the paper gives such solvers.
            height, base = slack[start], slack[start + 1 : start + size]
            inequalities += [height, height**2 - casadi.sumsqr(base)]
            start += size
        rows = casadi.vertcat(equalities, *inequalities)
        program = {"x": x, "f": casadi.dot(data["c"], x), "g": rows}
        solver = casadi.nlpsol("ipopt", "ipopt", program, _OPTIONS)
        upper = np.where(np.arange(rows.shape[0]) < len(data["b"]), 0.0, np.inf)
        started_s = time.perf_counter()
        result = solver(lbg=0.0, ubg=upper)
        return result, solver.stats()["return_status"], time.perf_counter() - started_s

    def invert(self, solution: Any, inverse_data: Any) -> Any:
        result, words, solver_s = solution
        if words not in _STATUSES:
            raise cp.SolverError(words)
        figures = {cp.settings.SOLVE_TIME: solver_s}
        if _STATUSES[words] == cp.INFEASIBLE:
            return failure_solution(cp.INFEASIBLE, figures)
        values = {inverse_data[self.VAR_ID]: np.array(result["x"]).ravel()}
        return Solution(_STATUSES[words], float(result["f"]), values, {}, figures)
