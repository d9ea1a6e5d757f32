import math
import re
from dataclasses import replace

import numpy as np
import pytest

import guidance
from guidance.dynamics import orbit
from guidance.mission.transfer import transfer_on
from guidance.verification.verifier import verify_thrust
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
