"""The frames that receivers use. Each map takes a state, or its error, to inertial axes."""

import math

import numpy as np

from guidance.arrays import Floats
from guidance.dynamics import orbit
from guidance.dynamics.time_scales import EARTH_RATE_RAD_S

_ABOUT_Z = np.array([[0.0, -1.0, 0.0], [1.0, 0.0, 0.0], [0.0, 0.0, 0.0]])
_REVERSED = np.array([1.0, 1.0, 1.0, -1.0, -1.0, -1.0])


def from_turning_frame(axes: Floats, rate_rad_s: float) -> Floats:
    """For a frame with these axes as rows, which turns about its third."""
    result = np.zeros((6, 6))
    result[:3, :3] = result[3:, 3:] = axes.T
    result[3:, :3] = rate_rad_s * axes.T @ _ABOUT_Z
    return result


def from_earth_fixed(sidereal_angle_rad: float) -> Floats:
    """Polar motion, which is under an arcsecond and the same for every satellite, is left out."""
    c, s = math.cos(sidereal_angle_rad), math.sin(sidereal_angle_rad)
    axes = np.array([[c, s, 0.0], [-s, c, 0.0], [0.0, 0.0, 1.0]])
    return from_turning_frame(axes, EARTH_RATE_RAD_S)


def from_rtn(chief_state: Floats) -> Floats:
    """To the difference from the chief's state."""
    return from_turning_frame(orbit.rtn_axes(chief_state), rtn_rate_rad_s(chief_state))


def rtn_rate_rad_s(state: Floats) -> float:
    """h/r², as is usual: the slow turning of the orbit's plane is not counted."""
    return float(orbit.rtn_axes(state)[1] @ state[3:]) / math.hypot(*state[:3])


def coasted(state: Floats, duration_s: float) -> Floats:
    """One state after a time without thrust, which may be negative: J2 motion is reversible."""
    if duration_s < 0:
        return coasted(state * _REVERSED, -duration_s) * _REVERSED
    return orbit.coast(state[None], duration_s)[0] if duration_s else state
