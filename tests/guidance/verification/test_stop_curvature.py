"""The stop audit's bound on curvature, against Kepler's problem solved here in closed form.

A thrust f that stops at s moves a later position at the rate Φrv f. As dΦrv/ds = -Φrr, and f turns
with the chief at ω, the second derivative is what a change of state of (-f, ω ∧ f) leads to. That
is to first order in f. Units make the chief's axis, its mean motion and μ all one.
"""

import math

import numpy as np
import pytest

from guidance import _native

HORIZONS_ORBITS = (0.1, 1.0, 2.0, 50.0)
_PERIGEE_M = 6528e3
_IMAGINARY_STEP = 1e-30


def _eccentric_anomaly(mean, e):
    anomaly = mean + 0.85 * e * np.sign(np.sin(mean))
    for _ in range(8):
        anomaly -= (anomaly - e * np.sin(anomaly) - mean) / (1 - e * np.cos(anomaly))
    return anomaly


def _state(mean, e):
    anomaly, eta = _eccentric_anomaly(mean, e), math.sqrt(1 - e * e)
    c, s = math.cos(anomaly), math.sin(anomaly)
    return np.array([c - e, eta * s, 0.0]), np.array([-s, eta * c, 0.0]) / (1 - e * c)


def _changes(position, velocity, changes, swept):
    """[time, axis, change]: of position, at the times when this eccentric anomaly is swept."""
    r = position + 1j * _IMAGINARY_STEP * changes[:, :3]
    v = velocity + 1j * _IMAGINARY_STEP * changes[:, 3:]
    radius = np.sqrt((r * r).sum(axis=1))
    a = 1 / (2 / radius - (v * v).sum(axis=1))
    e_cos, e_sin, x = 1 - radius / a, (r * v).sum(axis=1) / np.sqrt(a), swept[:, None]
    times = a**1.5 * (x - e_cos * np.sin(x) + e_sin * (1 - np.cos(x)))
    # One step of Newton's method keeps the time as it was, exactly to first order.
    x = x - (times - times.real) / (a**1.5 * (1 - e_cos * np.cos(x) + e_sin * np.sin(x)))
    f, g = 1 - a / radius * (1 - np.cos(x)), times.real - a**1.5 * (x - np.sin(x))
    return (f[:, None] * r.T + g[:, None] * v.T).imag / _IMAGINARY_STEP


def worst_share(e, lead_m, horizon_orbits, stops=8, passes=32):
    """The true curvature over its bound, for the worst stop, later time and direction of thrust."""
    lead, horizon, worst = lead_m * (1 - e) / _PERIGEE_M, math.tau * horizon_orbits, 0.0
    for anomaly in np.linspace(-math.pi, math.pi, stops, endpoint=False):
        mean = anomaly - e * math.sin(anomaly)
        chief, deputy = _state(mean, e), _state(mean + lead, e)
        radius = math.hypot(*chief[0])
        turn = math.sqrt(1 - e * e) / radius**2 * np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 0]])
        # The secular terms are largest in the horizon's last orbit.
        first, start, end = _eccentric_anomaly(
            mean + lead + np.array([0.0, max(horizon - math.tau, 0.0), horizon]), e
        )
        swept = np.linspace(start, end, passes) - first
        maps = _changes(*deputy, np.hstack([-np.eye(3), turn]), swept)
        pace = max(math.sqrt(max(v @ v, (r @ r) ** -0.5) / (r @ r)) for r, v in (chief, deputy))
        spread = 0.003 + math.dist(deputy[0], chief[0]) / radius
        bound = _native.stop_curvature(e, spread, 1.0, pace, horizon)
        worst = max(worst, np.linalg.norm(maps, 2, axis=(1, 2)).max() / bound)
    return worst


def test_the_reference_gives_hills_seven_on_a_circle():
    bound = _native.stop_curvature(0.0, 0.003, 1.0, 1.0, math.tau)
    assert bound * worst_share(0.0, 0.0, 1.0, stops=1, passes=33) == pytest.approx(7.0)


@pytest.mark.parametrize("lead_m", [0.0, 1e6, -1e6])
@pytest.mark.parametrize("e", [0.0, 0.05, 0.3, 0.6, 0.85])
def test_stop_curvature_is_a_bound(e, lead_m):
    for horizon_orbits in HORIZONS_ORBITS:
        assert worst_share(e, lead_m, horizon_orbits) < 1.0, horizon_orbits
