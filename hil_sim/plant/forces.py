"""The plants' force models. They share no code with the planner's propagator."""

import math
from datetime import UTC, datetime
from functools import cache, partial

import numpy as np

from guidance.arrays import Floats
from guidance.installation import require_extra
from hil_sim import _plant
from hil_sim.plant.sky import SPIN_RAD_S, sidereal_angle_rad, sun_and_moon_m

DEFAULT_EPOCH = datetime(2026, 1, 1, tzinfo=UTC)
GRAVITY_DEGREE = 20
# The usual values. They turn a ballistic coefficient into the area that sunlight pushes on.
DRAG_COEFFICIENT, REFLECTIVITY = 2.2, 1.3
# Every row of Harris and Priester's table is at one of these heights.
_AIR_HEIGHTS_M = np.linspace(100e3, 1000e3, 91)
_BULGE_LAG_RAD = math.radians(30)

j2_forces = _plant.J2Forces()


def full_forces(epoch: datetime | None, ballistic_m2_kg: Floats) -> _plant.Forces:
    """20x20 gravity, Harris-Priester drag, the Sun, the Moon and radiation pressure.

    Their data are brahe's, and need no download.
    """
    require_extra("full", "The full plant", "brahe")
    epoch = epoch or DEFAULT_EPOCH
    return _plant.FullForces(
        _geopotential(),
        _atmosphere(),
        partial(sun_and_moon_m, epoch),
        sidereal_angle_rad(epoch),
        SPIN_RAD_S,
        np.outer(ballistic_m2_kg, (1.0, REFLECTIVITY / DRAG_COEFFICIENT)),
    )


def jgm3() -> tuple[float, float, list[list[float]], list[list[float]]]:
    """Its gravitational parameter and radius, then its normalised cosine and sine coefficients."""
    import brahe

    model = brahe.GravityModel.from_model_type(brahe.GravityModelType.JGM3)
    cosines, sines = (
        [[get(n, m) for m in range(n + 1)] for n in range(GRAVITY_DEGREE + 1)]
        for get in (model.get_c, model.get_s)
    )
    return model.gm, model.radius, cosines, sines


@cache
def _geopotential() -> _plant.Geopotential:
    return _plant.Geopotential(*jgm3())


@cache
def _atmosphere() -> _plant.Atmosphere:
    """brahe does not expose its table, so it is read off under the bulge and opposite it."""
    import brahe

    lowest_m, highest_m = _AIR_HEIGHTS_M[[0, -1]]
    # At the very ends, brahe gives zero.
    radii_m = brahe.WGS84_A + _AIR_HEIGHTS_M.clip(lowest_m + 1e-4, highest_m - 1e-4)
    sun_m = np.array([brahe.AU, 0.0, 0.0])
    bulge = np.array([math.cos(_BULGE_LAG_RAD), math.sin(_BULGE_LAG_RAD), 0.0])
    least, most = (
        [brahe.density_harris_priester(side * radius_m * bulge, sun_m) for radius_m in radii_m]
        for side in (-1, 1)
    )
    return _plant.Atmosphere(lowest_m, highest_m, least, most, _BULGE_LAG_RAD)
