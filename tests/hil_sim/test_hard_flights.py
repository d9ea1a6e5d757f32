"""Flights with drag, slow processors, faults and real thrusters. The inputs are in tests/cases."""

from dataclasses import replace

import numpy as np
import pytest

import guidance
from ground_tools import load_scenario, load_simulation_settings
from guidance.dynamics import orbit
from guidance.mission import orbit_s_of
from hil_sim import Fault, SimulationSettings, simulate
from hil_sim.campaign import DEFAULT_ERRORS
from hil_sim.randomness import Stream, generator
from hil_sim.simulation import fly_open_loop
from tests.guidance.mission.test_operating_limits import commanded_s, overlap_s, shadows_by_brahe
from tests.hil_sim.flights import SHORT_CASE, Log, flight
from tests.support import case_path, example, flown, formation, with_every_deputy


def fly(name, plant="j2", deputies=None, **changes):
    scenario, log = with_every_deputy(load_scenario(case_path(name)), **deputies or {}), Log()
    settings = replace(load_simulation_settings(case_path(name)), **changes)
    result = simulate(scenario, settings, plant=plant, recorder=log)
    assert result.problems == ()
    assert log.named("COMMAND_BLOCKED") == []
    return result, log


def blamed(log):
    return log.named("THRUSTER_DEAD") + log.named("THRUSTER_WEAK") + log.named("BURN_MISSED")


@pytest.mark.parametrize(("plant", "within_m"), [("j2", 10), ("full", 20)])
def test_drag_is_held_against_and_no_thruster_is_blamed(plant, within_m):
    result, log = fly("drag_hold", plant, hold_orbits=4)
    assert result.hold_error_m < within_m
    assert blamed(log) == []


def test_drag_that_outgrows_a_thruster_is_reported():
    weak = with_every_deputy(load_scenario(case_path("drag_hold")), max_acceleration_m_s2=1e-7)
    log = Log()
    simulate(weak, SimulationSettings(differential_drag_m_s2=2e-6), recorder=log)
    assert log.named("DRAG_EXCEEDS_THRUST")


def test_a_stated_drag_is_planned_for_and_applied_by_the_plant():
    scenario = with_every_deputy(example(SHORT_CASE), drag_acceleration_m_s2=-1e-6)
    plan = guidance.plan(scenario)
    assert flown(plan).final_error_m < 1
    assert fly_open_loop(plan, SimulationSettings(), "j2", 0).final_error_m < 1
    unaware = replace(guidance.plan(example(SHORT_CASE)), scenario=scenario)
    assert guidance.verify(unaware).final_error_m > 100


def test_a_swarm_on_a_processor_too_slow_for_its_budget_arrives():
    result, _ = fly("late_replan", cpu_slowdown=200.0)
    assert result.final_error_m < 5
    planned_m_s = guidance.plan(result.flown.scenario).delta_v_m_s
    assert result.delta_v_m_s < 1.1 * planned_m_s


def test_a_budget_shorter_than_a_frame_still_gives_replans():
    result, _ = flight(SHORT_CASE, replace(DEFAULT_ERRORS, guidance_budget_s=2.0))
    assert result.replans > 10
    assert result.final_error_m < 5


def test_the_others_are_still_seen_while_one_fix_is_missing():
    result, log = fly("one_fix_missing")
    assert result.final_error_m < 10
    assert "deputy 'D'" in log.named("NAVIGATION_LOST")[0].text
    assert log.named("THRUSTER_WEAK")[0].time_s < log.named("NAVIGATION_RESUMED")[0].time_s


def test_a_thruster_that_returns_is_taken_back():
    result, log = fly("thruster_returns")
    assert result.final_error_m < 10
    assert log.named("THRUSTER_DEAD")[0].time_s < log.named("THRUSTER_RECOVERED")[0].time_s


def test_a_target_that_is_out_of_reach_in_time_is_reached_in_the_hold():
    weak = Fault(kind="thruster_weak", time_s=0, deputy="A", factor=0.3)
    result, _ = fly("no_link", link_loss=0.0, faults=[weak], hold_orbits=5)
    assert result.final_error_m > 25
    assert result.end_error_m < 5


