"""Carries a state vector to another time, and says how far off that is likely to leave it."""

import math
from collections.abc import Callable
from functools import cache
from importlib.util import find_spec
from typing import Any

import numpy as np

from ground_tools.errors import InputError
from ground_tools.orbit_data.earth_orientation import SPIN_RAD_S
from ground_tools.orbit_data.frames import StartFrame
from ground_tools.orbit_data.instants import julian_tt
from guidance.arrays import Floats
from guidance.dynamics import orbit
from guidance.limits import NEAR_CIRCULAR_ECCENTRICITY

# Drag coefficient times area over mass, for a satellite whose file does not give them.
USUAL_BALLISTIC_M2_KG = 0.01
_GRAVITY_DEGREE = 70
_LOWEST_PERIGEE_M = orbit.EARTH_RADIUS_M + 100e3
# What each model leaves out. The rest of the Earth's field is given at the surface, and falls
# with the fourth power of the radius; the Sun's and Moon's tide rises with the radius.
_FIELD_PAST_J2_M_S2 = 2e-4
_TIDE_PER_S2 = 1e-13
_PAST_FULL_MODEL_M_S2 = 3e-7
# A middling atmosphere. Solar activity moves the true density by as much as the whole of it.
_DENSITY_KG_M3, _DENSITY_AT_M, _SCALE_HEIGHT_M = 1e-12, orbit.EARTH_RADIUS_M + 500e3, 60e3
# The share of the drag's error that two satellites flown side by side do not have in common.
_UNLIKE_DRAG = 0.1
# Over the longest carry, a day, these are under a minute apart, so none skips a perigee.
_PATH_POINTS = 1500


def has_full_model() -> bool:
    return find_spec("brahe") is not None


def check_can_fly(state: Floats) -> None:
    axis_m, _, ex, ey, _, _ = orbit.elements_from_state(state)
    if not (axis_m > 0 and math.hypot(ex, ey) < 0.9):
        raise InputError("its state is not that of a closed Earth orbit")
    if axis_m * (1 - math.hypot(ex, ey)) < _LOWEST_PERIGEE_M:
        raise InputError("its state is that of an orbit that meets the Earth")


def _both_ways(state: Floats, offsets_s: Floats, fly: Callable[[Floats], Floats]) -> Floats:
    """`fly` is given times that lead away from zero in one direction."""
    states = np.tile(state, (len(offsets_s), 1))
    for sign in (1, -1):
        if len(rows := np.flatnonzero(sign * offsets_s > 0)[::sign]):
            states[rows] = fly(offsets_s[rows])
    return states


def coasted(state: Floats, time_s: float, times_s: Floats) -> Floats:
    """From a state at one time, the states at rising times before and after it, by J2 alone."""

    def fly(offsets_s: Floats) -> Floats:
        # Going back in time is going forward with the velocity reversed.
        sense, spans_s = np.repeat([1, np.sign(offsets_s[0])], 3), np.abs(offsets_s)
        flown = orbit.propagate(
            state[None] * sense, [0, 0, spans_s[-1]], np.zeros((0, 1, 3)), spans_s
        )
        return flown[:, 0] * sense

    return _both_ways(state, times_s - time_s, fly)


@cache
def _gravity_model() -> Any:
    import brahe

    return brahe.GravityModel.from_model_type(brahe.GravityModelType.GGM05S)


