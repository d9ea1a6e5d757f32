from dataclasses import replace

import pytest

from benchmarks import dying_thrusters
from hil_sim import Fault, SimulationSettings, simulate
from hil_sim.campaign import DEFAULT_ERRORS
from hil_sim.randomness import Stream, generator
from tests.hil_sim.flights import SHORT_CASE, Log
from tests.support import along_track, example, with_deputies


@pytest.mark.parametrize("index", [2, 36])
def test_a_slice_of_the_flights_with_a_dying_thruster(index):
    outcome = dying_thrusters.fly(0, index)
    assert outcome.passive_m >= 50
    assert outcome.working_m >= 100
    assert not outcome.is_unannounced


def test_what_is_flown_with_errors_is_passively_safe_too():
    scenario, log = replace(example(SHORT_CASE), passive_keep_out_m=100), Log()
    result = simulate(scenario, replace(DEFAULT_ERRORS, differential_drag_m_s2=0.0), recorder=log)
    assert result.problems == ()
    assert not [words for words in result.flown.problems if "passive" in words]
    assert log.named("PASSIVE_SAFETY_GIVEN_UP") == []


def test_passive_safety_is_given_up_with_an_event_and_the_keep_out_is_not():
    # Drag that the scenario does not know of would carry the deputy past the chief in two orbits.
    stay = along_track(-250), along_track(-250)
    scenario, log = with_deputies(stay, keep_out_m=100, passive_keep_out_m=200), Log()
    seed = next(n for n in range(99) if -1.2 < generator(n, Stream.DRAG).normal() < -0.8)
    settings = SimulationSettings(differential_drag_m_s2=1e-6)
    result = simulate(scenario, settings, recorder=log, seed=seed)
    assert log.named("PASSIVE_SAFETY_GIVEN_UP")
    assert result.keep_out_held


def test_a_dead_deputy_that_will_reach_the_chief_is_announced_orbits_ahead():
    scenario = with_deputies((along_track(-3000), along_track(-2000)), passive_keep_out_m=50)
    fault, log = Fault(kind="thruster_dead", time_s=8000, deputy="A"), Log()
    result = simulate(scenario, SimulationSettings(faults=[fault], hold_orbits=12), recorder=log)
    (alarm,) = log.named("DEAD_DEPUTY_CLOSING")
    foretold_s = float(alarm.text.split("t = ")[1].split()[0])
    assert not result.keep_out_held
    assert foretold_s == pytest.approx(result.closest_time_s, abs=6000)
    assert alarm.time_s < foretold_s - 4 * 5800
