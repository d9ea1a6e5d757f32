"""The plants' force models. They share no code with the planner's propagator."""

import math
from collections.abc import Callable
from datetime import UTC, datetime

import numpy as np

from guidance.arrays import Floats
from guidance.installation import require_extra

# From a time and everyone's states, to everyone's accelerations.
Forces = Callable[[float, Floats], Floats]

_MU_M3_S2, _RADIUS_M, _J2 = 3.986004418e14, 6378137.0, 1.08262668e-3
_J2_AXES = np.array([1.0, 1.0, 3.0])
_SPIN_RAD_S = 7.292115146706979e-5
_J2000 = datetime(2000, 1, 1, 12, tzinfo=UTC)
_ROTATION_AT_J2000_RAD = math.tau * 0.7790572732640
DEFAULT_EPOCH = datetime(2026, 1, 1, tzinfo=UTC)
GRAVITY_DEGREE = 20
_SUN_UPDATE_S = 86_400.0


def j2_forces(_: float, states: Floats) -> Floats:
    positions = states[:, :3]
    squares = positions * positions
    inverse2 = 1 / (squares @ np.ones((3, 1)))
    oblate = (1.5 * _J2 * _RADIUS_M**2) * inverse2 * (_J2_AXES - 5 * squares[:, 2:] * inverse2)
    return positions * (1 + oblate) * (-_MU_M3_S2 * inverse2**1.5)


class FullForces:
    """brahe's 20x20 gravity and Harris-Priester density, which need no downloaded data.

    The Earth turns about our true-of-date z axis, so that J2 acts about the right pole.
    """

    def __init__(self, epoch: datetime | None, ballistic_m2_kg: Floats) -> None:
        require_extra("full", "The full plant", "brahe")
        import brahe

        epoch = epoch or DEFAULT_EPOCH
        self._brahe = brahe
        self._ballistic_m2_kg = ballistic_m2_kg
        self._gravity = brahe.GravityModel.from_model_type(brahe.GravityModelType.JGM3)
        since_j2000_s = (epoch - _J2000).total_seconds()
        self._rotation_rad = _ROTATION_AT_J2000_RAD + _SPIN_RAD_S * since_j2000_s
        self._julian_date = 2451545.0 + since_j2000_s / 86_400
        self._sun_day, self._sun = math.nan, np.zeros(3)

    def __call__(self, time_s: float, states: Floats) -> Floats:
        brahe, angle_rad = self._brahe, self._rotation_rad + _SPIN_RAD_S * time_s
        c, s = math.cos(angle_rad), math.sin(angle_rad)
        to_earth = np.array([[c, s, 0.0], [-s, c, 0.0], [0.0, 0.0, 1.0]])
        positions, sun = np.ascontiguousarray(states[:, :3]), self._sun_at(time_s)
        gravity = np.array(
            [
                brahe.accel_gravity_spherical_harmonics(
                    r, to_earth, self._gravity, GRAVITY_DEGREE, GRAVITY_DEGREE
                )
                for r in positions
            ]
        )
        density = np.array([brahe.density_harris_priester(r, sun) for r in positions])
        wind = states[:, 3:] - positions[:, [1, 0, 2]] * (-_SPIN_RAD_S, _SPIN_RAD_S, 0.0)
        speed = np.sqrt((wind * wind).sum(axis=1))
        return gravity - (0.5 * density * self._ballistic_m2_kg * speed)[:, None] * wind

    def _sun_at(self, time_s: float) -> Floats:
        """It only places the atmosphere's bulge, so once a day is enough."""
        day = max(time_s, 0.0) // _SUN_UPDATE_S
        if day != self._sun_day:
            when = self._brahe.Epoch.from_jd(
                self._julian_date + day + 0.5, self._brahe.TimeSystem.TT
            )
            self._sun_day, self._sun = day, self._brahe.sun_position(when)
        return self._sun
