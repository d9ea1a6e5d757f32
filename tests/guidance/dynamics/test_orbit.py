import math

import numpy as np
import pytest

from benchmarks import reference
from guidance.dynamics import orbit
from guidance.mission import roe_frame_for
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


@every_chief
def test_states_match_the_perifocal_construction_and_invert(chief):
    state = orbit.state_from_elements(chief)
    np.testing.assert_allclose(state, reference.cartesian(as_classical(chief)), rtol=0, atol=1e-6)
    assert np.abs(orbit.EQUATOR.roe_of(chief, orbit.elements_from_state(state))).max() < 1e-6


@every_chief
def test_roe_survive_a_round_trip_across_angle_wraps(chief):
    roe_m = np.random.default_rng(0).uniform(-2e4, 2e4, (50, 6))
    np.testing.assert_allclose(
        orbit.EQUATOR.mean_formation(orbit.EQUATOR.formation_states(chief, roe_m))[1],
        roe_m,
        atol=1e-4,
    )


@every_chief
def test_mean_roe_have_no_short_period_motion(chief):
    """Osculating ROE swing by about a metre here; the map must take out all but millimetres."""
    states = orbit.EQUATOR.formation_states(chief, [[0, 300, 400, -300, 200, 300]])
    times_s = np.linspace(0, 6000, 60)
    flight = orbit.propagate(states, [0, 1, 6000], np.zeros((1, 1, 3)), times_s)
    history_m = np.array([orbit.EQUATOR.mean_formation(states)[1][0] for states in flight])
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
    mean = orbit.EQUATOR.to_mean(orbit.elements_from_state(position_m + velocity_m_s))
    gap = orbit.state_from_elements(mean) - reference.cartesian(
        np.array(a_e_i + node_perigee_anomaly)
    )
    assert np.linalg.norm(gap[:3]) < 10


@pytest.mark.parametrize("inclination_deg", [0.0, 1e-6, 2.0, 98.0, 178.0, 180.0])
@pytest.mark.parametrize("eccentricity", [0.0, 0.8])
def test_formations_match_the_reference_on_every_orbit(inclination_deg, eccentricity):
    apse, inclination_rad = eccentricity * np.array([0.6, -0.8]), math.radians(inclination_deg)
    chief = np.array([7e6 / (1 - eccentricity), -0.8, *apse, inclination_rad, 2.0])
    roe_m = np.random.default_rng(0).uniform(-1, 1, (5, 6)) * [1e4, 1e6, 1e5, 1e5, 1e5, 1e5]
    frame, axes = roe_frame_for(inclination_rad, 2.0), reference.Axes(inclination_rad, 2.0)
    states = frame.formation_states(chief, roe_m)
    np.testing.assert_allclose(states, axes.states(as_classical(chief), roe_m), rtol=0, atol=1e-3)
    np.testing.assert_allclose(frame.mean_formation(states)[1], roe_m, rtol=0, atol=1e-4)


def test_an_equatorial_formation_lies_where_a_polar_one_would():
    roe_m, frame = [[0, 500, 0, 4000, 0, 4000]], roe_frame_for(0.0, 1.0)
    flat = frame.formation_states(np.array([42164e3, 0.7, 0, 0, 0.0, 1.0]), roe_m)
    polar = orbit.EQUATOR.formation_states(np.array([42164e3, 0.7, 0, 0, math.pi / 2, 1.0]), roe_m)
    np.testing.assert_allclose(*map(orbit.relative_positions, (flat, polar)), atol=1.0)


def test_equatorial_mean_elements_do_not_depend_on_where_the_node_is_put():
    states = [
        roe_frame_for(0.0, 0.0).formation_states([7e6, 1.0 - raan, 0, 0, 0, raan], np.empty((0, 6)))
        for raan in (0.0, 0.8, 2.0)
    ]
    assert np.ptp(states, axis=0).max() < 1e-6


def test_native_flight_matches_scipy():
    plan = example_plan("helix_to_pendulum")
    ours_m = [deputy.roe_m[-1] for deputy in plan.deputies]
    np.testing.assert_allclose(ours_m, flown(plan).final_roe_m, atol=0.02)


def test_propagation_refuses_unsorted_times():
    states = orbit.EQUATOR.formation_states(CHIEFS[0], [[0, 100, 0, 0, 0, 0]])
    with pytest.raises(ValueError, match="in order"):
        orbit.propagate(states, [0, 1, 2], np.zeros((1, 1, 3)), [50.0, 10.0])
