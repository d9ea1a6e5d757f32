from dataclasses import replace
from datetime import UTC, datetime
from functools import cache

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from guidance import ScenarioError, roe_from_states
from guidance.dynamics import orbit
from hil_sim import simulate
from tests.hil_sim.flights import Log
from tests.hil_sim.test_commanded_flights import ERRORS, PAIR, last_roe_m

DATED = replace(PAIR, epoch=datetime(2026, 3, 18, 12, tzinfo=UTC))


@cache
def fly(frame="inertial", skew_s=0.0):
    log, settings = Log(), replace(ERRORS, navigation_frame=frame, navigation_skew_s=skew_s)
    result = simulate(DATED, settings, plant="full", recorder=log)
    assert result.problems == ()
    assert not log.named("NAVIGATION_REJECTED")
    return result, log


@pytest.mark.parametrize("frame", ["earth_fixed", "rtn"])
def test_fixes_five_seconds_apart_end_within_a_metre_of_simultaneous_ones(frame):
    assert np.abs(last_roe_m(fly(frame, 5.0)[1]) - last_roe_m(fly()[1])).max() < 1


def test_the_estimates_follow_the_truth():
    result, log = fly()
    estimates = [each for each in log.estimates if each.time_s in log.states]
    assert len(estimates) > 300
    for each in estimates:
        chief, *deputies = log.states[each.time_s]
        errors_m = each.roe_m - roe_from_states(chief, deputies[each.deputy])
        assert np.abs(errors_m).max() < 1
        assert abs(errors_m[1]) < 4 * each.position_sigma_m < 2
    for each, deputy in zip(estimates[-2:], result.deputies, strict=True):
        assert each.delta_v_m_s == pytest.approx(deputy.delta_v_m_s, rel=0.03)


def test_a_commands_inertial_direction_turns_with_the_chief():

    _, log = fly()
    assert log.sent
    for _, command in log.sent:
        time_s = 60.0 * (command.burn_end_s // 60)
        turn_rad = np.multiply(command.turn_rate_inertial_rad_s, time_s - command.burn_start_s)
        true = np.array(command.direction_rtn) @ orbit.rtn_axes(log.states[time_s][0])
        told = Rotation.from_rotvec(turn_rad).apply(command.direction_inertial)
        assert np.linalg.norm(told - true) < 0.01


def test_earth_fixed_fixes_need_an_epoch():
    with pytest.raises(ScenarioError, match="epoch"):
        simulate(PAIR, replace(ERRORS, navigation_frame="earth_fixed"))
