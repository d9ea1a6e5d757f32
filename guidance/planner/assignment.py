"""Chooses which deputy takes which target."""

from collections.abc import Generator

import numpy as np

from guidance.planner.subproblems import Subproblems
from guidance.planner.threads import Steps, for_each


def cheapest_assignment(problems: Subproblems) -> Generator[str, None, list[int]]:
    """For each deputy, whose target it takes, for the least delta-v without the keep-out."""
    from scipy.optimize import linear_sum_assignment

    targets_m = problems.transfer.target_roe_m

    def prices_m_s(deputy: int) -> Steps[list[float]]:
        demands_m = problems.linear_demand_m[deputy] + targets_m - targets_m[deputy]
        prices = []
        for demand_m in demands_m:
            prices.append(problems.lower_bound(deputy, demand_m).cost_m_s)
            yield f"pricing the targets for deputy {deputy + 1} of {len(targets_m)}"
        return prices

    rows = yield from for_each(range(len(targets_m)), prices_m_s, problems.effort.threads)
    costs_m_s = np.array(rows)
    # A target out of reach costs more than all the others together. Ties keep the given order.
    total_m_s = np.nansum(costs_m_s)
    costs_m_s = np.nan_to_num(costs_m_s, nan=total_m_s + 1) * (1 - 1e-4 * np.eye(len(targets_m)))
    return linear_sum_assignment(costs_m_s)[1].tolist()
