"""The one-deputy SOCP and LP, stated once. `fg_solver.h` explains the parameters."""

import cvxpy as cp

from codegen.polyhedron import scaled_faces
from codegen.sizes import SolverSize


def deputy_problem(size: SolverSize) -> cp.Problem:
    """The parametrised problem. Matrix parameters are transposed: one column a row."""
    width = 3 * size.burns
    controls = cp.Variable(width, name="controls")
    throttle = cp.Variable(size.burns, name="throttle")
    per_burn = cp.reshape(controls, (3, size.burns), order="F")

    cost = cp.Parameter(size.burns, name="burn_cost") @ throttle
    constraints = [
        controls @ cp.Parameter((width, 6), name="terminal_matrix")
        == cp.Parameter(6, name="terminal_target"),
        throttle <= cp.Parameter(size.burns, name="burn_limit"),
    ]
    if size.directions:
        constraints += [face @ per_burn <= throttle for face in scaled_faces(size.directions)]
    else:
        constraints.append(cp.SOC(throttle, per_burn, axis=0))
    if size.cuts:
        slack = cp.Variable(size.cuts, name="slack")
        cost += cp.Parameter(size.cuts, name="cut_penalty") @ slack
        constraints += [
            controls @ cp.Parameter((width, size.cuts), name="cut_matrix") + slack
            >= cp.Parameter(size.cuts, name="cut_bound"),
            slack >= 0,
        ]
    return cp.Problem(cp.Minimize(cost), constraints)
