import math
import re
from dataclasses import replace

import numpy as np
import pytest

import guidance
from guidance.dynamics import orbit
from guidance.mission import transfer_on
from guidance.verification.verifier import steerable_approach, verify_thrust
from tests.support import along_track, example, example_plan, with_deputies, with_every_deputy


def with_thrust(plan, deputy, change):
    deputies = list(plan.deputies)
    thrust = change(deputies[deputy].acceleration_rtn_m_s2.copy())
    deputies[deputy] = replace(deputies[deputy], acceleration_rtn_m_s2=thrust)
    return replace(plan, deputies=tuple(deputies))


def densely_sampled_minimum(transfer, thrust):
    """Zoom in on the closest sample, to a step of a millisecond."""
    times_s = np.linspace(0, transfer.switch_times_s[-1], 6001)
    for _ in range(2):
        positions = orbit.propagate(
            transfer.initial_states, transfer.switch_times_s, thrust, times_s
        )
        distances_m = np.linalg.norm(positions[:, 1, :3] - positions[:, 0, :3], axis=1)
        best = distances_m.argmin()
        times_s = np.linspace(times_s[max(best - 1, 0)], times_s[min(best + 1, 6000)], 6001)
    return distances_m.min()


def test_the_bound_is_never_above_the_true_minimum_and_is_tight():
    """Passes at up to 30 m/s, with and without hard thrust: 1.7 km go by between samples."""
    rng = np.random.default_rng(0)
    for case in range(40):
        swing_m = 10 ** rng.uniform(2, 4.4) * np.exp(1j * rng.uniform(0, math.tau))
        roe_m = [0, rng.uniform(-30, 30), *rng.uniform(-5, 5, 2), swing_m.real, swing_m.imag]
        transfer = transfer_on(with_deputies((roe_m, roe_m)), np.array([0, 2000.0, 2900.0]))
        thrust = rng.normal(size=(1, 1, 3)) * [0, 0, 1e-2 * (case % 2)]
        true_m = densely_sampled_minimum(transfer, thrust)
        assert true_m - 0.15 <= verify_thrust(transfer, thrust).min_separation_m <= true_m + 1e-4


def test_a_fast_pass_between_two_deputies_is_found_and_named():
    first, second = [0, 900, 0, 0, 9000, 4000], [0, 905, 0, 0, -9000, -4000]
    transfer = transfer_on(
        with_deputies((first, first), (second, second)), np.array([0, 1, 2500.0])
    )
    checked = verify_thrust(transfer, np.zeros((2, 1, 3)))
    assert checked.min_separation_m < 30
    assert checked.closest_pair == ("A", "B")
    assert "keep-out is 100 m" in checked.problems[0]


def test_stated_figures_are_ignored():
    plan = example_plan()
    checked = guidance.verify(replace(plan, delta_v_m_s=0, min_separation_m=0, final_error_m=9))
    assert checked.safe
    assert (checked.delta_v_m_s, checked.min_separation_m) == (
        plan.delta_v_m_s,
        plan.min_separation_m,
    )


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda plan: with_thrust(plan, 1, lambda thrust: thrust * 0.99), "'B' misses its target"),
        (
            lambda plan: with_thrust(
                plan, 2, lambda thrust: thrust * 35.0001e-6 / np.linalg.norm(thrust, axis=1).max()
            ),
            "'C' needs .* limit",
        ),
        (lambda plan: with_thrust(plan, 0, lambda thrust: thrust * math.nan), "'A' needs nan"),
        (lambda plan: with_thrust(plan, 0, lambda thrust: thrust * 1e300), "'A' needs inf"),
        (lambda plan: replace(plan, scenario=replace(example(), keep_out_m=110)), "comes within"),
        (
            lambda plan: replace(
                plan, scenario=with_every_deputy(example(), max_slew_rate_rad_s=1e-3)
            ),
            "to slew before burn",
        ),
        (
            lambda plan: replace(
                plan,
                deputies=(replace(plan.deputies[0], target_roe_m=np.zeros(6)), *plan.deputies[1:]),
            ),
            "not the one in its scenario",
        ),
    ],
)
def test_each_promise_can_fail(spoil, message):
    checked = guidance.verify(spoil(example_plan()))
    assert not checked.safe
    assert re.search(message, "\n".join(checked.problems))


def test_a_slew_may_use_the_time_of_a_burn_that_is_off():
    scenario = with_deputies((along_track(500), along_track(500)))
    transfer = transfer_on(scenario, np.array([0, 1, 2, 100, 101, 102, 103.0]))
    forward, off = np.array([0, 1e-6, 0]), np.zeros(3)
    assert verify_thrust(transfer, np.array([[forward, off, -forward]])).safe
    assert "needs 90 s" in verify_thrust(transfer, np.array([[forward, -forward, off]])).problems[0]


def test_deputies_are_matched_by_name():
    plan = example_plan()
    assert guidance.verify(replace(plan, deputies=plan.deputies[::-1])).safe
    with pytest.raises(guidance.ScenarioError, match="once each"):
        guidance.verify(replace(plan, deputies=plan.deputies[:1] * 4))


