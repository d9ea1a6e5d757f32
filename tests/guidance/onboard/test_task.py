"""The task under a bare executive, as a user's own would drive it."""

import math
from dataclasses import replace

import numpy as np
import pytest

from guidance.dynamics import orbit
from guidance.mission.transfer import plannable_transfer
from guidance.onboard import CheckpointError, Command, GuidanceTask, Mode, TaskSettings
from guidance.onboard.commanding import why_unfit
from guidance.onboard.navigation.estimator import Burn, Estimator
from guidance.onboard.navigation.thrusters import Thruster
from tests.support import example, example_plan, thrust_array

TRANSFER = plannable_transfer(example())


class Clock:
    now_s = -1000.0

    def __call__(self):
        return self.now_s


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def task(clock):
    task = GuidanceTask(example(), clock)
    list(task.prepare())
    return task


def commanded(commands):
    return {c.deputy: np.multiply(c.direction_rtn, c.acceleration_m_s2) for c in commands}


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
    jumped = orbit.formation_states(TRANSFER.chief_mean, TRANSFER.initial_roe_m + 20.0)
    accepted = []
    for step in range(7):
        clock.now_s = 10.0 * step
        states = orbit.coast(jumped if step > 1 else TRANSFER.initial_states, clock.now_s)
        accepted.append(task.accept_navigation(clock.now_s, states))
    assert accepted == [True, True, False, False, False, True, True]


def test_the_filter_beats_its_measurements_and_finds_the_thrust_error():
    rng, noise = np.random.default_rng(0), np.repeat([0.1, 1e-4], 3)
    settings = TaskSettings(position_noise_m=0.1, velocity_noise_m_s=1e-4)
    estimator = Estimator(settings, TRANSFER.chief_mean, TRANSFER.initial_roe_m)
    estimator.restart(0.0, TRANSFER.chief_mean, TRANSFER.initial_roe_m)
    thrust, shares = np.tile([0, 2e-5, 2e-5], (4, 1)), np.array([1.0, 0.97, 0.5, 0.0])
    burns, times_s = [Burn(0, 0.0, 1200.0, thrust)], np.arange(30.0, 3000.0, 30.0)
    truths = orbit.propagate(
        TRANSFER.initial_states, [0, 1200, 3000], (shares[:, None] * thrust)[:, None], times_s
    )
    raw_m, filtered_m = [], []
    for time_s, states in zip(times_s, truths, strict=True):
        measured = orbit.mean_formation(
            states + rng.normal(size=(5, 6)) * noise * [[0], [1], [1], [1], [1]]
        )
        estimator.advance(time_s, burns)
        assert estimator.update(*measured)
        true_m = orbit.mean_formation(states)[1]
        raw_m.append(measured[1] - true_m)
        filtered_m.append(estimator.state[:, :6] - true_m)
    assert np.std(filtered_m[40:]) < 0.5 * np.std(raw_m)
    np.testing.assert_allclose(estimator.delivery(burns).share, shares, atol=0.02)


def test_a_thruster_is_believed_dead_or_useful_whatever_its_burns_show():
    rng, ends = np.random.default_rng(0), set()
    for _ in range(300):
        thruster, verdicts = Thruster(0.02**2), 0
        for burn, delivered in enumerate(rng.uniform(-0.1, 0.4, size=6)):
            seen = thruster.observe(burn, delivered, rng.uniform(0, 0.1))
            verdicts += sum(event.name == "THRUSTER_DEAD" for event, _ in seen)
            assert thruster.efficiency == 0 if verdicts else thruster.efficiency >= 0.15
        ends.add(verdicts)
    assert ends == {0, 1}


@pytest.mark.parametrize(
    "spoilt",
    [
        {"acceleration_m_s2": 35.1e-6},
        {"acceleration_m_s2": math.nan},
        {"slew_start_s": 5.0},
        {"direction_rtn": (math.nan, 0, 1)},
        {"direction_rtn": (0, 0, 2)},
        {"burn_end_s": math.nan},
    ],
    ids=str,
)
def test_the_last_gate_stops_unfit_commands(spoilt):
    good = Command(
        deputy=0,
        burn=0,
        slew_start_s=10.0,
        burn_start_s=110.0,
        burn_end_s=900.0,
        direction_rtn=(0, 0, 1),
        acceleration_m_s2=35e-6,
    )
    assert why_unfit(good, 35e-6, 10.0) is None
    assert why_unfit(replace(good, **spoilt), 35e-6, 10.0)


def test_a_restored_task_commands_the_same(task, clock):
    restored = GuidanceTask(example(), clock)
    restored.restore(task.checkpoint())
    clock.now_s = -140.0
    assert restored.commands() == task.commands() != []


def test_a_damaged_or_foreign_checkpoint_is_refused(task, clock):
    data = task.checkpoint()
    for bad, message in [
        (data[:-9], "damaged"),
        (data.replace(b"0.0", b"0.1"), "damaged"),
        (b"", "not a"),
    ]:
        with pytest.raises(CheckpointError, match=message):
            task.restore(bad)
    with pytest.raises(CheckpointError, match="another scenario"):
        GuidanceTask(example("pendulum_to_pco"), clock).restore(data)
    assert task.checkpoint() == data
