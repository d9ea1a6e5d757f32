"""The task under a bare executive, as a user's own would drive it."""

import numpy as np

from guidance.dynamics import orbit
from guidance.onboard import EventId, GuidanceTask, Mode
from guidance.onboard.persistence import decode
from tests.guidance.onboard.executive import TRANSFER, commanded
from tests.support import example, example_plan, thrust_array


def test_nothing_is_commanded_before_there_is_a_plan(clock):
    task = GuidanceTask(example(), clock)
    clock.now_s = -130.0
    assert (task.commands(), task.step_guidance(), task.check_health().mode) == (
        [],
        False,
        Mode.STANDBY,
    )


def test_commands_are_offered_only_while_they_can_arrive_in_time(task, clock):
    offered = {}
    for clock.now_s in (-141.0, -140.0, -110.0, -109.0):
        offered[clock.now_s] = task.commands()
    assert offered[-141.0] == offered[-109.0] == []
    assert offered[-140.0] == offered[-110.0] != []
    for deputy, thrust in commanded(offered[-140.0]).items():
        np.testing.assert_allclose(thrust, thrust_array(example_plan())[deputy, 0], atol=1e-15)


def test_a_replan_yields_between_solves_and_an_unfinished_one_is_an_overrun(task, clock):
    clock.now_s = task.first_replan_s
    assert task.step_guidance()
    assert task.step_guidance()
    clock.now_s = -140.0
    assert task.commands()
    status = task.check_health()
    assert (status.mode, status.overruns, status.replans) == (Mode.LAST_PLAN, 1, 0)


def test_a_burn_that_is_too_late_is_skipped_and_reported(task, clock):
    clock.now_s = -109.0
    assert task.commands() == []
    assert task.drain_events()[-1].id is EventId.BURN_NOT_COMMANDED


def test_with_no_replan_the_last_plan_is_flown_afresh_before_it_is_commanded(task, clock):
    closing_m = TRANSFER.initial_roe_m.copy()
    closing_m[1, :2] = -10.0, -130.0  # B is lower than planned, and drifts at the chief
    clock.now_s = -150.0
    chief_mean = TRANSFER.chief_mean - [0, 150 * TRANSFER.model.mean_motion_rad_s, 0, 0, 0, 0]
    assert task.accept_navigation(-150.0, orbit.EQUATOR.formation_states(chief_mean, closing_m))
    clock.now_s = -140.0
    task.commands()
    assert task.check_health().mode is Mode.SEPARATE
    assert EventId.KEEP_OUT_AT_RISK in [event.id for event in task.drain_events()]


def test_an_overrun_does_not_cost_the_plan_to_the_target(task, clock):
    clock.now_s = task.first_replan_s
    task.step_guidance()
    clock.now_s = -140.0
    task.commands()
    kept = decode(task.checkpoint())["task"]
    assert kept["overruns"] == 1
    assert kept["allowance_s"] > 30
    np.testing.assert_allclose(
        kept["to_target"] or kept["thrust"], thrust_array(example_plan())[:, 1:].ravel(), atol=1e-15
    )


def test_navigation_that_never_arrives_raises_the_alarm(task, clock):
    task.drain_events()
    clock.now_s = task.first_replan_s + 121
    task.check_health()
    assert [event.id for event in task.drain_events()] == [EventId.NAVIGATION_LOST]
