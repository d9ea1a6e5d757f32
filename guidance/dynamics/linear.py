"""Linear ROE dynamics, for any orbit. Times count from the epoch of the chief's mean elements."""

import math

import numpy as np
from numpy.typing import ArrayLike

from guidance import _native
from guidance.arrays import Floats
from guidance.dynamics.orbit import EQUATOR, RoeFrame

# Deputies share a model while their RTN frames differ by about this much, which then changes the
# effect of thrust by no more than J2's short-period terms do.
_SHARED_WITHIN_RAD = 0.006
# A share of the chief's axis. No deputy drifts faster, however little time it has to arrive.
_FASTEST_DRIFT = 0.01


class LinearModel:
    """About the orbit that has `reference_roe_m` at time zero; by default, about the chief's.

    Thrust and positions are in the chief's RTN frame, wherever the reference is.
    """

    def __init__(
        self,
        chief_mean: ArrayLike,
        frame: RoeFrame = EQUATOR,
        reference_roe_m: ArrayLike | None = None,
    ) -> None:
        self.native = _native.LinearModel(chief_mean, frame, reference_roe_m)
        self.mean_motion_rad_s = self.native.mean_motion_rad_s
        self.orbit_s = math.tau / self.mean_motion_rad_s

    @property
    def perigee_speed(self) -> float:
        """The chief's, over its speed on a circular orbit of the same period."""
        return math.sqrt((1 + self.native.eccentricity) / (1 - self.native.eccentricity))

    def pace_rad_s(self, time_s: float) -> float:
        """How fast gravity changes along the chief's path: the mean motion, if that is a circle."""
        return self.native.pace_rad_s(time_s)

    def paced_times_s(self, start_s: float, end_s: float, per_revolution: int) -> Floats:
        """From the start to the end, closer together where the pace is quicker."""
        return self.native.paced_times_s(start_s, end_s, math.tau / per_revolution)

    def transition(self, to_s: float, from_s: float = 0.0) -> Floats:
        """Φ: the change of ROE at one time, per unit of change at another."""
        return self.native.transition(to_s, from_s)

    def burn_effects(self, spans_s: ArrayLike, end_s: float) -> Floats:
        """ROE at the end per unit of acceleration: 6 rows, and 3 columns for each span."""
        return self.native.burn_effects(spans_s, end_s)

    def impulse_effects(self, times_s: Floats, end_s: float) -> Floats:
        """ROE at the end per unit of delta-v: 6 rows, and 3 columns for each time."""
        return self.native.impulse_effects(times_s, end_s)

    def drag_effect(self, duration_s: float) -> Floats:
        """ROE after this long, per unit of steady transversal acceleration."""
        return self.burn_effects([(0.0, duration_s)], duration_s)[:, 1]

    def position_map(self, time_s: float) -> Floats:
        """T: RTN position per unit of ROE."""
        return self.native.position_map(time_s)


class DeputyModels:
    """For each deputy, a model about an orbit that drifts from its start to its target."""

    def __init__(
        self, chief_mean: Floats, frame: RoeFrame, start_m: Floats, end_m: Floats, duration_s: float
    ) -> None:
        chiefs, axis_m = LinearModel(chief_mean, frame), float(chief_mean[0])
        near_m = (
            _SHARED_WITHIN_RAD * axis_m * (1 - chiefs.native.eccentricity) / chiefs.perigee_speed
        )
        ends_m = np.concatenate([start_m, end_m], axis=1)
        # The largest of each element.
        self.extent_m: list[float] = np.abs(ends_m).reshape(-1, 6).max(axis=0).tolist()
        self._distinct, self._index = [chiefs], [0] * len(ends_m)
        if max(self.extent_m) > near_m:
            cells, index = np.unique(
                np.round(ends_m / (2 * near_m)) + 0.0, axis=0, return_inverse=True
            )
            self._distinct, self._index = [], index.ravel().tolist()
            for number, cell in enumerate(cells):
                start, end = ends_m[index.ravel() == number].mean(axis=0).reshape(2, 6)
                reference_m, most_m = (start + end) / 2, _FASTEST_DRIFT * axis_m
                drift_m = (start[1] - end[1]) / (1.5 * chiefs.mean_motion_rad_s * duration_s)
                reference_m[:2] = min(max(drift_m, -most_m), most_m), start[1]
                own = LinearModel(chief_mean, frame, reference_m) if cell.any() else chiefs
                self._distinct.append(own)
        self.native = _native.DeputyModels([model.native for model in self._distinct], self._index)

    def __getitem__(self, deputy: int) -> LinearModel:
        return self._distinct[self._index[deputy]]
