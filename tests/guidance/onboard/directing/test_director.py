import math
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest

from guidance import MissionTime
from guidance.dynamics import LinearModel, orbit
from guidance.onboard import CheckpointError, EventId, GuidanceTask, Mode, Telecommand
from guidance.onboard.directing.refuges import passively_safe
from guidance.onboard.persistence import decode, encode
from tests.guidance.onboard.executive import Flight
from tests.support import along_track, example, with_deputies

ONE = with_deputies(
    (along_track(-300), [0, -300, 0, -60, 0, -60]),
    schedule=replace(example().schedule, duration_orbits=2, burns=9),
)
MOVE = Telecommand(
    number=1, kind="reconfigure", duration_orbits=2, target_roe_m={"A": along_track(-500)}
)


def counts(task):
    return tuple(vars(task.telecommands).values())


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"kind": "launch"}, "kind"),
        ({"number": -1}, "number"),
        ({"duration_orbits": None}, "is needed by reconfigure"),
        ({"deputy": "A"}, "does not apply"),
        ({"duration_orbits": math.inf}, "finite"),
        ({"duration_orbits": 1000}, "the limit is 300"),
        ({"time_s": math.nan}, "finite"),
        ({"time_s": 1.4e9}, "time scale"),
        ({"time_s": 1.4e9, "time_scale": "gps"}, "epoch"),
        ({"target_roe_m": {"Z": along_track(500)}}, "deputy 'Z' is unknown"),
        ({"target_roe_m": {"A": [1, 2]}}, "6 numbers"),
        ({"target_roe_m": [1, 2]}, "must map"),
        ({"target_roe_m": {"A": along_track(1.1e6)}}, "range"),
        ({"target_roe_m": {"A": example().deputies[1].target_roe_m}}, "inside the keep-out"),
    ],
)
def test_a_bad_telecommand_is_rejected_at_once_with_its_cause(clock, changes, words):
    task = GuidanceTask(example(), clock)
    goal = task.goal
    assert not task.accept_telecommand(replace(MOVE, **changes))
    (event,) = task.drain_events()
    assert (event.id, words in event.text) == (EventId.TELECOMMAND_REJECTED, True)
    assert (counts(task), task.goal) == ((0, 1, 0), goal)


def test_a_repeat_acts_once_even_after_a_reboot_and_a_number_is_not_reused(clock):
    task, inhibit = GuidanceTask(ONE, clock), Telecommand(number=7, kind="inhibit", deputy="A")
    assert task.accept_telecommand(inhibit)
    assert task.accept_telecommand(Telecommand(number=8, kind="release", deputy=0))
    task.restore(task.checkpoint())
    assert task.accept_telecommand(inhibit)
    assert counts(task) == (2, 0, 0)
    assert not task.accept_telecommand(replace(inhibit, duration_s=5))
    assert not task.accept_telecommand(Telecommand(number=9, kind="release", deputy=0))
    for number in range(10, 400):
        task.accept_telecommand(Telecommand(number=number, kind="release", deputy=0))
    assert not task.accept_telecommand(inhibit)
    assert counts(task)[0] == 2
    assert len(task.checkpoint()) < 10_000


def test_the_queue_and_the_bans_have_limits_but_an_abort_always_fits(clock):
    task = GuidanceTask(ONE, clock)
    taken = [task.accept_telecommand(replace(MOVE, number=n, time_s=1e5)) for n in range(1, 34)]
    assert taken == [True] * 32 + [False]
    assert "the queue is full" in task.drain_events()[-1].text
    assert task.accept_telecommand(Telecommand(number=40, kind="abort"))
    window = Telecommand(number=0, kind="no_thrust", duration_s=10)
    taken = [task.accept_telecommand(replace(window, number=n, time_s=n)) for n in range(100, 165)]
    assert taken == [True] * 64 + [False]


def test_a_telecommand_may_be_timed_in_gps_seconds(clock):
    epoch = datetime(2026, 1, 1, tzinfo=UTC)
    task = GuidanceTask(replace(ONE, epoch=epoch), clock)
    task.accept_telecommand(replace(MOVE, time_s=MissionTime(epoch).to_gps(500), time_scale="gps"))
    assert "for t = 500 s" in task.drain_events()[0].text


