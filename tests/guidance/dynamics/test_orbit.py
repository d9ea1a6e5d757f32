import math

import numpy as np
import pytest
from scipy.integrate import quad_vec
from scipy.linalg import expm

from benchmarks import reference
from guidance.dynamics import orbit
from tests.support import example_plan, flown

CHIEFS = [
    np.array([7.0e6, u, e * math.cos(w), e * math.sin(w), math.radians(i), raan])
    for u, e, w, i, raan in [
        (0.3, 0.001, 1.0, 98.0, 0.5),
        (math.pi, 0.0, 0.0, 63.4349, math.pi),
        (-math.pi, 0.02, math.pi, 150.0, -math.pi),
        (5.5, 0.05, 0.0, 10.0, 0.0),
    ]
]
every_chief = pytest.mark.parametrize("chief", CHIEFS)


def as_classical(elements):
    a, u, ex, ey, i, raan = elements
    w = math.atan2(ey, ex)
    return np.array([a, math.hypot(ex, ey), i, raan, w, u - w])


def differential_model(chief):
    """A and B(t), written out from their definitions."""
    a, u0, ex, ey, i, _ = chief
    n, eta = math.sqrt(reference.MU / a**3), math.sqrt(1 - ex**2 - ey**2)
    kappa = 0.75 * reference.J2 * (reference.RADIUS / a) ** 2 * n / eta**4
    p, q, s = 3 * math.cos(i) ** 2 - 1, 5 * math.cos(i) ** 2 - 1, math.sin(2 * i)
    drift = np.zeros((6, 6))
    drift[1, 0], drift[1, 4] = -1.5 * n - 7 * kappa * p, -7 * kappa * s
    drift[2, 3], drift[3, 2] = -kappa * q, kappa * q
    drift[5, 0], drift[5, 4] = 3.5 * kappa * s, 2 * kappa * math.sin(i) ** 2

    def control(t):
        u = u0 + (n + kappa * (q + eta * p)) * t
        c, s = math.cos(u), math.sin(u)
        rows = [[0, 2, 0], [-2, 0, 0], [s, 2 * c, 0], [-c, 2 * s, 0], [0, 0, c], [0, 0, s]]
        return np.array(rows) / n

    return drift, control


@every_chief
def test_states_match_the_perifocal_construction_and_invert(chief):
    state = orbit.state_from_elements(chief)
    np.testing.assert_allclose(state, reference.cartesian(as_classical(chief)), rtol=0, atol=1e-6)
    assert np.abs(orbit.roe_from_elements(chief, orbit.elements_from_state(state))).max() < 1e-6


@every_chief
def test_roe_survive_a_round_trip_across_angle_wraps(chief):
    roe_m = np.random.default_rng(0).uniform(-2e4, 2e4, (50, 6))
    np.testing.assert_allclose(
        orbit.mean_formation(orbit.formation_states(chief, roe_m))[1], roe_m, atol=1e-4
    )


@every_chief
def test_mean_roe_have_no_short_period_motion(chief):
    """Osculating ROE swing by about a metre here; the map must take out all but millimetres."""
    states = orbit.formation_states(chief, [[0, 300, 400, -300, 200, 300]])
    times_s = np.linspace(0, 6000, 60)
    flight = orbit.propagate(states, [0, 1, 6000], np.zeros((1, 1, 3)), times_s)
    history_m = np.array([orbit.mean_formation(states)[1][0] for states in flight])
    trend_m = np.polynomial.polynomial.polyval(
        times_s, np.polynomial.polynomial.polyfit(times_s, history_m, 2)
    )
    assert np.abs(history_m - trend_m.T).max() < 0.02


def test_mean_elements_match_gmat():
    """GMAT's Brouwer short-period figures, from the tests of open-space-toolkit-astrodynamics
    (Apache-2.0). A first-order map lands about 3 m from them.
    """
    position_m = [6596065.624114551, 2282234.953292401, -18030.93992064121]
    velocity_m_s = [345.4716519563907, -967.0404288726759, 7488.686029827369]
    a_e_i = [6973743.736075629, 0.001202049190851806, 1.7071571281899047]
    node_perigee_anomaly = [0.3327524364104959, 1.568634993642334, 4.7143446820819745]
    mean = orbit.mean_from_osculating(orbit.elements_from_state(position_m + velocity_m_s))
    gap = orbit.state_from_elements(mean) - reference.cartesian(
        np.array(a_e_i + node_perigee_anomaly)
    )
    assert np.linalg.norm(gap[:3]) < 10


@every_chief
def test_transition_and_convolution_match_quadrature(chief):
    model, (drift, control) = orbit.LinearModel(chief), differential_model(chief)
    np.testing.assert_allclose(model.transition(4e4), expm(drift * 4e4), atol=1e-11)
    for start_s, end_s in [(0, 1100), (3e5, 3e5 + 1), (5e4, 7e4)]:
        expected, _ = quad_vec(
            lambda t, end_s=end_s: expm(drift * (end_s - t)) @ control(t), start_s, end_s
        )
        tolerance = 1e-7 * np.abs(expected).max()
        np.testing.assert_allclose(model.convolution(start_s, end_s), expected, atol=tolerance)


def test_position_map_matches_true_geometry():
    chief, roe_m = CHIEFS[0], np.array([30.0, -200, 100, 50, -80, 120])
    model, states = orbit.LinearModel(chief), orbit.formation_states(chief, [roe_m])
    for time_s in (0.0, 1500.0, 4000.0):
        own, other = orbit.coast(states, time_s)
        normal = np.cross(own[:3], own[3:])
        axes = np.array([own[:3], np.cross(normal, own[:3]), normal])
        true_m = axes @ (other - own)[:3] / np.linalg.norm(axes, axis=1)
        linear_m = model.position_map(time_s) @ model.transition(time_s) @ roe_m
        np.testing.assert_allclose(linear_m, true_m, atol=1.5)


def test_native_flight_matches_scipy():
    plan = example_plan("helix_to_pendulum")
    ours_m = [deputy.roe_m[-1] for deputy in plan.deputies]
    np.testing.assert_allclose(ours_m, flown(plan).final_roe_m, atol=0.02)


def test_propagation_refuses_unsorted_times():
    states = orbit.formation_states(CHIEFS[0], [[0, 100, 0, 0, 0, 0]])
    with pytest.raises(ValueError, match="in order"):
        orbit.propagate(states, [0, 1, 2], np.zeros((1, 1, 3)), [50.0, 10.0])
