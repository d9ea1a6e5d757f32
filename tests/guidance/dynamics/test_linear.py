"""The linear model against the paper's equations, and against differences of nonlinear flights."""

import math

import numpy as np
import pytest
from scipy.integrate import quad_vec
from scipy.linalg import expm

from benchmarks import reference
from codegen.published.paper_model import PaperModel
from guidance.dynamics import LinearModel, orbit
from guidance.mission import roe_frame_for


def chief_at(axis_km, e, inclination_deg, latitude=0.3, perigee=1.0, raan=0.5):
    apse = e * math.cos(perigee), e * math.sin(perigee)
    return np.array([1e3 * axis_km, latitude, *apse, math.radians(inclination_deg), raan])


CIRCULAR = [
    chief_at(7000, 0.0, 98.0),
    chief_at(7000, 0.0, 63.4349, math.pi),
    chief_at(7400, 0, 150),
]
FAR_M = np.array([2e3, -9e5, 4e4, -3e4, 5e4, 2e4])
ORBITS = {
    "low": (chief_at(7000, 0.001, 98.0), None),
    "low inclination": (chief_at(7400, 0.05, 4.0), None),
    "far": (chief_at(7000, 0.01, 50.0), FAR_M),
    "geostationary": (chief_at(42164, 0.0, 0.0), None),
    "retrograde and far": (chief_at(7200, 0.02, 178.5), FAR_M),
    "eccentric": (chief_at(37000, 0.81, 59.0, latitude=4.0), None),
    "all at once": (chief_at(26000, 0.7, 1.0, latitude=4.0), FAR_M),
}
every_orbit = pytest.mark.parametrize(("chief", "reference_m"), ORBITS.values(), ids=ORBITS)


def differential_model(chief):
    """The paper's A and B(t), written out from their definitions."""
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


@pytest.mark.parametrize("chief", CIRCULAR)
def test_on_a_circle_both_models_match_quadrature_of_the_papers_equations(chief):
    ours, papers, (drift, control) = (
        LinearModel(chief),
        PaperModel(chief),
        differential_model(chief),
    )
    for model in (ours, papers):
        np.testing.assert_allclose(model.transition(4e4), expm(drift * 4e4), atol=1e-11)
    np.testing.assert_allclose(ours.position_map(900.0), papers.position_map(900.0), atol=1e-12)
    for start_s, end_s in [(0, 1100), (3e5, 3e5 + 1), (5e4, 7e4)]:
        expected, _ = quad_vec(
            lambda t, end_s=end_s: expm(drift * (end_s - t)) @ control(t), start_s, end_s
        )
        size = np.abs(expected).max()
        np.testing.assert_allclose(papers.convolution(start_s, end_s), expected, atol=1e-7 * size)
        found = ours.burn_effects([(start_s, end_s)], end_s)
        np.testing.assert_allclose(found, expected, atol=1e-6 * size)


def flown(chief, roe_m, times_s, thrust):
    """The final states and ROE of deputies that burn between the middle two times."""
    frame = roe_frame_for(*chief[4:])
    firings_s = np.tile(times_s[1:3], (len(roe_m), 1, 1))
    start = frame.formation_states(chief, roe_m)
    manoeuvre = orbit.Manoeuvre(
        start, [0.0, 0.0, times_s[-1]], thrust[:, None], np.zeros(len(roe_m)), firings_s
    )
    states = orbit.sample_flight(manoeuvre, times_s[-1:])[0]
    return states, frame.mean_formation(states)[1]


def assert_rows_agree(found, expected, share):
    sizes = np.abs(expected).max(axis=1, keepdims=True)
    np.testing.assert_allclose(found / sizes, expected / sizes, atol=share)


@every_orbit
def test_drift_and_position_match_differences_of_flights(chief, reference_m):
    model = LinearModel(chief, roe_frame_for(*chief[4:]), reference_m)
    end_s, centre_m = 3.0 * model.orbit_s, np.zeros(6) if reference_m is None else reference_m
    roe_m = centre_m + np.vstack([np.zeros(6), np.eye(6)])
    states, final_m = flown(chief, roe_m, [0, 0, 0, end_s], np.zeros((7, 3)))
    np.testing.assert_allclose(model.transition(end_s), (final_m[1:] - final_m[0]).T, 0.002, 0.002)
    np.testing.assert_allclose(
        model.transition(0, end_s) @ model.transition(end_s), np.eye(6), atol=1e-9
    )
    positions_m = orbit.relative_positions(states)
    found = model.position_map(end_s)
    expected = np.linalg.solve(final_m[1:] - final_m[0], positions_m[1:] - positions_m[0]).T
    assert_rows_agree(found, expected, 0.005)


@every_orbit
@pytest.mark.parametrize("start_orbits", [0.2, 0.47, 0.8])
def test_the_effect_of_a_burn_matches_differences_of_flights(chief, reference_m, start_orbits):
    model = LinearModel(chief, roe_frame_for(*chief[4:]), reference_m)
    times_s = model.orbit_s * np.array([0.0, start_orbits, start_orbits + 0.1, 2.0])
    roe_m = np.tile(np.zeros(6) if reference_m is None else reference_m, (4, 1))
    _, final_m = flown(chief, roe_m, times_s, 1e-7 * np.vstack([np.zeros(3), np.eye(3)]))
    expected = (final_m[1:] - final_m[0]).T / 1e-7
    assert_rows_agree(model.burn_effects([times_s[1:3]], times_s[-1]), expected, 0.02)


def test_paced_times_crowd_at_perigee():
    model = LinearModel(chief_at(37000, 0.8, 59.0, latitude=1.0))
    steps_s = np.diff(model.paced_times_s(0.0, model.orbit_s / 2, 48))
    # At perigee, the pace is the rate of the true anomaly.
    assert steps_s[0] == pytest.approx(model.orbit_s / 48 * 0.2**2 / 0.6, rel=0.01)
    assert steps_s[-2] > 20 * steps_s[0]