def test_the_old_plan_flies_on_while_the_new_one_is_too_slow_to_make():
    """One step of guidance in ten ticks is too few for the first allowances."""
    plain, slow = Flight(scenario=ONE), Flight(scenario=ONE)
    for flight in (plain, slow):
        flight.until_commanded(1)
    slow.task.accept_telecommand(MOVE)
    while slow.task.telecommands.queued:
        plain.tick()
        slow.tick(most_steps=int(slow.clock.now_s % 300 == 0))
    goal = slow.task.goal
    assert (goal.telecommand, goal.first_burn > 2) == (1, True)
    assert slow.commands.keys() == plain.commands.keys()


def test_reboots_at_every_stage_of_a_change_lose_nothing():
    flight = Flight(scenario=ONE).until_commanded(2)
    flight.task.accept_telecommand(MOVE)
    flight.reboot()
    flight.tick(most_steps=3)
    flight.reboot()
    while flight.task.check_health().mode is not Mode.DONE:
        flight.tick()
        if flight.clock.now_s % 300 == 0:
            flight.reboot()
    assert counts(flight.task) == (1, 0, 0)
    assert orbit.EQUATOR.mean_formation(flight.states)[1][0] == pytest.approx(
        along_track(-500), abs=1
    )

    before = flight.task.checkpoint()
    content = decode(before)
    content["orders"]["leg"][6][0] *= 2
    with pytest.raises(CheckpointError, match="not valid"):
        flight.task.restore(encode(content))
    assert flight.task.checkpoint() == before


def test_the_task_starts_from_navigation_alone():
    """It is told of a start that is 700 m and a quarter of an orbit from the truth."""
    flight = Flight(scenario=ONE)
    wrong = replace(
        ONE,
        chief=replace(ONE.chief, mean_anomaly_rad=1.5),
        deputies=[replace(ONE.deputies[0], initial_roe_m=along_track(400))],
    )
    flight.task = GuidanceTask(wrong, flight.clock)
    flight.task.start_from_navigation()
    flight.tick()
    assert flight.task.check_health().mode is Mode.STANDBY
    while flight.task.check_health().mode is not Mode.DONE:
        flight.tick()
    roe_m = orbit.EQUATOR.mean_formation(flight.states)[1][0]
    assert roe_m == pytest.approx(ONE.deputies[0].target_roe_m, abs=1)


@pytest.mark.parametrize(("deputies", "eccentricity"), [(1, 0), (2, 0), (7, 0), (2, 0.3), (3, 0.8)])
def test_a_refuge_keeps_every_pair_apart_across_the_track(deputies, eccentricity):
    rng, first = np.random.default_rng(deputies), np.triu_indices(deputies + 1, 1)
    chief = np.array([7e6 / (1 - eccentricity), 2, 0.6 * eccentricity, 0.8 * eccentricity, 1, 0])
    model = LinearModel(chief)
    for size_m in (0.0, 50.0, 500.0):
        start_m = rng.normal(size=(deputies, 6)) * size_m * [0, 1, 1, 1, 1, 1]
        refuge_m = passively_safe(model, start_m, 120.0)
        states = orbit.EQUATOR.formation_states(chief, refuge_m)
        times_s = model.paced_times_s(0, model.orbit_s, 300)
        path = orbit.propagate(states, [0, 0, 1], np.zeros((deputies, 1, 3)), times_s)
        along = path[:, :1, 3:] / np.linalg.norm(path[:, :1, 3:], axis=-1, keepdims=True)
        gaps_m = path[:, first[0], :3] - path[:, first[1], :3]
        least_m = np.linalg.norm(np.cross(gaps_m, along), axis=-1).min()
        assert least_m < 126 or size_m
        # In an orbit, J2 turns the vectors of a large refuge by up to a hundredth.
        assert least_m > 120 - max(6, 0.01 * np.abs(refuge_m[:, 2:]).max())
