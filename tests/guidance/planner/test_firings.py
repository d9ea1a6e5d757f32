"""Thrusters that are on or off, or that fire for part of a burn."""

import json
import re
from dataclasses import replace

import cvxpy as cp
import numpy as np
import pytest

import guidance
from ground_tools import InputError, load_plan, load_scenario, save_plan
from guidance.mission import plannable_transfer
from tests.support import (
    PAPER_CASES,
    ROOT,
    assert_truly_safe,
    case_path,
    example,
    example_plan,
    formation,
    with_every_deputy,
)

COLD_GAS = load_scenario(case_path("cold_gas_on_off"))


@pytest.mark.parametrize("burns", [1, 7, 40])
@pytest.mark.parametrize("name", ["prisma", "helix_shrink", "atv"])
def test_published_problems_reach_their_impulsive_optimum_on_any_grid(name, burns):
    path = ROOT / "examples" / "published" / f"{name}.toml"
    optimum_m_s = float(re.search(r"optimum with J2: ([\d.]+)", path.read_text())[1])
    scenario = load_scenario(path)
    schedule = guidance.Schedule(duration_orbits=scenario.schedule.duration_orbits, burns=burns)
    plan = guidance.plan(replace(scenario, schedule=schedule))
    assert plan.status == "safe"
    assert plan.delta_v_m_s == pytest.approx(optimum_m_s, rel=0.02)
    assert 0.99 * optimum_m_s < plan.lower_bound_m_s <= min(optimum_m_s, plan.delta_v_m_s)
    if burns == 1:
        assert_truly_safe(plan)


@pytest.mark.parametrize("name", PAPER_CASES)
def test_valves_cost_the_papers_cases_nothing(name):
    plan = guidance.plan(with_every_deputy(example(name), thruster="on_off"))
    assert_truly_safe(plan)
    assert plan.lower_bound_m_s < plan.delta_v_m_s < 1.01 * example_plan(name).delta_v_m_s


@pytest.mark.parametrize("acceleration_m_s2", [3e-6, 1e-5, 1e-2])
def test_the_lower_bound_is_just_under_cvxpys_optimum_on_a_fine_grid(acceleration_m_s2):
    scenario = with_every_deputy(COLD_GAS, max_acceleration_m_s2=acceleration_m_s2)
    transfer = plannable_transfer(scenario)
    end_s, slots = transfer.switch_times_s[-1], 600
    edges_s = np.linspace(0, end_s, slots + 1).repeat(2)[1:-1].reshape(-1, 2)
    effects = transfer.model.burn_effects(edges_s, end_s) * slots / end_s * 1e-3
    impulses_mm_s = cp.Variable((slots, 3))
    sizes = cp.norm(impulses_mm_s, axis=1)
    meets = effects @ cp.vec(impulses_mm_s, order="C") == transfer.demand_m(end_s)[0]
    limit = sizes <= 1e3 * acceleration_m_s2 * end_s / slots
    least_m_s = 1e-3 * cp.Problem(cp.Minimize(cp.sum(sizes)), [meets, limit]).solve(cp.CLARABEL)
    assert 0.98 * least_m_s < guidance.plan(scenario).lower_bound_m_s <= least_m_s


def test_firings_keep_out_of_windows_and_leave_time_to_turn():
    windows_s = [[0, 4000], [9000, 20_000], [20_200, 30_000]]
    scenario = replace(COLD_GAS, schedule=replace(COLD_GAS.schedule, no_thrust_s=windows_s))
    plan = guidance.plan(with_every_deputy(scenario, max_slew_rate_rad_s=0.004))
    assert_truly_safe(plan)
    for start_s, end_s in plan.deputies[0].firing_times_s:
        assert all(end_s <= opens_s or start_s >= closes_s for opens_s, closes_s in windows_s)


