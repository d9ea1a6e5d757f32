import math

import pytest

from guidance.dynamics import orbit
from guidance.onboard import (
    EventId,
)
from tests.guidance.onboard.executive import TRANSFER


def test_bad_navigation_is_refused(task, clock):
    clock.now_s, good = 0.0, TRANSFER.initial_states
    for time_s, states in [
        (0.0, good[:-1]),
        (0.0, good * math.nan),
        (0.0, good / 1000),
        (0.0, 0 * good),
        (math.nan, good),
        (1.0, good),
        (-500.0, good),
    ]:
        assert not task.accept_navigation(time_s, states)
    assert task.accept_navigation(0.0, good)
    assert not task.accept_navigation(0.0, good)


def test_an_outlier_is_refused_but_a_lasting_jump_is_believed(task, clock):
    jumped = orbit.EQUATOR.formation_states(TRANSFER.chief_mean, TRANSFER.initial_roe_m + 20.0)
    accepted = []
    for step in range(7):
        clock.now_s = 10.0 * step
        states = orbit.coast(jumped if step > 1 else TRANSFER.initial_states, clock.now_s)
        accepted.append(task.accept_navigation(clock.now_s, states))
    assert accepted == [True, True, False, False, False, True, True]


def offer_fix(task, clock, time_s, moved_m=0.0):
    """The case study's start, coasting, with deputy A moved along-track."""
    roe_m = TRANSFER.initial_roe_m.copy()
    roe_m[0, 1] += moved_m
    clock.now_s = time_s
    states = orbit.EQUATOR.formation_states(TRANSFER.chief_mean, roe_m)
    return task.accept_navigation(time_s, orbit.coast(states, time_s))


def test_one_deputys_outliers_are_refused_however_many_if_good_fixes_come_between(task, clock):
    for time_s in range(0, 120, 20):
        assert offer_fix(task, clock, time_s)
        task.drain_events()
        offer_fix(task, clock, time_s + 10, moved_m=150.0)
        # Believing this fix would also raise KEEP_OUT_BROKEN.
        assert [event.id for event in task.drain_events()] == [EventId.NAVIGATION_REJECTED]


def test_a_gap_in_navigation_and_its_end_are_each_reported_once(task, clock):
    offer_fix(task, clock, 0.0)
    task.drain_events()
    for clock.now_s in (119.0, 121.0, 180.0):
        assert task.check_health().navigation_age_s == clock.now_s
    for time_s in (200.0, 210.0):
        offer_fix(task, clock, time_s)
        task.check_health()
    assert [(event.time_s, event.id) for event in task.drain_events()] == [
        (121.0, EventId.NAVIGATION_LOST),
        (200.0, EventId.NAVIGATION_RESUMED),
    ]


@pytest.mark.parametrize(("apart_m", "reports"), [(98.0, 1), (102.0, 0)])
def test_a_broken_keep_out_is_reported_once(task, clock, apart_m, reports):
    for time_s in (0.0, 10.0):
        assert offer_fix(task, clock, time_s, moved_m=200 - apart_m)
    assert [event.id for event in task.drain_events()].count(EventId.KEEP_OUT_BROKEN) == reports


def test_one_deputys_bad_fix_does_not_blind_the_task_to_the_others(task, clock):
    for clock.now_s in (0.0, 100.0, 200.0):
        states = orbit.coast(TRANSFER.initial_states, clock.now_s)
        states[2] = states[2] if clock.now_s == 0 else math.nan
        assert task.accept_navigation(clock.now_s, states)
    task.drain_events()
    assert task.check_health().navigation_age_s == 200
    (lost,) = task.drain_events()
    assert lost.text.startswith("no fix of deputy 'B' for")
