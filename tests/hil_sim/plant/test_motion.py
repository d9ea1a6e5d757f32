"""The native integrator and its closest approaches, against SciPy and forces written apart."""

import itertools
import math
from datetime import UTC, datetime

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import minimize_scalar

from hil_sim.plant.forces import full_forces, j2_forces
from hil_sim.plant.motion import motion_from

MU_M3_S2, RADIUS_M, J2 = 3.986004418e14, 6378137.0, 1.08262668e-3
# Geostationary orbits are eclipsed then.
EQUINOX = datetime(2026, 3, 20, tzinfo=UTC)
# Semi-major axis, eccentricity and inclination.
ORBITS = {
    "low": (6.8e6, 0.001, 1.7),
    "geostationary": (42.164e6, 0.0, 0.0),
    "eccentric": (37.5e6, 0.82, 0.0),
    "high": (50e6, 0.8, 1.1),
}


def at_perigee(name):
    """The state, and the period."""
    a_m, e, i_rad = ORBITS[name]
    speed_m_s = math.sqrt(MU_M3_S2 / a_m * (1 + e) / (1 - e))
    velocity_m_s = speed_m_s * np.array([0, math.cos(i_rad), math.sin(i_rad)])
    return np.array([a_m * (1 - e), 0, 0, *velocity_m_s]), math.tau * math.sqrt(a_m**3 / MU_M3_S2)


def oblate_gravity(_, states):
    r = states[:, :3]
    radius = np.linalg.norm(r, axis=1)[:, None]
    oblate = 1.5 * J2 * (RADIUS_M / radius) ** 2 * ((1, 1, 3) - 5 * (r[:, 2:] / radius) ** 2)
    return -MU_M3_S2 * r / radius**3 * (1 + oblate)


def scipy_flight(forces, states, span_s, push_rtn=(0, 0, 0), **options):
    """A function of time. The last satellite is pushed."""

    def rates(time_s, flat):
        now = flat.reshape(-1, 6)
        accelerations = np.array(forces(time_s, now))
        if any(push_rtn):
            normal = np.cross(now[0, :3], now[0, 3:])
            axes = np.array([now[0, :3], np.cross(normal, now[0, :3]), normal])
            accelerations[-1] += push_rtn @ (axes / np.linalg.norm(axes, axis=1)[:, None])
        return np.hstack([now[:, 3:], accelerations]).ravel()

    options = {"rtol": 3e-14, "atol": 1e-10, "dense_output": True, **options}
    path = solve_ivp(rates, span_s, states.ravel(), "DOP853", **options).sol
    return lambda time_s: path(time_s).reshape(-1, 6)


def gaps_m(states):
    return states[1:, :3] - states[0, :3]


@pytest.mark.parametrize("name", ORBITS)
def test_thrusting_flight_near_and_a_thousand_kilometres_apart(name):
    chief, orbit_s = at_perigee(name)
    states = chief + np.array([[0] * 6, [0, 7e5, 7e5, -50, 0, 0], [30, 100, -40, 0, 0.01, 0]])
    motion, push_rtn = motion_from(states, j2_forces), (1e-5, -2e-5, 3e-5)
    switches_s = orbit_s * np.array([0, 0.9, 1.05, 1.3])
    motion.push(2, *switches_s[1:3], push_rtn)
    for arc, span_s in enumerate(itertools.pairwise(switches_s)):
        expected = scipy_flight(oblate_gravity, states, span_s, push_rtn if arc == 1 else ())
        for time_s in np.linspace(*span_s, 40):
            found, states = motion.states_at(time_s), expected(time_s)
            assert found[:, :3] == pytest.approx(states[:, :3], abs=0.05)
            assert gaps_m(found)[0] == pytest.approx(gaps_m(states)[0], abs=5e-3)
            assert gaps_m(found)[1] == pytest.approx(gaps_m(states)[1], abs=1e-4)


@pytest.mark.parametrize("name", ["low", "geostationary", "eccentric"])
def test_full_flight_through_air_and_shadow(name):
    chief, orbit_s = at_perigee(name)
    states = chief + np.array([[0] * 6, [30, 1000, -40, 0, 0.01, 0]])
    forces = full_forces(EQUINOX, np.array([0.01, 0.012]))
    end_s = 1.1 * orbit_s
    # SciPy needs steps this short to be right to a few millimetres through perigee.
    expected_m = gaps_m(scipy_flight(forces, states, (0, end_s), max_step=orbit_s / 4000)(end_s))
    found_m = gaps_m(motion_from(states, forces).states_at(end_s))
    # Steps straddle the shadow's edges and the density table's rows. That costs up to about 1e-5
    # of the gap, depending on where they fall, which differs between processors.
    assert np.linalg.norm(found_m - expected_m) < 2e-5 * np.linalg.norm(expected_m)


@pytest.mark.parametrize("name", ORBITS)
@pytest.mark.parametrize("speed_m_s", [0.05, 300.0])
def test_a_pass_is_found_however_fast(name, speed_m_s):
    chief, pass_s = at_perigee(name)[0], 1234.5
    at_pass = chief + np.array([[0] * 6, [0, 1e6, 0, 0, 0, 0], [20, 0, 0, 0, 0, speed_m_s]])
    states = scipy_flight(oblate_gravity, at_pass, (pass_s, 0))(0)
    path = scipy_flight(oblate_gravity, states, (0, pass_s + 300))
    expected = minimize_scalar(
        lambda late_s: np.sum(gaps_m(path(pass_s + late_s))[1] ** 2), bracket=(-1, 1)
    )
    motion = motion_from(states, j2_forces)
    assert motion.settle(pass_s - 100)[0] > math.sqrt(expected.fun) + 0.1
    distance_m, time_s, bodies = motion.settle(pass_s + 300)
    assert distance_m == pytest.approx(math.sqrt(expected.fun), abs=1e-5)
    assert (time_s, bodies) == (pytest.approx(pass_s + expected.x, abs=0.01), (0, 2))


def test_a_rewind_comes_back_and_its_approaches_do_not_count():
    chief = at_perigee("low")[0]
    states = chief + np.array([[0] * 6, [100, 0, 0, 0.2, 0, 0]])
    motion = motion_from(states, j2_forces)
    motion.rewind(-840.0)
    assert np.linalg.norm(gaps_m(motion.states_at(-300.0))) < 90
    assert motion.states_at(0.0) == pytest.approx(states, abs=1e-3)
    assert motion.settle(100.0)[:2] == pytest.approx((100.0, 0.0), abs=1e-5)


def test_a_fall_through_the_centre_is_an_error():
    with pytest.raises(ArithmeticError, match="integrator failed"):
        motion_from(np.array([[7e6, 0, 0, 0, 0, 0]]), j2_forces).states_at(5000.0)
