import math

import numpy as np
import pytest

from guidance.onboard import (
    CheckpointError,
    EventId,
    GuidanceTask,
)
from guidance.onboard.persistence import decode, encode
from tests.guidance.onboard.executive import NOISY, TRANSFER, Flight
from tests.support import example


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


def test_a_task_rebooted_at_every_chance_flies_as_one_left_alone():
    """B is weak, so there are doubts, verdicts and calibrations to remember."""
    steady, rebooted = (
        Flight(lambda deputy, burn: 0.6 if deputy == 1 else 1.0, NOISY) for _ in range(2)
    )
    steady.until_commanded(6)
    while rebooted.clock.now_s < steady.clock.now_s:
        rebooted.tick()
        # Just before a burn, a reboot is meant to lose the decision, and to make it again.
        to_burns_s = TRANSFER.switch_times_s[::2] - rebooted.clock.now_s
        if not ((to_burns_s > 100) & (to_burns_s < 270)).any():
            rebooted.reboot()
    assert steady.texts(EventId.THRUSTER_WEAK)
    assert rebooted.commands == steady.commands
    assert [event for event in rebooted.events if event.id is not EventId.RESTORED] == steady.events
    assert rebooted.task.check_health() == steady.task.check_health()


def test_a_decision_that_was_not_yet_commanded_is_made_again(task, clock):
    clock.now_s = task.first_replan_s
    while task.step_guidance():
        pass
    task.restore(task.checkpoint())
    assert task.step_guidance()


def test_going_back_to_a_checkpoint_offers_no_command_twice_over(task, clock):
    data = task.checkpoint()
    clock.now_s = -140.0
    offered = task.commands()
    task.restore(data)
    assert task.commands() == offered != []


@pytest.mark.parametrize(
    ("section", "key", "spoil"),
    [
        ("task", "thrust", lambda old: np.multiply(old, math.nan)),
        ("task", "margin_m", lambda old: math.inf),
        ("task", "next_burn", lambda old: -1),
        ("estimate", "chief_mean", lambda old: np.multiply(old, 2)),
        ("estimate", "covariance", lambda old: old[1:]),
    ],
)
def test_nonsense_under_a_good_checksum_is_refused_and_changes_nothing(task, section, key, spoil):
    before = task.checkpoint()
    content = decode(Flight().until_commanded(1).task.checkpoint())
    content[section][key] = spoil(content[section][key])
    with pytest.raises(CheckpointError, match="not valid"):
        task.restore(encode(content))
    assert task.checkpoint() == before
