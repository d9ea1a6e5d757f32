import math
from dataclasses import replace

import numpy as np
import pytest

from guidance.dynamics import orbit
from guidance.onboard import (
    Command,
    EventId,
)
from guidance.onboard.commanding import commands_for, rounded_to_limits, why_unfit
from tests.guidance.onboard.executive import TRANSFER, Flight
from tests.support import example, with_every_deputy


@pytest.mark.parametrize(
    "spoilt",
    [
        {"acceleration_m_s2": 35.1e-6},
        {"acceleration_m_s2": math.nan},
        {"acceleration_m_s2": 0.0},
        {"slew_start_s": 5.0},
        {"slew_start_s": 110.0},
        {"burn_end_s": 110.0},
        {"direction_rtn": (0, 0, 0.999)},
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


def test_the_last_gate_knows_a_valve():
    (nearly,) = commands_for(
        0, 10.0, np.array([[110.0, 110.5]]), np.array([[6e-4, 0, 8.0000001e-4]])
    )
    assert why_unfit(nearly, 1e-3, 10.0, 1e-3)
    assert why_unfit(rounded_to_limits(nearly, 1e-3, 1e-3), 1e-3, 10.0, 1e-3), "no mere rounding"
    full = rounded_to_limits(replace(nearly, acceleration_m_s2=1e-3 - 1e-16), 1e-3, 1e-3)
    assert why_unfit(full, 1e-3, 10.0, 1e-3, 0.5) is None
    assert "minimum firing" in why_unfit(full, 1e-3, 10.0, 1e-3, 0.51)


def spoil_command(monkeypatch, deputy, burn, changes):
    """No input makes the planner ask for an unfit command, so put one in just before the gate."""

    def spoilt(*arguments):
        return [
            replace(c, **changes) if (c.deputy, c.burn) == (deputy, burn) else c
            for c in commands_for(*arguments)
        ]

    monkeypatch.setattr("guidance.onboard.dispatch.commands_for", spoilt)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"acceleration_m_s2": 35.1e-6}, "thrust limits"),
        ({"acceleration_m_s2": 0.99e-6}, "thrust limits"),
        ({"direction_rtn": (math.nan, 0, 1)}, "unit vector"),
        ({"slew_start_s": -115.0}, "would arrive after"),
    ],
    ids=str,
)
def test_the_task_blocks_an_unfit_command_and_sends_the_rest(monkeypatch, changes, reason):
    # Only B's own limits rule these accelerations out.
    a, b, *others = with_every_deputy(example(), max_acceleration_m_s2=40e-6).deputies
    b = replace(b, max_acceleration_m_s2=35e-6, min_acceleration_m_s2=1e-6)
    scenario = replace(example(), deputies=[a, b, *others])
    sound = Flight(scenario=scenario).until_commanded(4)
    assert sound.texts(EventId.COMMAND_BLOCKED) == []
    burn = min(burn for deputy, burn in sound.commands if deputy == 1)
    rest = {key: c for key, c in sound.commands.items() if key[1] <= burn and key != (1, burn)}

    spoil_command(monkeypatch, 1, burn, changes)
    flight = Flight(scenario=scenario).until_commanded(burn)
    assert flight.commands == rest != {}
    (text,) = flight.texts(EventId.COMMAND_BLOCKED)
    assert "deputy 'B'" in text
    assert reason in text


def test_a_blocked_burn_is_not_held_against_the_thruster(monkeypatch):
    spoil_command(monkeypatch, 0, 0, {"acceleration_m_s2": 1.0})
    flight = Flight().until_commanded(2)
    assert len(flight.texts(EventId.COMMAND_BLOCKED)) == 1
    assert flight.texts(EventId.BURN_MISSED) == []


def test_a_weak_thruster_is_asked_for_enough_to_arrive():
    roomy = with_every_deputy(example(), max_acceleration_m_s2=70e-6)
    flight = Flight(lambda deputy, burn: 0.6 if deputy == 1 else 1.0, scenario=roomy)
    while flight.clock.now_s < TRANSFER.switch_times_s[-1]:
        flight.tick()
    assert flight.texts(EventId.COMMAND_BLOCKED) == []
    assert np.abs(orbit.EQUATOR.mean_formation(flight.states)[1] - TRANSFER.target_roe_m).max() < 1
