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

EARTH_RADIUS_M = _native.EARTH_RADIUS_M
MU_M3_S2 = _native.MU_M3_S2

state_from_elements = _native.state_from_elements
elements_from_state = _native.elements_from_state
osculating_from_mean = _native.osculating_from_mean
mean_from_osculating = _native.mean_from_osculating
roe_from_elements = _native.roe_from_elements
elements_from_roe = _native.elements_from_roe
Manoeuvre = _native.Manoeuvre
sample_flight = _native.sample_flight


def formation_states(chief_mean: Floats, roe_m: ArrayLike) -> Floats:
    """States of the chief, then of each deputy, from mean elements and mean ROE."""
    mean = np.concatenate([chief_mean[None], elements_from_roe(chief_mean, roe_m)])
    return state_from_elements(osculating_from_mean(mean))


def mean_formation(states: Floats) -> tuple[Floats, Floats]:
    """The inverse of `formation_states`: the chief's mean elements, and the deputies' mean ROE."""
    mean = mean_from_osculating(elements_from_state(states))
    return mean[0], roe_from_elements(mean[0], mean[1:])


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


class LinearModel:
    """Linear ROE dynamics. Times count from the epoch of the chief's mean elements."""

    def __init__(self, chief_mean: ArrayLike) -> None:
        self._model = _native.LinearModel(chief_mean)
        self.mean_motion_rad_s = self._model.mean_motion_rad_s
        self.orbit_s = math.tau / self.mean_motion_rad_s

    def transition(self, duration_s: float) -> Floats:
        """Φ: ROE after a coast, per unit of ROE before it."""
        return self._model.drift(np.eye(6), duration_s).T

    def convolution(self, start_s: float, end_s: float) -> Floats:
        """Ψ: ROE at the end of a burn, per unit of constant RTN acceleration."""
        return self.burn_effects(np.array([start_s, end_s, end_s]))

    def impulse_effects(self, times_s: Floats, end_s: float) -> Floats:
        """ROE at the end per unit of RTN delta-v: 6 rows, and 3 columns for each time."""
        one_second_burns_s = times_s[:, None] + (-0.5, 0.5)
        return self.burn_effects(np.append(one_second_burns_s, end_s))

    def drag_effect(self, duration_s: float) -> Floats:
        """ROE after this long, per unit of steady transversal acceleration."""
        return self.convolution(0.0, duration_s)[:, 1]

    def position_map(self, time_s: float) -> Floats:
        """T: RTN position per unit of ROE."""
        return self._model.position_columns(time_s).T

    def burn_effects(self, switch_times_s: Floats) -> Floats:
        """Final ROE per unit of acceleration: 6 rows, and 3 columns for each burn."""
        integrals = self._model.thrust_integral(switch_times_s)
        per_burn = (integrals[1::2] - integrals[:-1:2]).transpose(1, 0, 2).reshape(6, -1)
        return self.transition(switch_times_s[-1]) @ per_burn
