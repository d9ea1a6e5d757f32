"""The paper's own linear model: a near-circular chief with J2's secular rates, in closed form."""

import math

import numpy as np

from guidance.arrays import Floats
from guidance.dynamics import orbit

_J2 = 1.08262668e-3


class PaperModel:
    def __init__(self, chief_mean: Floats) -> None:
        axis_m, self._latitude_rad, ex, ey, inclination_rad, _ = chief_mean.tolist()
        eta2, cos2 = 1 - ex**2 - ey**2, math.cos(inclination_rad) ** 2
        self._mean_motion = n = math.tau / orbit.period_s(chief_mean)
        kappa = 0.75 * _J2 * (orbit.EARTH_RADIUS_M / (axis_m * eta2)) ** 2 * n
        p, q, s = 3 * cos2 - 1, 5 * cos2 - 1, math.sin(2 * inclination_rad)
        self._latitude_rate, self._perigee_rate = n + kappa * (q + math.sqrt(eta2) * p), kappa * q
        # How δa and δix make δλ and δiy drift.
        self._shear = np.zeros((6, 6))
        self._shear[1, [0, 4]] = -1.5 * n - 7 * kappa * p, -7 * kappa * s
        self._shear[5, [0, 4]] = 3.5 * kappa * s, 2 * kappa * (1 - cos2)

    def transition(self, duration_s: float) -> Floats:
        """Φ: ROE after a coast, per unit of ROE before it."""
        c, s = _turn(self._perigee_rate * duration_s)
        result = np.eye(6) + self._shear * duration_s
        result[2:4, 2:4] = (c, -s), (s, c)
        return result

    def convolution(self, start_s: float, end_s: float) -> Floats:
        """Ψ: ROE at the end of a burn, per unit of constant RTN acceleration."""
        return self.transition(end_s) @ (self._integral(end_s) - self._integral(start_s))

    def position_map(self, time_s: float) -> Floats:
        """T: RTN position per unit of ROE."""
        c, s = _turn(self._latitude_rad + self._latitude_rate * time_s)
        return np.array([[1, 0, -c, -s, 0, 0], [0, 1, 2 * s, -2 * c, 0, 0], [0, 0, 0, 0, s, -c]])

    def _integral(self, t: float) -> Floats:
        """An antiderivative of Φ(-t) B(t)."""
        rate, anomaly_rate = self._latitude_rate, self._latitude_rate - self._perigee_rate
        c, s = _turn(self._latitude_rad + rate * t) / rate
        cm, sm = _turn(self._latitude_rad + anomaly_rate * t) / anomaly_rate
        steady = np.array(
            [
                [0, 2 * t, 0],
                [-2 * t, 0, 0],
                [-cm, 2 * sm, 0],
                [-sm, -2 * cm, 0],
                [0, 0, s],
                [0, 0, -c],
            ]
        )
        times_t = np.zeros((6, 3))
        times_t[0, 1], times_t[4, 2] = t * t, t * s + c / rate
        return (steady - self._shear @ times_t) / self._mean_motion


def _turn(angle_rad: float) -> Floats:
    return np.array([math.cos(angle_rad), math.sin(angle_rad)])
