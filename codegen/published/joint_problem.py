"""The paper's Problems 2 to 5, stated once for CVXPY's solvers and for CVXPYgen.

The variables are the paper's: every state y, every ū = a u (in coasts too), and every Γ.
Only the cost's constant factor differs. With the paper's 1/a, ECOS takes up to 100 iterations
and ends inaccurate; with coefficients of order one it takes about 15.
"""

from collections.abc import Mapping
from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from codegen.polyhedron import scaled_faces, unscaled_faces
from codegen.published.joint_data import TRANSITION_PATTERN, JointShape


def joint_problem(shape: JointShape, data: Mapping[str, Any]) -> cp.Problem:
    """`data` is as from `joint_data`, with arrays or CVXPY parameters for values."""
    deputies, arcs = shape.deputies, 2 * shape.burns
    states = cp.Variable(deputies * (arcs + 1) * 6, name="states")
    controls = cp.Variable(deputies * arcs * 3, name="controls")
    state_at = np.arange(states.size).reshape(deputies, arcs + 1, 6)
    control_at = np.arange(controls.size).reshape(deputies, arcs, 3)

    constraints = [
        states[state_at[:, 0].ravel()] == data["initial"],
        states[state_at[:, -1].ravel()] == data["target"],
        states[state_at[:, 1:].ravel()]
        == _apply(data["transitions"], TRANSITION_PATTERN, states, state_at[:, :-1])
        + _apply(data["convolutions"], np.ones((6, 3), bool), controls, control_at),
        controls[control_at[:, 1::2].ravel()] == 0,
    ]
    burns = cp.reshape(controls[control_at[:, ::2].ravel()], (3, deputies * shape.burns), order="F")
    weights = data["weights"][np.tile(np.arange(shape.burns), deputies)]
    limits = data["limits"][np.repeat(np.arange(deputies), shape.burns)]
    cost, thrust_limits = _cost_and_limits(shape, burns, weights, limits)
    constraints += thrust_limits
    if "cut_rows" in data:
        constraints.append(_along_sight(data["cut_rows"], states, state_at) >= data["keep_out"])
    return cp.Problem(cp.Minimize(cost), constraints)


def _cost_and_limits(
    shape: JointShape, burns: Any, weights: Any, limits: Any
) -> tuple[Any, list[Any]]:
    if shape.formulation == "qcqp":
        scale = np.tile(weights / limits.max(), (3, 1))
        throttle = cp.multiply(np.tile(1 / limits, (3, 1)), burns)
        cost = cp.sum(cp.square(cp.multiply(scale, burns)))
        return cost, [cp.sum(cp.square(throttle), axis=0) <= 1]
    gamma = cp.Variable(burns.shape[1], name="gamma")
    if shape.formulation == "socp":
        return weights @ gamma, [cp.SOC(gamma, burns, axis=0), gamma <= limits]
    faces = (scaled_faces if shape.formulation == "lp" else unscaled_faces)(shape.directions)
    return weights @ gamma, [*(face @ burns <= gamma for face in faces), gamma <= limits]


def _sum_into(rows: Any, terms: Any) -> Any:
    rows = np.ravel(rows)
    return sparse.csr_array((np.ones(rows.size), (rows, np.arange(rows.size)))) @ terms


def _apply(values: Any, pattern: Any, variable: Any, index: Any) -> Any:
    """One small matrix for each arc, times that arc's part of the variable, for every deputy."""
    deputies, arcs, _ = index.shape
    rows, columns = np.nonzero(pattern)
    terms = cp.multiply(
        values[np.tile(np.arange(arcs * len(rows)), deputies)],
        variable[index[..., columns].ravel()],
    )
    return _sum_into(6 * np.arange(deputies * arcs)[:, None] + rows, terms)


def _along_sight(cut_rows: Any, states: Any, state_at: Any) -> Any:
    """Each pair's offset along its predicted line of sight, deputy pairs included."""
    first, second = np.triu_indices(len(state_at) + 1, 1)
    # The chief's state is an extra entry that is always zero.
    body_at = np.concatenate([np.full_like(state_at[:1], states.size), state_at])[:, :-1]
    select = sparse.eye_array(states.size + 1, states.size, format="csr")
    gaps = (select[body_at[second].ravel()] - select[body_at[first].ravel()]) @ states
    return _sum_into(np.arange(gaps.size) // 6, cp.multiply(cut_rows, gaps))
