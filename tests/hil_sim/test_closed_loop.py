import math
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.closed_loop import FLIGHT_ERRORS
from guidance.onboard import Mode
from hil_sim import SimulationSettings, simulate
from hil_sim.simulation import fly_open_loop
from tests.hil_sim.flights import SHORT_CASE, flight
from tests.support import PAPER_CASES, example, example_plan, flown, thrust_array, with_every_deputy


@pytest.mark.parametrize("name", PAPER_CASES)
def test_without_errors_the_loop_flies_the_plan(name):
    result, _ = flight(name)
    assert (result.problems, result.overruns, result.slips) == ((), 0, 0)
    assert result.final_mode is Mode.DONE
    assert result.final_error_m <= 1
    assert result.delta_v_m_s == pytest.approx(example_plan(name).delta_v_m_s, rel=0.03)


@pytest.mark.parametrize("name", PAPER_CASES)
def test_with_errors_in_the_full_plant_only_the_closed_loop_arrives(name):
    result, _ = flight(name, FLIGHT_ERRORS, "full")
    assert result.problems == ()
    assert result.final_error_m <= 5
    assert result.delta_v_m_s == pytest.approx(example_plan(name).delta_v_m_s, rel=0.1)
    assert fly_open_loop(example_plan(name), FLIGHT_ERRORS, "full", 0).final_error_m > 10


def test_the_plants_truth_matches_the_reference_flying_what_was_applied():
    result, _ = flight(SHORT_CASE, replace(FLIGHT_ERRORS, initial_error_m=2.0))
    again = flown(result.flown)
    assert result.min_separation_m == pytest.approx(again.min_separation_m, abs=0.02)
    assert result.final_error_m == pytest.approx(again.final_error_m, abs=0.02)
    assert result.delta_v_m_s == pytest.approx(result.flown.delta_v_m_s)


def test_a_seed_repeats_exactly_and_another_differs():
    first, again, other = (simulate(example(SHORT_CASE), FLIGHT_ERRORS, seed=s) for s in (7, 7, 8))
    np.testing.assert_array_equal(thrust_array(first.flown), thrust_array(again.flown))
    assert first.worst_task_s == again.worst_task_s
    assert first.final_error_m != other.final_error_m


def test_a_hold_stops_the_drift_that_j2_would_cause():
    result, log = flight(settings=SimulationSettings(hold_orbits=8))
    # Left alone, δiy would drift by 2.5 m an orbit.
    assert result.hold_error_m < 4
    assert 0 < result.hold_delta_v_m_s < 0.1
    assert [e.text for e in log.named("MODE_CHANGED")][1:] == ["MANOEUVRE to HOLD", "HOLD to DONE"]


def test_delay_and_loss_are_ridden_out():
    result, _ = flight(SHORT_CASE, replace(FLIGHT_ERRORS, link_delay_s=25.0, link_loss=0.15))
    assert result.problems == ()
    assert result.final_error_m <= 5


def test_a_dead_link_fires_nothing():
    result, log = flight(SHORT_CASE, SimulationSettings(link_loss=1.0))
    assert log.sent
    assert result.delta_v_m_s == 0


def test_propellant_follows_the_rocket_equation():
    scenario = with_every_deputy(example(SHORT_CASE), mass_kg=200.0)
    for deputy in simulate(scenario, SimulationSettings(specific_impulse_s=60.0)).deputies:
        expected_kg = 200 * (1 - math.exp(-deputy.delta_v_m_s / (9.80665 * 60)))
        assert deputy.propellant_kg == pytest.approx(expected_kg)


def test_a_slow_processor_overruns_but_the_faster_tasks_keep_their_slots():
    result, log = flight(settings=SimulationSettings(cpu_slowdown=2000.0, guidance_budget_s=1.0))
    assert result.overruns >= len(log.named("REPLAN_OVERRUN")) > 0
    assert (result.slips, result.problems) == (0, ())
    assert result.worst_task_s["guidance"] > 10
    assert result.final_error_m <= 1


def test_the_measured_clock_charges_real_time():
    result, _ = flight(SHORT_CASE, SimulationSettings(clock="measured", cpu_slowdown=1.0))
    assert result.final_error_m <= 1
    assert all(worst_s > 0 for worst_s in result.worst_task_s.values())
    assert (
        result.worst_task_s
        != flight(SHORT_CASE, SimulationSettings(cpu_slowdown=1.0))[0].worst_task_s
    )


def test_with_no_first_plan_nothing_is_flown():
    result = simulate(with_every_deputy(example(), max_acceleration_m_s2=1e-6))
    assert (result.completed, result.delta_v_m_s) == (False, 0)
    assert "cannot reach its target" in result.problems[0]
