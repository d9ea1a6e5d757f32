import math

import numpy as np
import pytest

from guidance import ScenarioError, Schedule
from guidance.dynamics.orbit import MU_M3_S2
from guidance.mission.schedule import resolve_switch_times


def chief_of_period(period_s, eccentricity=0.0):
    """It starts at perigee."""
    axis_m = (MU_M3_S2 * (period_s / math.tau) ** 2) ** (1 / 3)
    return np.array([axis_m, 0.0, eccentricity, 0.0, 1.0, 0.0])


def times(**fields):
    return resolve_switch_times(Schedule(**fields), chief_of_period(6000.0), math.radians(2))


def test_on_an_eccentric_orbit_cycles_are_equal_in_eccentric_anomaly():
    schedule, chief = Schedule(duration_orbits=2, burns=16), chief_of_period(60_000.0, 0.7)
    anomalies = np.linspace(0, 2 * math.tau, 17)
    expected_s = (anomalies - 0.7 * np.sin(anomalies)) * 60_000 / math.tau
    times_s = resolve_switch_times(schedule, chief, math.radians(2))
    np.testing.assert_allclose(times_s[::2], expected_s, atol=0.1)


def test_crowding_at_perigee_leaves_every_burn_as_long_as_a_coast():
    schedule, chief = Schedule(duration_orbits=1, burns=200), chief_of_period(60_000.0, 0.8)
    arcs_s = np.diff(resolve_switch_times(schedule, chief, math.radians(2)))
    assert arcs_s[::2].min() == pytest.approx(100)
    np.testing.assert_allclose(arcs_s[1::2], 100)


def test_equal_cycles_fill_the_duration():
    assert times(duration_orbits=1, burns=2, coast_s=200) == pytest.approx(
        [0, 2800, 3000, 5800, 6000]
    )


def test_as_many_burns_as_fit_are_stretched_to_fill():
    stretched = times(duration_orbits=1, burn_orbits=0.2, coast_s=100)
    np.testing.assert_allclose(np.diff(stretched), [1400, 100] * 4)
    assert len(times(duration_orbits=0.65, burn_orbits=0.2, coast_s=100)) == 7  # an exact fit


@pytest.mark.parametrize(("margin_s", "coast_s"), [(None, 100), (0, 90), (30, 120)])
def test_default_coast_is_a_half_turn_and_the_margin(margin_s, coast_s):
    assert np.diff(times(duration_orbits=1, burns=3, slew_margin_s=margin_s))[1] == pytest.approx(
        coast_s
    )


def test_the_last_coast_needs_no_slew():
    assert times(switch_times_s=[0, 10, 100, 200, 201])[-1] == 201


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({}, "duration_orbits: is missing"),
        ({"duration_orbits": 1}, "exactly one"),
        ({"duration_orbits": 1, "burns": 2, "burn_orbits": 0.1}, "exactly one"),
        ({"duration_orbits": 1, "burns": 2.5}, "whole number"),
        ({"duration_orbits": 1, "burns": 60}, "no time to burn"),
        ({"duration_orbits": 1, "burns": 2, "coast_s": 89}, "coast_s: .*needs 90 s"),
        ({"duration_orbits": 1, "burns": 2, "coast_s": 95, "slew_margin_s": 10}, "needs 100 s"),
        ({"duration_orbits": 1, "burn_orbits": 1}, "do not fit"),
        ({"duration_orbits": 250, "burn_orbits": 0.01}, "limit is 1000"),
        ({"duration_orbits": 1e9, "burns": 5}, "limit is 300"),
        ({"switch_times_s": [0, 10, 50, 60, 200]}, "switch_times_s: a coast of 40 s"),
        ({"switch_times_s": [0, 10, 200, 300]}, "odd number"),
        ({"switch_times_s": [5, 10, 200]}, "start at 0"),
        ({"switch_times_s": [0, 10, 10]}, "must increase"),
        ({"switch_times_s": [0, 10, 1e12]}, "limit is 300"),
        ({"switch_times_s": [0, 10, 200], "burns": 1}, "cannot be given with"),
    ],
)
def test_bad_schedules_are_named(fields, message):
    with pytest.raises(ScenarioError, match=message):
        times(**fields)
