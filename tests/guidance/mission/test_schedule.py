import math

import numpy as np
import pytest

from guidance import ScenarioError, Schedule
from guidance.mission.schedule import resolve_switch_times


def times(**fields):
    return resolve_switch_times(Schedule(**fields), 6000.0, math.radians(2))


def test_equal_cycles_fill_the_duration():
    assert times(duration_orbits=1, burns=2, coast_s=200).tolist() == [0, 2800, 3000, 5800, 6000]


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
