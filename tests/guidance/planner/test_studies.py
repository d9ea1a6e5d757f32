"""Assignment, trades and passive safety."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

import guidance
from benchmarks import reference
from ground_tools.authoring.shapes import shape_roe_m
from guidance.dynamics import orbit
from guidance.planner.trading import lasting
from guidance.verification.verifier import transfer_of
from tests.support import (
    PAPER_CASES,
    assert_truly_safe,
    example,
    example_plan,
    thrust_array,
    with_deputies,
)


@pytest.mark.parametrize("name", PAPER_CASES)
def test_assignment_never_costs_more(name):
    plan = guidance.plan(example(name), assign=True)
    assert_truly_safe(plan)
    assert plan.delta_v_m_s <= example_plan(name).delta_v_m_s
    targets = [sorted(d.target_roe_m for d in s.deputies) for s in (plan.scenario, example(name))]
    assert targets[0] == targets[1]


def test_assignment_finds_the_best_order_of_a_shuffled_ring():
    starts_m, targets_m = (shape_roe_m("projected-circular", 4, size_m) for size_m in (200, 300))
    costs = {
        order: guidance.plan(with_deputies(*zip(starts_m, targets_m[list(order)], strict=True)))
        for order in itertools.permutations(range(4))
    }
    shuffled = costs[1, 0, 3, 2]
    assigned = guidance.plan(shuffled.scenario, assign=True)
    assert assigned.delta_v_m_s == min(p.delta_v_m_s for p in costs.values() if p.status == "safe")
    assert assigned.delta_v_m_s < 0.5 * shuffled.delta_v_m_s


def test_the_shortest_duration_works_and_a_shorter_one_does_not():
    found = guidance.trade(example())
    shortest_orbits = found.shortest.duration_orbits
    assert_truly_safe(guidance.plan(lasting(example(), shortest_orbits)))
    assert guidance.plan(lasting(example(), 0.95 * shortest_orbits)).status != "safe"
    costs = {point.duration_orbits: point.delta_v_m_s for point in found.points}
    assert costs[5] == example_plan().delta_v_m_s
    assert costs[max(costs)] < costs[5] < costs[shortest_orbits]


def test_a_trade_repeats_an_uneven_schedule():
    times_s = example_plan().switch_times_s.tolist()
    scenario = replace(example(), schedule=guidance.Schedule(switch_times_s=times_s))
    assert [point.status for point in guidance.trade(scenario, [1, 7]).points] == [
        "infeasible",
        "safe",
    ]


@pytest.mark.parametrize("name", ["coplanar_to_pco", "cartwheel_to_helix"])
def test_passive_safety_is_the_worst_of_every_failure_flown_alone(name):
    plan = example_plan(name)
    transfer, times_s = transfer_of(plan), plan.switch_times_s
    horizon_s = 2 * transfer.model.orbit_s
    longer_s = np.append(times_s[:-1], times_s[-1] + horizon_s)
    worst_m = np.inf
    for deputy, (switch, failure_s) in itertools.product(
        range(len(plan.deputies)), enumerate(times_s)
    ):
        thrust = thrust_array(plan)
        thrust[deputy, (switch + 1) // 2 :] = 0
        samples_s = np.linspace(failure_s, failure_s + horizon_s, 1000)
        flown = orbit.propagate(transfer.initial_states, longer_s, thrust, samples_s)[..., :3]
        for other in set(range(flown.shape[1])) - {deputy + 1}:
            worst_m = min(worst_m, reference.closest_distance(flown[:, [deputy + 1, other]]))
    assert worst_m - 0.2 < guidance.passive_safety(plan).min_separation_m < worst_m + 0.02
