"""Chooses which deputy takes which target."""

from collections.abc import Generator

import numpy as np

from guidance.planner.subproblems import Subproblems


def cheapest_assignment(problems: Subproblems) -> Generator[str, None, list[int]]:
    """For each deputy, whose target it takes, for the least delta-v without the keep-out."""
    from scipy.optimize import linear_sum_assignment

    targets_m = problems.transfer.target_roe_m
    costs_m_s = np.empty((len(targets_m),) * 2)
    for deputy, target in np.ndindex(costs_m_s.shape):
        demand_m = problems.linear_demand_m[deputy] + targets_m[target] - targets_m[deputy]
        costs_m_s[deputy, target] = problems.lower_bound(deputy, demand_m).cost_m_s
        yield f"pricing the targets for deputy {deputy + 1} of {len(targets_m)}"
    # A target out of reach costs more than all the others together. Ties keep the given order.
    total_m_s = np.nansum(costs_m_s)
    costs_m_s = np.nan_to_num(costs_m_s, nan=total_m_s + 1) * (1 - 1e-4 * np.eye(len(targets_m)))
    return linear_sum_assignment(costs_m_s)[1].tolist()
