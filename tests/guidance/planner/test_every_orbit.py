"""Far, equatorial and eccentric formations, judged by the reference propagator."""

import math
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

import guidance
from benchmarks import reference
from benchmarks.model_range import Place, moved
from ground_tools.formats import plan_content
from guidance.dynamics import orbit
from guidance.dynamics.eclipse import sun_positions_m
from guidance.mission import orbit_s_of, plannable_transfer
from tests.support import along_track, assert_truly_safe, example, with_deputies, with_every_deputy


@pytest.mark.parametrize("name", ["long_train", "geostationary", "eccentric_helix"])
def test_the_examples_are_safe(name):
    plan = guidance.plan(example(name))
    flight = assert_truly_safe(plan)
    assert flight.final_error_m < 0.2
    assert 0 <= flight.min_separation_m - plan.min_separation_m + 0.01 < 1


@pytest.mark.parametrize(
    ("name", "optimum_m_s"), [("eccentric_mdot", 0.08086), ("eccentric_basilisk", 2.97077)]
)
def test_eccentric_cases_are_near_their_impulsive_optimum(name, optimum_m_s):
    plan = guidance.plan(example(f"published/{name}"))
    assert_truly_safe(plan)
    assert plan.lower_bound_m_s < optimum_m_s
    assert plan.delta_v_m_s == pytest.approx(optimum_m_s, rel=0.01)


@pytest.mark.parametrize(
    "place", [Place(7000, 0.001, 180, ahead_km=-999), Place(7000, 0.8, 1, ahead_km=999)]
)
def test_neighbours_far_from_the_chief_keep_their_distance(place):
    plan = guidance.plan(moved(place, 1))
    flight = assert_truly_safe(plan)
    assert flight.final_error_m < 0.3
    assert flight.min_separation_m == pytest.approx(plan.min_separation_m, abs=0.02)


def test_a_rendezvous_from_the_edge_of_the_range_costs_what_phasing_does():
    scenario = with_deputies((along_track(-1e6), along_track(-1e3)))
    plan = guidance.plan(with_every_deputy(scenario, max_acceleration_m_s2=0.1))
    assert_truly_safe(plan)
    # Two burns start and stop a drift. They leave no eccentricity if whole orbits lie between
    # them, and the schedule has room for four.
    drift_s = 4 * orbit_s_of(scenario)
    assert plan.delta_v_m_s < 2 / 3 * 999e3 / drift_s
    assert plan.delta_v_m_s == pytest.approx(2 / 3 * 999e3 / drift_s, rel=0.1)
    assert plan.lower_bound_m_s < 1.003 * plan.delta_v_m_s


def test_a_strong_first_burn_does_not_carry_a_deputy_through_the_chief():
    scenario = with_deputies((along_track(25), along_track(1.2e5)), keep_out_m=10)
    assert_truly_safe(guidance.plan(with_every_deputy(scenario, max_acceleration_m_s2=0.02)))


@pytest.mark.parametrize(
    "place", [Place(7000, 0.0, 0.0), Place(7000, 0.7, 60), Place(7000, 0.001, 98, ahead_km=500)]
)
def test_passive_safety_holds_by_the_reference(place):
    helix = [
        ([0, 1e3 * place.ahead_km, 0, k, 0, k], [0, 1e3 * place.ahead_km, k, 0, k, 0])
        for k in (300, -300)
    ]
    given = moved(place, 1)
    scenario = with_deputies(
        *helix,
        scenario=given,
        keep_out_m=20,
        passive_keep_out_m=20,
        passive_against="all",
        passive_orbits=1,
        schedule=guidance.Schedule(duration_orbits=2, burns=8),
    )
    thrust_m_s2 = 4 * given.deputies[0].max_acceleration_m_s2
    plan = guidance.plan(with_every_deputy(scenario, max_acceleration_m_s2=thrust_m_s2))
    assert plan.status == "safe", plan.problems
    bound_m, found_m = (
        guidance.passive_safety(plan).min_separation_m,
        min(reference.stop(plan_content(plan), 3)),
    )
    assert 20 <= bound_m <= found_m + 0.01


def test_a_far_deputy_never_fires_in_its_own_eclipse():
    epoch, scenario = datetime(2026, 3, 20), with_deputies((along_track(9e5), along_track(9e5)))
    schedule = replace(scenario.schedule, no_thrust_in_eclipse=True)
    transfer = plannable_transfer(replace(scenario, epoch=epoch, schedule=schedule))
    times_s = np.arange(0, transfer.switch_times_s[-1], 5.0)
    positions_m = transfer.states_at(np.zeros((1, transfer.burns, 3)), times_s)[:, 1, :3]
    sun = sun_positions_m(replace(scenario, epoch=epoch).epoch, times_s)
    sun /= np.linalg.norm(sun, axis=1, keepdims=True)
    is_dark = np.linalg.norm(np.cross(positions_m, sun), axis=1) < orbit.EARTH_RADIUS_M
    is_dark &= (positions_m * sun).sum(axis=1) < 0
    opens_s, closes_s = transfer.no_thrust_s.T
    is_barred = ((opens_s <= times_s[:, None]) & (times_s[:, None] <= closes_s)).any(axis=1)
    assert is_dark.any()
    assert not (is_dark & ~is_barred).any()
    assert is_barred.mean() < is_dark.mean() + 0.05


def test_conversions_near_the_equator_follow_the_scenarios_line_of_nodes():
    scenario = example("geostationary")
    chief = replace(scenario.chief, inclination_rad=0.0, raan_rad=math.radians(40))
    transfer = plannable_transfer(replace(scenario, chief=chief))
    origin, states = transfer.initial_states[0], transfer.initial_states[1:]
    roe_m = guidance.roe_from_states(origin, states, chief)
    np.testing.assert_allclose(roe_m, transfer.initial_roe_m, atol=1e-3)
    np.testing.assert_allclose(guidance.states_from_roe(origin, roe_m, chief), states, atol=1e-3)


@pytest.mark.parametrize(
    ("roe_m", "words"),
    [
        ([0, 1.001e6, 0, 0, 0, 0], "δλ = 1001000 m is outside the model's range"),
        ([0, 0, 0, 0, 1.01e5, 0], "δix = 101000 m is outside the model's range"),
        ([-1e5, 0, 1e5, 1e5, 0, 0], "puts its perigee at an altitude of -39 km"),
    ],
)
def test_what_is_past_the_range_is_refused_by_name(roe_m, words):
    low = replace(example().chief, elements="mean", semi_major_axis_m=6578e3, eccentricity=0.0)
    with pytest.raises(guidance.ScenarioError, match=words):
        guidance.plan(with_deputies((along_track(500), roe_m), chief=low))
