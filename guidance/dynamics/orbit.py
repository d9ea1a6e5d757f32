"""Orbit mathematics, in metres, seconds and radians.

A state is (x, y, z, vx, vy, vz), about the true-of-date equator. Elements are
(a, u, ex, ey, i, Ω), with u = ω + M and (ex, ey) = e (cos ω, sin ω). ROE are
a (δa, δλ, δex, δey, δix, δiy). The conversions take one row of six, or any stack of rows.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from guidance import _native
from guidance.arrays import Floats
from guidance.limits import NEAR_CIRCULAR_ECCENTRICITY

EARTH_RADIUS_M = _native.EARTH_RADIUS_M
MU_M3_S2 = _native.MU_M3_S2

state_from_elements = _native.state_from_elements
elements_from_state = _native.elements_from_state
Manoeuvre = _native.Manoeuvre
sample_flight = _native.sample_flight
# The least distance between any two states, and which they are, in order.
closest_pair = _native.closest_pair

# A formation's frame converts between its states and its mean elements. All but an equatorial
# formation have the true equator's. See roe_frame.hpp.
RoeFrame = _native.RoeFrame
EQUATOR = RoeFrame()


def period_s(elements: Floats) -> float:
    axis_m = float(elements[0])
    return math.tau / math.sqrt(MU_M3_S2 / (axis_m * axis_m * axis_m))


def is_near_circular(elements: Floats) -> bool:
    # Rounded, as a mean eccentricity is not quite the osculating one that may have been stated.
    return round(math.hypot(elements[2], elements[3]), 2) <= NEAR_CIRCULAR_ECCENTRICITY


def rtn_axes(state: Floats) -> Floats:
    """Rows: the radial, transversal and normal unit vectors. Plain floats are quicker here."""
    x, y, z, u, v, w = state.tolist()
    hx, hy, hz = y * w - z * v, z * u - x * w, x * v - y * u
    radius, momentum = math.hypot(x, y, z), math.hypot(hx, hy, hz)
    x, y, z, hx, hy, hz = (
        x / radius,
        y / radius,
        z / radius,
        hx / momentum,
        hy / momentum,
        hz / momentum,
    )
    return np.array([[x, y, z], [hy * z - hz * y, hz * x - hx * z, hx * y - hy * x], [hx, hy, hz]])


def relative_positions(states: Floats) -> Floats:
    """Each deputy's position in the chief's RTN frame."""
    return (states[1:, :3] - states[0, :3]) @ rtn_axes(states[0]).T


def propagate(
    states: Floats, switch_times_s: ArrayLike, acceleration_rtn_m_s2: ArrayLike, times_s: ArrayLike
) -> Floats:
    """Fly nonlinear J2, giving [time, body, state] at sorted times, which may pass the end."""
    no_drag = np.zeros(len(states) - 1)
    return sample_flight(Manoeuvre(states, switch_times_s, acceleration_rtn_m_s2, no_drag), times_s)


def coast(states: Floats, duration_s: float) -> Floats:
    """The states after a time without thrust."""
    no_thrust = np.zeros((len(states) - 1, 1, 3))
    return propagate(states, [0.0, 0.0, duration_s], no_thrust, [duration_s])[0]


def closest_in_drift_m(states: Floats, duration_s: float) -> float:
    """A lower bound on the distance of the closest pair, over a time without thrust."""
    no_thrust = np.zeros((len(states) - 1, 1, 3))
    drift = Manoeuvre(states, [0.0, 0.0, duration_s], no_thrust, np.zeros(len(no_thrust)))
    return closest_in_flight(drift)[0]


def closest_in_flight(manoeuvre: Manoeuvre) -> tuple[float, float]:
    """A lower bound on the distance of the closest pair, and its time."""
    return _native.audit_flight(manoeuvre, ())[1:3]


class WorstStop(NamedTuple):
    """`distance_m` is a lower bound. The chief is body 0."""

    distance_m: float
    body: int
    other_body: int
    both_stop: bool
    stop_s: float
    pass_s: float


def worst_stop(
    manoeuvre: Manoeuvre,
    horizon_s: float,
    *,
    others_fly_on: bool = False,
    all_stop: bool = False,
    last_stop_s: float = math.inf,
    enough_m: float = math.inf,
    passive_bodies: tuple[int, ...] = (),
) -> WorstStop:
    """The closest pass of the chief, and of others if asked, over every instant of a stop.

    With `enough_m`, it is quicker, and gives no more than that.
    """
    return WorstStop(
        *_native.audit_stops(
            manoeuvre, horizon_s, others_fly_on, all_stop, last_stop_s, enough_m, passive_bodies
        )
    )