def plan_of(scenario, times_s, thrust):
    """Any thrust as a plan. The stated figures are another plan's."""
    plan = example_plan()
    deputies = tuple(
        replace(
            plan.deputies[0],
            name=deputy.name,
            target_roe_m=np.array(deputy.target_roe_m),
            acceleration_rtn_m_s2=np.array(own, dtype=float),
        )
        for deputy, own in zip(scenario.deputies, thrust, strict=True)
    )
    return replace(plan, scenario=scenario, switch_times_s=np.array(times_s), deputies=deputies)


def problems_of(*arguments):
    return "\n".join(guidance.verify(plan_of(*arguments)).problems)


def staying(*offsets_m, **changes):
    return with_deputies(*[(along_track(m), along_track(m)) for m in offsets_m], **changes)


@pytest.mark.parametrize("spare_m", [-0.01, 0.2])
def test_the_keep_out_is_held_to_a_centimetre(spare_m):
    times_s, thrust = np.array([0, 1, 2.0]), np.zeros((1, 1, 3))
    true_m = densely_sampled_minimum(transfer_on(staying(500), times_s), thrust)
    scenario = staying(500, keep_out_m=true_m - spare_m)
    assert guidance.verify(plan_of(scenario, times_s, thrust)).safe == (spare_m > 0)


@pytest.mark.parametrize("element", range(6))
@pytest.mark.parametrize("miss_m", [-1.02, -0.98, 0.98, 1.02])
def test_a_miss_of_over_a_metre_in_any_element_and_direction_is_unsafe(element, miss_m):
    scenario = with_deputies((along_track(500), along_track(500) + miss_m * np.eye(6)[element]))
    checked = guidance.verify(plan_of(scenario, [0, 1, 2], np.zeros((1, 1, 3))))
    assert checked.final_error_m == pytest.approx(abs(miss_m), abs=1e-3)
    assert checked.safe == (abs(miss_m) < 1)


@pytest.mark.parametrize(
    ("size_m_s2", "message"),
    [
        (0, "^$"),
        (9.99e-6, "'B' fires under"),
        (10e-6, "^$"),
        (20e-6, "^$"),
        (20.01e-6, "'B' needs"),
    ],
)
def test_each_deputy_is_held_to_its_own_limits_on_the_whole_vector(size_m_s2, message):
    scenario = staying(500, -500)
    a, b = scenario.deputies
    b = replace(b, min_acceleration_m_s2=10e-6, max_acceleration_m_s2=20e-6)
    thrust = np.multiply.outer([[35e-6], [size_m_s2]], [0.6, 0, 0.8])
    assert re.search(message, problems_of(replace(scenario, deputies=[a, b]), [0, 1, 2], thrust))


@pytest.mark.parametrize(("opens_s", "message"), [(9.9, "when it may not"), (10, "^$")])
def test_a_burn_may_touch_a_no_thrust_window_but_not_enter_it(opens_s, message):
    scenario = staying(500, schedule=replace(example().schedule, no_thrust_s=[(opens_s, 20)]))
    assert re.search(message, problems_of(scenario, [0, 10, 30], [[[0, 1e-6, 0]]]))


@pytest.mark.parametrize(("coast_s", "message"), [(89, "needs 90 s"), (91, "^$")])
def test_one_coast_too_short_for_its_half_turn_is_found_among_long_ones(coast_s, message):
    times_s = np.cumsum([0, 1, 200, 1, coast_s, 1, 200])
    thrust = np.multiply.outer([[1, -1, 1]], [0, 1e-6, 0])
    assert re.search(message, problems_of(staying(500), times_s, thrust))


def test_a_flight_that_is_not_a_number_keeps_no_promise():
    problems = problems_of(staying(500), [0, 1, 2], [[[0, math.nan, 0]]])
    assert "keep-out" in problems
    assert "misses its target" in problems


def test_a_stated_target_a_centimetre_from_the_scenarios_is_another_target():
    plan = plan_of(staying(500.01), [0, 1, 2], np.zeros((1, 1, 3)))
    (problem,) = guidance.verify(replace(plan, scenario=staying(500))).problems
    assert "not the one in its scenario" in problem


def test_thrust_for_another_number_of_burns_is_refused():
    with pytest.raises(guidance.ScenarioError, match="one for each burn"):
        problems_of(staying(500), [0, 1, 2], np.zeros((1, 2, 3)))


def test_a_dead_deputy_has_no_target_and_hides_no_danger_that_thrust_could_avert():
    scenario = with_deputies(
        (along_track(150), along_track(900)), (along_track(-400), along_track(-400))
    )
    transfer = transfer_on(scenario, np.array([0, 1, 2.0]))
    transfer, thrust = (
        replace(transfer, max_acceleration_m_s2=np.array([0, 35e-6])),
        np.zeros((2, 1, 3)),
    )
    assert verify_thrust(transfer, thrust).safe
    assert steerable_approach(transfer, thrust) == (pytest.approx(400, abs=2), (1,))
