"""Commands in the closed loop, judged from the plant's true states."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from guidance.dynamics import orbit
from hil_sim import Fault, ScriptedCommand, SimulationSettings, simulate
from tests.hil_sim.flights import Log
from tests.support import along_track, example, with_deputies, with_every_deputy

ERRORS = SimulationSettings(
    position_noise_m=0.1, velocity_noise_m_s=1e-4, thrust_error=0.02, pointing_error_rad=0.017
)
PAIR = with_deputies(
    (along_track(-300), [0, -300, 0, -60, 0, -60]),
    (along_track(300), [0, 300, 0, 60, 0, 60]),
    schedule=replace(example().schedule, duration_orbits=2, burns=9),
)
WIDER = [0, -400, 0, -100, 0, -100]


def reconfigure(time_s, target_m=WIDER, orbits=2.0, deputy="A", **more):
    return ScriptedCommand(
        kind="reconfigure",
        time_s=time_s,
        duration_orbits=orbits,
        target_roe_m={deputy: target_m},
        **more,
    )


@cache
def fly(*commands, scenario=PAIR, **changes):
    log = Log()
    result = simulate(scenario, replace(ERRORS, commands=commands, **changes), recorder=log)
    assert result.problems == ()
    assert not log.named("COMMAND_BLOCKED") + log.named("BURN_NOT_COMMANDED")
    assert result.commands_accepted + result.commands_rejected == len(commands)
    return result, log


def last_states(log):
    return log.states[max(log.states)]


def last_roe_m(log):
    return orbit.EQUATOR.mean_formation(last_states(log))[1]


def fired(log, start_s, end_s, deputies=(0, 1)):
    return [
        command
        for _, command in log.sent
        if command.deputy in deputies
        and command.burn_start_s < end_s
        and command.burn_end_s > start_s
    ]


def closest_in_drift_m(states, orbits):
    path = orbit.propagate(states, [0, 0, 1], np.zeros((2, 1, 3)), np.arange(0, orbits * 5550, 20))
    pairs = ((0, 1), (0, 2), (1, 2))
    return min(np.linalg.norm(path[:, a, :3] - path[:, b, :3], axis=1).min() for a, b in pairs)


def test_a_manoeuvre_is_changed_midway_over_a_bad_link_and_through_a_reboot():
    """The command is queued before the reboot, and every packet of it comes three times."""
    faults = (
        Fault(kind="repeated_packets", time_s=900, duration_s=1000),
        Fault(kind="reboot", time_s=2000),
    )
    result, log = fly(reconfigure(4000, sent_s=1000), faults=faults, link_loss=0.2)
    assert (result.reboots, result.commands_accepted) == (1, 1)
    assert len(log.named("TELECOMMAND_QUEUED")) == len(log.named("TELECOMMAND_ACCEPTED")) == 1
    first, second = result.manoeuvres
    assert first.final_error_m is None
    assert 4000 < second.start_s < 5500
    assert first.delta_v_m_s + second.delta_v_m_s == pytest.approx(result.delta_v_m_s)
    assert np.abs(last_roe_m(log) - [WIDER, PAIR.deputies[1].target_roe_m]).max() < 3


def test_a_change_before_the_first_burn_is_judged_against_its_own_targets():
    result, log = fly(reconfigure(-600))
    assert [manoeuvre.final_error_m is None for manoeuvre in result.manoeuvres] == [True, False]
    assert result.final_error_m == pytest.approx(np.abs(last_roe_m(log)[0] - WIDER).max(), abs=1)


def test_on_off_thrusters_under_drag_reconfigure_from_a_hold():
    scenario = with_every_deputy(PAIR, thruster="on_off", max_acceleration_m_s2=2e-4)
    result, log = fly(
        reconfigure(14_000), scenario=scenario, hold_orbits=3.0, differential_drag_m_s2=3e-7
    )
    assert all(manoeuvre.final_error_m < 5 for manoeuvre in result.manoeuvres)
    assert {command.acceleration_m_s2 for _, command in log.sent} == {2e-4}
    assert np.abs(last_roe_m(log)[0] - WIDER).max() < 5
    assert result.hold_error_m < 6


def test_bad_commands_are_rejected_by_event_and_change_nothing():
    bad = {
        "deputy 2 is unknown": reconfigure(1000, deputy="Z"),
        "must be finite": reconfigure(1100, [0, math.nan, 0, 0, 0, 0]),
        "inside the keep-out": reconfigure(1200, along_track(-50)),
        "too little time": reconfigure(1300, orbits=0.01),
        "no safe plan": reconfigure(1400, [0, -900, 0, 0, 0, 2000], orbits=1.0),
        "duration_s: must be finite": ScriptedCommand(
            kind="inhibit", time_s=3000, deputy="A", duration_s=math.nan
        ),
        "not inhibited": ScriptedCommand(kind="release", time_s=3100, deputy="A"),
        "keep-out of 400 m": ScriptedCommand(kind="keep_out", time_s=3200, keep_out_m=400),
    }
    (result, log), (_, plain) = fly(*bad.values()), fly()
    for words, event in zip(bad, log.named("TELECOMMAND_REJECTED"), strict=True):
        assert words in event.text
    assert result.commands_rejected == len(bad)
    assert log.sent == plain.sent


@pytest.mark.parametrize("passive_m", [None, 60.0])
def test_an_abort_ends_drift_free_and_passively_safe_and_cancels_the_queue(passive_m):
    result, log = fly(
        reconfigure(40_000, sent_s=100),
        ScriptedCommand(kind="abort", time_s=4000),
        scenario=replace(PAIR, passive_keep_out_m=passive_m),
    )
    assert "cancelled" in log.named("TELECOMMAND_REJECTED")[0].text
    assert np.abs(last_roe_m(log)[:, 0]).max() < 1
    # Even if they were to drift into line with the chief.
    chief_mean, roe_m = orbit.EQUATOR.mean_formation(last_states(log))
    roe_m[:, 1] = 0.0
    assert closest_in_drift_m(orbit.EQUATOR.formation_states(chief_mean, roe_m), 5) > 100
    assert result.arrived


def test_an_inhibited_deputy_and_a_window_get_no_thrust_and_the_targets_are_still_met():
    _, log = fly(
        ScriptedCommand(kind="inhibit", time_s=1500, sent_s=0, deputy="A"),
        ScriptedCommand(kind="release", time_s=4000, deputy="A"),
        ScriptedCommand(kind="no_thrust", time_s=6000, sent_s=4100, duration_s=1500),
        hold_orbits=2.0,
    )
    assert fired(fly()[1], 1500, 4000, [0])
    assert fired(fly()[1], 6000, 7500)
    assert not fired(log, 1500, 4000, [0]) + fired(log, 6000, 7500)
    assert fired(log, 1500, 4000, [1])
    assert np.abs(last_roe_m(log) - [d.target_roe_m for d in PAIR.deputies]).max() < 5


def test_the_others_are_sent_on_while_one_is_inhibited_for_good():
    held = replace(PAIR.deputies[1], target_roe_m=along_track(300))
    _, log = fly(
        ScriptedCommand(kind="inhibit", time_s=-500, deputy="B"),
        reconfigure(2000),
        scenario=replace(PAIR, deputies=[PAIR.deputies[0], held]),
    )
    assert not fired(log, 0, math.inf, [1])
    assert np.abs(last_roe_m(log)[0] - WIDER).max() < 3


def test_a_wider_keep_out_is_flown_to_and_a_narrower_one_lets_a_deputy_in():
    passing = with_deputies((along_track(-300), along_track(300)), schedule=PAIR.schedule)
    passing = replace(passing, schedule=replace(PAIR.schedule, duration_orbits=3, burns=13))
    assert fly(scenario=passing)[0].min_separation_m < 150
    result, _ = fly(ScriptedCommand(kind="keep_out", time_s=100, keep_out_m=150), scenario=passing)
    assert (result.commands_accepted, result.min_separation_m >= 150) == (1, True)

    narrower = ScriptedCommand(kind="keep_out", time_s=100, keep_out_m=40)
    result, _ = fly(narrower, reconfigure(200, along_track(-70)), scenario=passing)
    assert result.keep_out_held
    assert 40 < result.min_separation_m < 100