def flown_in_full(
    state: Floats,
    time_s: float,
    times_s: Floats,
    start: StartFrame,
    ballistic_m2_kg: float = USUAL_BALLISTIC_M2_KG,
) -> Floats:
    """As `coasted`, with the Earth's field, Sun, Moon and drag. Times count from the start."""
    import brahe
    from scipy.integrate import solve_ivp

    epoch = brahe.Epoch.from_jd(sum(julian_tt(start.instant)), brahe.TimeSystem.TT)
    to_start = start.from_inertial("GCRF", start.instant)

    def rates(now_s: float, now: Floats) -> Floats:
        position, wind = now[:3].copy(), now[3:] + SPIN_RAD_S * np.array([now[1], -now[0], 0])
        sun = to_start @ brahe.sun_position(epoch + now_s)
        moon = to_start @ brahe.moon_position(epoch + now_s)
        field = brahe.accel_gravity_spherical_harmonics(
            position, start.to_turning(now_s), _gravity_model(), _GRAVITY_DEGREE, _GRAVITY_DEGREE
        )
        tides = _tide(position, sun, brahe.GM_SUN) + _tide(position, moon, brahe.GM_MOON)
        density_kg_m3 = brahe.density_harris_priester(position, sun)
        drag = -0.5 * density_kg_m3 * ballistic_m2_kg * math.hypot(*wind) * wind
        return np.concatenate([now[3:], field + tides + drag])

    def fly(offsets_s: Floats) -> Floats:
        span_s = (time_s, time_s + offsets_s[-1])
        flight = solve_ivp(rates, span_s, state, "DOP853", dense_output=True, rtol=1e-11, atol=1e-7)
        if not flight.success:
            raise InputError(f"its state cannot be propagated: {flight.message}")
        return flight.sol(time_s + offsets_s).T

    return _both_ways(state, times_s - time_s, fly)


def _tide(position: Floats, body: Floats, gm_m3_s2: float) -> Floats:
    towards = body - position
    return gm_m3_s2 * (towards / math.hypot(*towards) ** 3 - body / math.hypot(*body) ** 3)


def likely_error_m(
    chief_mean: Floats, offsets_s: tuple[float, float], ballistic_m2_kg: float, *, is_full: bool
) -> float:
    """In the relative elements of two satellites whose states are this long after the start.

    While both are flown they err alike, so it is mostly the gap between their epochs that counts.
    """
    axis_m, eccentricity = chief_mean[0], math.hypot(*chief_mean[2:4])
    rate_rad_s = math.tau / orbit.period_s(chief_mean)
    gap_s, span_s = abs(offsets_s[0] - offsets_s[1]), max(map(abs, offsets_s))
    radii_m = _radii_m(chief_mean, min(*offsets_s, 0.0), max(*offsets_s, 0.0))
    speeds_m_s = np.sqrt(orbit.MU_M3_S2 * (2 / radii_m - 1 / axis_m))
    periodic_m_s2 = np.full_like(radii_m, _PAST_FULL_MODEL_M_S2)
    if not is_full:
        periodic_m_s2 += _FIELD_PAST_J2_M_S2 * (orbit.EARTH_RADIUS_M / radii_m) ** 4
        periodic_m_s2 += _TIDE_PER_S2 * radii_m
    density_kg_m3 = _DENSITY_KG_M3 * np.exp((_DENSITY_AT_M - radii_m) / _SCALE_HEIGHT_M)
    drag_m_s2 = 0.5 * density_kg_m3 * ballistic_m2_kg * speeds_m_s**2
    # Elements per unit of delta-v: δa's is greatest at perigee, and the plane's at apogee.
    levers_s = np.maximum(2 * speeds_m_s / rate_rad_s, radii_m / math.sqrt(1 - eccentricity**2))
    levers_s /= axis_m * rate_rad_s
    # A periodic force stops adding to δa after about a radian. An error in δa then drifts δλ.
    acting_s = np.minimum(radii_m / speeds_m_s, min(gap_s, 1 / rate_rad_s))
    periodic_m = (levers_s * periodic_m_s2 * acting_s).max() * (1 + 0.5 * rate_rad_s * span_s)
    steady_m = (levers_s * drag_m_s2).mean() * max(gap_s, _UNLIKE_DRAG * span_s)
    return float(periodic_m + steady_m * (1 + 0.75 * rate_rad_s * span_s))


def _radii_m(mean: Floats, first_s: float, last_s: float) -> Floats:
    """Evenly in time. A near-circular orbit is taken for a circle."""
    if math.hypot(*mean[2:4]) <= NEAR_CIRCULAR_ECCENTRICITY:
        return mean[:1]
    path = np.tile(mean, (_PATH_POINTS, 1))
    path[:, 1] += math.tau * np.linspace(first_s, last_s, _PATH_POINTS) / orbit.period_s(mean)
    return np.linalg.norm(orbit.state_from_elements(path)[:, :3], axis=1)
