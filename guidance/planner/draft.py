"""A plan in the making: everyone's thrust, and the tracks that follow from it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from guidance import _native
from guidance.arrays import Floats
from guidance.planner.subproblems import Cuts, Subproblems

# Records of time_s, other, distance_m, aim_m and direction: `Encounter` in tracks.hpp.
Encounters = NDArray[Any]

# A trim guards the approaches nearer than this many aims.
_TRIM_WATCH = 1.2


class Intrusion(NamedTuple):
    """How far a deputy's close approaches fall short of the aim. Zero if all are clear."""

    total_m: float
    deepest_m: float


class Draft:
    """Deputies count from 0 here; the native tracks count them from 1, after the chief."""

    def __init__(self, problems: Subproblems, thrust: Floats) -> None:
        transfer = problems.transfer
        self.problems = problems
        self.thrust = thrust.copy()
        self.deputies = range(len(thrust))
        self.aim_m = transfer.keep_out_m + transfer.margin_m
        self.demand_m = problems.linear_demand_m
        self._mean_motion = transfer.model.mean_motion_rad_s
        self._durations_s = transfer.burn_durations_s
        self._tracks = _native.Tracks(
            transfer.chief_mean,
            transfer.initial_states,
            transfer.switch_times_s,
            thrust,
            transfer.keep_out_m,
            transfer.margin_m,
        )

    def fly(self) -> Floats:
        """Fly nonlinear J2, shift the tracks and demands by what it shows, and give the miss."""
        miss_m = self.problems.transfer.target_roe_m - self._tracks.fly()
        self.demand_m = self.thrust.reshape(len(miss_m), -1) @ self.problems.effects.T + miss_m
        return miss_m

    def set_thrust(self, deputy: int, thrust: Floats) -> None:
        self.thrust[deputy] = thrust
        self._tracks.set_thrust(deputy + 1, thrust)

    def cost_m(self, thrust: Floats) -> float:
        """One deputy's delta-v over the mean motion, which makes it comparable to a distance."""
        return float(np.sqrt((thrust * thrust).sum(axis=1)) @ self._durations_s) / self._mean_motion

    def intrusion(self, deputy: int) -> Intrusion:
        return Intrusion(*self._tracks.intrusion_m(deputy + 1))

    def is_clear(self) -> bool:
        return all(self.intrusion(deputy).total_m == 0 for deputy in self.deputies)

    def close_approaches(self, deputy: int, within_m: float) -> Encounters:
        """Local minima of distance to anyone, nearest first."""
        found = self._tracks.close_approaches(deputy + 1, within_m)
        return found[found["distance_m"].argsort(kind="stable")]

    def cuts(self, deputy: int, encounters: Encounters, penalty: float) -> Cuts:
        return Cuts(*self._tracks.cuts(deputy + 1, encounters), penalty)

    def trim(self, deputy: int, allowance_m: float, *, keep_clear: bool) -> bool:
        """Meet the demand, and the keep-out if asked, by a small change that costs little."""
        before = self.thrust[deputy]
        settled, thrust = self._tracks.trim(
            deputy + 1,
            self.problems.effects,
            self.demand_m[deputy],
            self.problems.max_acceleration_m_s2[deputy],
            _TRIM_WATCH * self.aim_m if keep_clear else 0.0,
        )
        if settled and self.cost_m(thrust) - self.cost_m(before) <= allowance_m:
            self.thrust[deputy] = thrust
            return True
        self._tracks.set_thrust(deputy + 1, before)
        return False
