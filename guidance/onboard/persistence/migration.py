"""Brings an older checkpoint's content up to the newest format."""

from typing import Any

import numpy as np

from guidance.onboard import tuning


def from_format_1(old: dict[str, Any]) -> dict[str, Any]:
    """Format 1 has no drag, one plan, one time for all fixes, and burns as expected to come."""
    task, estimate, deputies = old["task"], old["estimate"], len(old["thrusters"])
    covariance = np.pad(np.array(estimate["covariance"], dtype=float), ((0, 0), (0, 1), (0, 1)))
    covariance[:, -1, -1] = tuning.DRAG_PRIOR_M_S2**2
    return {
        "mission": old["mission"],
        "task": {
            **task,
            "to_target": task["thrust"],
            "allowance_s": 0.0,
            "hold": None,
            "passive_margin_m": 0.0,
            "passive_stretch": 1.0,
        },
        "estimate": {
            **estimate,
            "state": [[*row, 0.0] for row in estimate["state"]],
            "covariance": covariance,
            "healthy_covariance": None,
            "spent_m_s": [0.0] * deputies,
            "last_fix_s": [estimate["time_s"] if estimate["has_navigation"] else None] * deputies,
        },
        "thrusters": list(map(_thruster, old["thrusters"])),
        "burns": [_burn(*burn) for burn in old["burns"]],
    }


def _thruster(old: dict[str, Any]) -> dict[str, Any]:
    suspected = old["suspect_efficiency"]
    return {
        **old,
        "may_be_dead": suspected is not None and suspected < old["efficiency"],
        "misses": suspected is not None and suspected < tuning.DEAD_EFFICIENCY,
        "lost_commands": 0,
    }


def _burn(
    number: int, start_s: float, end_s: float, expected: Any, efficiency: list[float]
) -> list[Any]:
    commanded = [
        [value / (share or 1.0) for value in row]
        for row, share in zip(expected, efficiency, strict=True)
    ]
    return [number, [[start_s, end_s]] * len(commanded), commanded, efficiency]
