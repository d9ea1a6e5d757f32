"""Plans whose cost depends on the sides on which the deputies pass."""

import itertools
import re
from dataclasses import replace

import numpy as np
import pytest

import guidance
from ground_tools import load_scenario
from guidance.mission import plannable_transfer
from guidance.planner import Effort, Subproblems, search_for_plan
from guidance.planner.threads import run_to_end
from guidance.planner.trading import lasting
from guidance.solvers import shipped_solvers
from tests.support import assert_truly_safe, case_path, example, example_plan, thrust_array

OVERTAKING = load_scenario(case_path("overtaking_6"))


@pytest.mark.parametrize("name", ["overtaking_6", "long_8", "crowded_7"])
def test_hard_cases_are_within_two_per_cent_of_the_best_known(name):
    best_m_s = float(re.search(r"finds (\d+\.\d+)", case_path(name).read_text())[1])
    plan = guidance.plan(load_scenario(case_path(name)))
    assert_truly_safe(plan)
    assert plan.delta_v_m_s < 1.02 * best_m_s


def test_more_time_does_not_cost_more():
    costs = [guidance.plan(lasting(example("pendulum_to_pco"), n)).delta_v_m_s for n in (4, 8, 16)]
    assert all(later < 1.01 * earlier for earlier, later in itertools.pairwise(costs))


def test_a_plan_near_its_bound_takes_no_further_search():
    lines = []
    plan = guidance.plan(example(), progress=lines.append)
    assert not [line for line in lines if "attempt 2" in line or "other sides" in line]
    assert plan.delta_v_m_s == example_plan().delta_v_m_s


def test_the_search_repeats_and_a_deadline_leaves_its_best_safe_plan():
    first, again = (guidance.plan(OVERTAKING) for _ in range(2))
    np.testing.assert_array_equal(thrust_array(first), thrust_array(again))
    effort = Effort(deadline_s=1e6, clock=lambda: 2e6 * (effort.solves > first.solver.solves // 4))
    problems = Subproblems(plannable_transfer(OVERTAKING), shipped_solvers(), 0, effort)
    findings = run_to_end(search_for_plan(problems))
    assert findings.timed_out
    assert findings.best.verification.safe
    assert findings.best.verification.delta_v_m_s > first.delta_v_m_s


@pytest.mark.parametrize("backend", ["generated", "structured"])
@pytest.mark.parametrize("passive_m", [None, 50.0])
def test_a_plan_does_not_depend_on_the_number_of_threads(backend, passive_m):
    scenario = replace(example("pendulum_to_pco"), passive_keep_out_m=passive_m)
    one, three = (
        guidance.plan(scenario, backend=backend, assign=not passive_m, threads=n) for n in (1, 3)
    )
    assert (one.status, one.solver.solves) == ("safe", three.solver.solves)
    np.testing.assert_array_equal(thrust_array(one), thrust_array(three))