def test_a_flight_that_does_not_arrive_is_a_failure(tmp_path):
    result = formation("simulate", case_path("no_link"), "--out", tmp_path, "--json")
    assert result.returncode == 3
    assert '"arrived": false' in result.stdout
    assert "arrival_m is 25 m" in result.stderr
    assert (tmp_path / "truth.csv").exists()


def test_eclipses_follow_the_orbit_that_is_really_flown():
    result, log = fly("eclipse_drift", "full")
    scenario, fired_s = result.flown.scenario, commanded_s(log)
    # The last orbits, where the first prediction is furthest off.
    start_s = min(time_s for time_s in log.states if time_s > fired_s.max() - 15_000)
    chief_mean = orbit.EQUATOR.mean_formation(log.states[start_s])[0]
    epoch = scenario.epoch + np.timedelta64(int(start_s), "s").item()
    shadows_s = start_s + shadows_by_brahe(chief_mean, epoch, 15_000.0)
    assert -30 < overlap_s(fired_s, shadows_s) <= 0


@pytest.mark.parametrize(
    ("name", "deputies"), [("cold_gas_on_off", {}), ("cold_gas_throttled", {"min_firing_s": 0.5})]
)
def test_cold_gas_arrives_on_little_more_than_the_ideal(name, deputies):
    result, log = fly(name, deputies=deputies, hold_orbits=0, differential_drag_m_s2=0.0)
    assert result.final_error_m < 2
    assert result.delta_v_m_s < 1.25 * guidance.plan(result.flown.scenario).lower_bound_m_s
    assert min(c.burn_end_s - c.burn_start_s for _, c in log.sent) > 0.5 - 1e-6
    assert flown(result.flown).final_error_m == pytest.approx(result.final_error_m, abs=0.05)


@pytest.mark.parametrize("name", ["cold_gas_on_off", "minimum_thrust_hold", "short_burn_hold"])
def test_every_kind_of_thruster_holds_on_little_more_than_its_drag(name):
    result, _ = fly(name, hold_orbits=6)
    scenario = result.flown.scenario
    held_s = 6 * orbit_s_of(scenario)
    drags_m_s2 = 1e-7 * generator(0, Stream.DRAG).normal(size=len(scenario.deputies))
    assert result.hold_error_m < 10
    assert 0 < result.hold_delta_v_m_s < 2 * np.abs(drags_m_s2).sum() * held_s + 0.003
    assert result.hold_delta_v_m_s_per_day == pytest.approx(
        result.hold_delta_v_m_s * 86400 / held_s
    )
    assert result.hold_firings > 0


def test_a_wider_deadband_fires_less_and_noise_alone_is_not_chased():
    narrow, wide = (
        fly("minimum_thrust_hold", hold_orbits=5, hold_deadband_m=m)[0] for m in (2, 20)
    )
    assert narrow.hold_error_m < wide.hold_error_m < 20
    quiet, _ = fly("drag_hold", differential_drag_m_s2=0.0, hold_orbits=4)
    assert quiet.hold_delta_v_m_s < 1e-3


def test_a_mixed_fleet_flies_open_loop_as_planned_and_closed_loop_through_a_reboot():
    a, b, c, d = example(SHORT_CASE).deputies
    a = replace(a, thruster="on_off", max_acceleration_m_s2=2e-3, min_firing_s=0.2)
    b = replace(b, max_acceleration_m_s2=1e-3, min_acceleration_m_s2=5e-4, min_firing_s=1.0)
    scenario = replace(example(SHORT_CASE), deputies=[a, b, c, d])
    plan = guidance.plan(scenario)
    truth = fly_open_loop(plan, SimulationSettings(), "j2", 0)
    assert truth.final_error_m < 1
    assert truth.delta_v_m_s == pytest.approx(plan.delta_v_m_s)
    settings = replace(DEFAULT_ERRORS, faults=[Fault(kind="reboot", time_s=5000)])
    result = simulate(scenario, settings)
    assert result.problems == ()
    assert [deputy.firing_times_s is None for deputy in result.flown.deputies] == [0, 0, 1, 1]
    assert result.flown.delta_v_m_s == pytest.approx(result.delta_v_m_s)