def test_a_minimum_thrust_keeps_the_common_timetable_unless_asked():
    whole_burns = guidance.plan(load_scenario(case_path("cold_gas_throttled")))
    assert whole_burns.deputies[0].firing_times_s is None
    assert "min_firing_s" in whole_burns.notes[-1]
    plan = guidance.plan(with_every_deputy(whole_burns.scenario, min_firing_s=0.5))
    assert_truly_safe(plan)
    assert plan.delta_v_m_s < 0.05 < 2 < whole_burns.delta_v_m_s


def test_assignment_and_trades_work_with_valves():
    valves = with_every_deputy(example("cartwheel_to_helix"), thruster="on_off", min_firing_s=5.0)
    assigned = guidance.plan(valves, assign=True)
    assert_truly_safe(assigned)
    assert assigned.delta_v_m_s <= guidance.plan(valves).delta_v_m_s
    assert [point.status for point in guidance.trade(COLD_GAS, [2, 8]).points] == ["safe"] * 2


def test_a_target_finer_than_the_shortest_firing_says_what_would_help():
    coarse = with_every_deputy(COLD_GAS, max_acceleration_m_s2=1.0, min_firing_s=600.0)
    plan = guidance.plan(coarse)
    assert plan.status != "safe"
    assert "min_firing_s" in " ".join(plan.problems)


def test_only_a_plan_with_firings_of_its_own_is_format_2(tmp_path):
    for plan, number in ((example_plan(), 1), (guidance.plan(COLD_GAS), 2)):
        save_plan(plan, path := tmp_path / "plan.json")
        content = json.loads(path.read_text())
        assert (content["format"], "firing_times_s" in content["deputies"][0]) == (
            number,
            number > 1,
        )
        assert load_plan(path).delta_v_m_s == pytest.approx(plan.delta_v_m_s, rel=1e-12)


def shortened(deputy):
    deputy["firing_times_s"][0][1] = deputy["firing_times_s"][0][0] + 0.4


def throttled(deputy):
    deputy["acceleration_rtn_m_s2"][0] = [0.99 * a for a in deputy["acceleration_rtn_m_s2"][0]]


def hurried(deputy):
    end_s, first = deputy["firing_times_s"][0][1], deputy["acceleration_rtn_m_s2"][0]
    deputy["firing_times_s"][1] = [end_s + 89, end_s + 90]
    deputy["acceleration_rtn_m_s2"][1] = [-a for a in first]


@pytest.fixture
def spoilt(tmp_path):
    def write(spoil):
        save_plan(guidance.plan(COLD_GAS), path := tmp_path / "plan.json")
        content = json.loads(path.read_text())
        spoil(content["deputies"][0])
        path.write_text(json.dumps(content))
        return path

    return write


@pytest.mark.parametrize(
    ("spoil", "words"),
    [(shortened, "min_firing_s"), (throttled, "throttles its on/off"), (hurried, "s to turn")],
)
def test_verify_names_a_firing_that_the_thruster_cannot_make(spoilt, spoil, words):
    result = formation("verify", spoilt(spoil))
    assert result.returncode == 3
    assert re.search(f"deputy 'A'.*{words}", result.stderr)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda deputy: deputy["firing_times_s"].reverse(),
        lambda deputy: deputy["firing_times_s"].pop(),
        lambda deputy: deputy["firing_times_s"][-1].__setitem__(1, 1e9),
    ],
)
def test_firing_times_that_make_no_sense_are_refused_by_name(spoilt, spoil):
    with pytest.raises(InputError, match="firing_times_s"):
        load_plan(spoilt(spoil))


def test_a_trace_of_thrust_is_no_firing():
    transfer = plannable_transfer(with_every_deputy(COLD_GAS, min_firing_s=0.0))
    thrust = np.zeros((1, transfer.burns, 3))
    thrust[0, :, 1] = np.geomspace(1e-25, 1e-5, transfer.burns)
    firings = transfer.firings(thrust)
    assert (firings.durations_s > 0).all()
    delivered_m_s = firings.acceleration_m_s2[..., 1] * firings.durations_s
    np.testing.assert_allclose(delivered_m_s, thrust[..., 1] * transfer.slot_durations_s, atol=1e-9)
