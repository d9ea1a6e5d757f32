"""The six terminal equalities, conditioned for a solver."""

import math

import numpy as np

from guidance.arrays import Floats
from guidance.planner import tuning


class TerminalRows:
    """`effects @ thrust = demand`, restated as `rows @ thrust = whitening @ demand`.

    The new rows are orthogonal, with entries of order one; δλ is otherwise hundreds of times
    the rest. A direction that no burn can move, as with a single burn, gets a zero row.
    """

    def __init__(self, effects: Floats) -> None:
        left, strengths, _ = np.linalg.svd(effects, full_matrices=False)
        rank = int(np.count_nonzero(strengths > tuning.RANK_TOLERANCE * strengths[0]))
        self._movable = left[:, :rank]
        self.whitening = np.zeros((6, 6))
        self.whitening[:rank] = (
            self._movable * math.sqrt(effects.shape[1] / 3) / strengths[:rank]
        ).T
        self.rows = self.whitening @ effects

    def immovable_m(self, demand_m: Floats) -> float:
        """The largest element of the part of a demand that the zero rows leave out."""
        return float(np.abs(demand_m - self._movable @ (demand_m @ self._movable)).max())
