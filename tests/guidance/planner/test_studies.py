"""Assignment and trades."""

import itertools
from dataclasses import replace

import pytest

import guidance
from ground_tools.authoring.shapes import shape_roe_m
from guidance.planner.trading import lasting
from tests.support import (
    PAPER_CASES,
    assert_truly_safe,
    example,
    example_plan,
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


def test_a_trade_prices_the_passive_distance():
    found = guidance.trade(example("cartwheel_to_helix"), [3], passive_distances_m=[100, 0, 900])
    free, kept, refused = found.passive_points
    assert (free.passive_keep_out_m, kept.passive_keep_out_m) == (0, 100)
    assert free.delta_v_m_s < kept.delta_v_m_s
    assert (refused.status, "not passively safe" in refused.problem) == ("refused", True)
