from dataclasses import replace
from datetime import UTC, datetime

import erfa
import numpy as np
import pytest

from guidance import MissionTime, roe_from_states, rtn_from_states
from guidance.dynamics import orbit
from guidance.onboard import Fix, GuidanceTask
from tests.guidance.onboard.executive import TRANSFER, Clock
from tests.support import example

EPOCH = datetime(2024, 3, 18, 12, tzinfo=UTC)


def truth(time_s):
    return orbit.coast(TRANSFER.initial_states, time_s)


def fix(body, time_s, **changes):
    deputy = "ABCD"[body - 1] if body else None
    return replace(Fix(time_s=time_s, state=truth(time_s)[body], deputy=deputy), **changes)


def earth_fixed(body, time_s):
    """By ERFA's sidereal time, with a velocity by differences, and a POSIX time tag."""

    def position(at_s):
        date = 2460388.0, at_s / 86_400
        return erfa.rz(erfa.gst06a(*date, *date), np.eye(3)) @ truth(at_s)[body, :3]

    velocity = (8 * (position(time_s + 1) - position(time_s - 1))) / 12
    velocity -= (position(time_s + 2) - position(time_s - 2)) / 12
    tagged = fix(body, time_s, frame="earth_fixed", state=[*position(time_s), *velocity])
    return replace(tagged, time_s=EPOCH.timestamp() + time_s, time_scale="utc")


@pytest.fixture
def task(clock):
    clock.now_s = 110.0
    return GuidanceTask(replace(example(), epoch=EPOCH), clock)


def worst_error_m(task):
    estimates = task.check_health().estimates
    chief, *deputies = truth(estimates[0].time_s)
    return max(
        np.abs(e.roe_m - roe_from_states(chief, deputies[e.deputy])).max() for e in estimates
    )


@pytest.mark.parametrize("make", [fix, earth_fixed])
def test_fixes_come_one_at_a_time_in_any_order(task, make):
    for body, time_s in ((2, 105.0), (0, 102.0), (1, 100.0), (4, 104.5), (3, 101.0)):
        assert task.accept_fixes([make(body, time_s)])
    assert [each.time_s for each in task.check_health().estimates] == [105.0] * 4
    assert worst_error_m(task) < 0.02
    assert task.drain_events() == []


def test_a_relative_fix_on_gps_time_needs_none_of_the_chief(task):
    chief, first, *_ = truth(100.0)
    state, gps_s = rtn_from_states(chief, first), MissionTime(EPOCH).to_gps(100.0)
    assert task.accept_fixes(
        [Fix(time_s=gps_s, state=state, deputy=0, frame="rtn", time_scale="gps")]
    )
    assert worst_error_m(task) < 0.02


def test_late_repeated_and_reordered_fixes_never_move_the_estimate_back(task):
    task.accept_fixes([fix(0, 100.0), fix(1, 100.0)])
    before = task.check_health().estimates
    for time_s in (100.0, 95.0, -50.0, 111.0):
        assert not task.accept_fixes([replace(fix(1, 100.0), time_s=time_s)])
        assert "stale or in the future" in task.drain_events()[-1].text
    assert task.check_health().estimates == before


def test_a_covariance_sets_a_fixs_weight_and_the_uncertainty():
    """The uncertainty is that of fixes drawn from the covariance and converted one by one."""
    sigmas, (chief, first, *_) = np.array([3.0, 0.5, 1.0, 1e-3, 4e-3, 2e-3]), truth(100.0)
    drawn = first + np.random.default_rng(0).normal(size=(4000, 6)) * sigmas
    variances_m2 = roe_from_states(chief, drawn).var(axis=0)
    clock = Clock()
    clock.now_s = 110.0
    task = GuidanceTask(example(), clock)
    task.accept_fixes([fix(0, 100.0), fix(1, 100.0, covariance=np.diag(sigmas**2)), fix(2, 100.0)])
    rough, fine = task.check_health().estimates
    expected_m = np.sqrt(variances_m2[1] + 4 * variances_m2[2:4].sum())
    assert rough.position_sigma_m == pytest.approx(expected_m, rel=0.04)
    assert fine.position_sigma_m < 0.2

    off = truth(105.0)[2] + [20, 0, 0, 0, 0, 0]
    assert task.accept_fixes([fix(2, 105.0, state=off, covariance=np.diag([400] * 3 + [1e-2] * 3))])
    assert worst_error_m(task) < 0.05


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"deputy": "Z"}, "'Z'"),
        ({"deputy": 4}, "from 0 to 3"),
        ({"frame": "teme"}, "frame"),
        ({"time_scale": "tai"}, "time_scale"),
        ({"time_s": np.nan}, "finite"),
        ({"state": [np.inf] * 6}, "6 finite numbers"),
        ({"state": truth(100.0)[1] / 1e3}, "not in orbit"),
        ({"state": truth(900.0)[1]}, "not a state of this formation"),
        ({"covariance": -np.eye(6)}, "positive semi-definite"),
        ({"covariance": np.eye(3)}, "6 by 6"),
        ({"frame": "earth_fixed"}, "the chief's is inertial"),
        ({"frame": "rtn", "deputy": None}, "only a deputy's"),
    ],
)
def test_a_bad_fix_is_rejected_with_its_cause(task, changes, words):
    task.accept_fixes([fix(0, 100.0)])
    assert not task.accept_fixes([replace(fix(1, 100.0), **changes)])
    (event,) = task.drain_events()
    assert words in event.text
    assert task.check_health().estimates == ()


def test_without_an_epoch_only_mission_time_and_inertial_axes_will_do(clock):
    clock.now_s = 110.0
    task = GuidanceTask(example(), clock)
    assert not task.accept_fixes(
        [fix(0, 100.0, time_scale="gps"), fix(0, 100.0, frame="earth_fixed")]
    )
    assert ["epoch" in event.text for event in task.drain_events()] == [True, True]


def test_a_deputy_whose_fixes_find_no_partner_is_reported(task):
    task.accept_fixes([fix(0, 40.0), fix(1, 70.0)])
    task.accept_fixes([fix(1, 100.0)])
    assert "the chief has no fix near it" in task.drain_events()[0].text
