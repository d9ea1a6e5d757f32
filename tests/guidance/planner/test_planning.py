import math
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import cvxpy as cp
import numpy as np
import pytest

import guidance
from guidance import Schedule
from guidance.mission import plannable_transfer
from guidance.planner.reach import least_peak_acceleration
from guidance.solvers import Solution, SolverSet, SolveStatus, shipped_solvers
from tests.support import (
    LOWER_BOUNDS,
    PAPER_CASES,
    along_track,
    assert_truly_safe,
    example,
    example_plan,
    thrust_array,
    with_deputies,
    with_every_deputy,
)


@pytest.mark.parametrize(
    ("name", "formulation", "gap"),
    [(name, "socp", 0.02) for name in PAPER_CASES]
    + [(name, "lp", 0.08) for name in PAPER_CASES]
    + [("swarm_20", "socp", 0.04)],
)
def test_examples_are_safe_and_near_the_lower_bound(name, formulation, gap):
    plan = example_plan(name, formulation)
    flight = assert_truly_safe(plan, margin_m=1.5)
    assert plan.min_separation_m == pytest.approx(flight.min_separation_m, abs=0.02)
    assert plan.lower_bound_m_s == pytest.approx(LOWER_BOUNDS[name], rel=2e-4)
    assert plan.delta_v_m_s <= (1 + gap) * plan.lower_bound_m_s
    assert (plan.solver.backend, plan.solver.formulation) == ("generated", formulation)


def test_a_plane_change_costs_what_the_closed_form_says():
    """With ample thrust and many short burns, delta-v tends to n times the change in aδi."""
    scenario = with_deputies(
        ([0, 900, 0, 0, 0, 0], [0, 900, 0, 0, 0, 200]),
        schedule=Schedule(duration_orbits=2, burns=90),
    )
    plan = guidance.plan(with_every_deputy(scenario, max_acceleration_m_s2=0.5))
    assert_truly_safe(plan)
    mean_motion = 2 * math.tau / plan.switch_times_s[-1]
    assert plan.delta_v_m_s == pytest.approx(200 * mean_motion, rel=0.01)


def test_plans_repeat_exactly_even_from_threads():
    with ThreadPoolExecutor(4) as pool:
        plans = list(pool.map(lambda name: guidance.plan(example(name)), PAPER_CASES * 2))
    for name, plan in zip(PAPER_CASES * 2, plans, strict=True):
        np.testing.assert_array_equal(thrust_array(plan), thrust_array(example_plan(name)))


@pytest.mark.parametrize(
    "roe_m", [along_track(250), [0, 0, 200, 0, 0, 0], [0, 150, 0, 0, 200, 0]], ids=str
)
def test_mirror_swaps_through_the_chief_find_a_way_round(roe_m):
    mirrored = [-value for value in roe_m]
    plan = guidance.plan(with_deputies((roe_m, mirrored), (mirrored, roe_m)))
    assert_truly_safe(plan, margin_m=1.5)


def test_staying_put_costs_next_to_nothing():
    plan = guidance.plan(with_deputies((along_track(300), along_track(300))))
    assert_truly_safe(plan)
    assert plan.delta_v_m_s < 1e-4


def test_a_start_inside_the_margin_is_planned():
    plan = guidance.plan(with_deputies((along_track(101), along_track(400))))
    assert_truly_safe(plan)


@pytest.mark.parametrize("margin_m", [0, 30])
def test_the_margin_is_the_scenarios(margin_m):
    assert_truly_safe(guidance.plan(replace(example(), margin_m=margin_m)), margin_m=margin_m / 2)


def test_each_deputy_keeps_to_its_own_limit():
    limits = [28e-6, 35e-6, 80e-6, 1e-2]
    deputies = [
        replace(deputy, max_acceleration_m_s2=limit)
        for deputy, limit in zip(example().deputies, limits, strict=True)
    ]
    plan = guidance.plan(replace(example(), deputies=deputies))
    assert_truly_safe(plan)
    peaks = np.linalg.norm(thrust_array(plan), axis=-1).max(axis=1)
    assert peaks[:3] == pytest.approx(limits[:3], rel=0.05)


@pytest.mark.parametrize("formulation", ["socp", "lp"])
def test_too_little_time_names_the_deputy_and_a_duration_that_works(formulation):
    move = (along_track(-400), [0, -400, 0, 0, 900, 0])
    scenario = with_deputies((along_track(300), along_track(300)), move)
    plan = guidance.plan(scenario, formulation=formulation)
    assert plan.status == "infeasible"
    [problem] = plan.problems
    orbits, burns, factor = re.search(
        r"'B' .* about (\S+) orbits .* (\d+) burns.* or (\S+) times", problem
    ).groups()

    def status(scale):
        schedule = Schedule(duration_orbits=scale * float(orbits), burns=round(scale * int(burns)))
        return guidance.plan(replace(scenario, schedule=schedule), formulation=formulation).status

    assert (status(1.0), status(0.8)) == ("safe", "infeasible")
    stronger = with_every_deputy(scenario, max_acceleration_m_s2=35e-6 * float(factor))
    assert guidance.plan(stronger, formulation=formulation).status == "safe"


def test_least_peak_acceleration_matches_cvxpy():
    transfer = plannable_transfer(example())
    effects = (
        transfer.model.burn_effects(transfer.timetable_s[0], transfer.switch_times_s[-1]) * 1e-6
    )
    demand_m = transfer.demand_m(transfer.switch_times_s[-1])[0]
    thrust = cp.Variable((22, 3))
    peak = cp.Problem(
        cp.Minimize(cp.max(cp.norm(thrust, axis=1))), [effects @ cp.vec(thrust, "C") == demand_m]
    ).solve(solver="CLARABEL")
    assert least_peak_acceleration(effects, demand_m) == pytest.approx(peak, rel=2e-3)


def test_one_burn_cannot_set_six_elements():
    scenario = replace(example(), schedule=Schedule(duration_orbits=0.3, burns=1))
    assert (
        guidance.plan(with_every_deputy(scenario, max_acceleration_m_s2=1.0)).status == "infeasible"
    )


def test_an_unavoidable_conjunction_is_never_called_safe():
    """It starts 120 m away, and crosses the chief minutes later."""
    roe_m = [0, 10, 0, 0, 2000, 120]
    plan = guidance.plan(
        with_deputies(
            (roe_m, [0, 400, 0, 0, 2000, 120]),
            scenario=replace(example(), chief=replace(example().chief, mean_anomaly_rad=0.0)),
        )
    )
    assert plan.status == "unsafe"
    assert "comes within" in plan.problems[0]
    assert "closes too soon" in plan.problems[-1]


class Faulty:
    """Stands in for a solver, and spoils its answers."""

    def __init__(self, solver, spoil):
        self.burns, self.cuts, self.directions = solver.burns, solver.cuts, solver.directions
        self.solve = lambda *arguments: spoil(solver.solve(*arguments))


@pytest.mark.parametrize(
    ("spoil", "status"),
    [
        (lambda solution: solution._replace(controls=0 * solution.controls), "unsafe"),
        (lambda s: Solution(SolveStatus.NUMERICAL_FAILURE, s.controls, 0, 0), "solver_failed"),
    ],
)
def test_the_solvers_word_is_not_taken(spoil, status):
    faulty = SolverSet(tuple(Faulty(solver, spoil) for solver in shipped_solvers().solvers), "mock")
    plan = guidance.plan(example(), solvers=faulty)
    assert (plan.status, plan.solver.backend) == (status, "mock")


def test_a_time_limit_that_has_passed_gives_a_timeout():
    plan = guidance.plan(example(), time_limit_s=0)
    assert (plan.status, plan.solver.solves, plan.lower_bound_m_s) == ("timeout", 1, None)


def test_progress_is_reported_at_least_once_a_solve():
    lines = []
    assert guidance.plan(example(), progress=lines.append).solver.solves <= len(lines)


def test_flight_code_compiles_nothing():
    scenario = replace(example(), schedule=Schedule(duration_orbits=30, burns=129))
    with pytest.raises(guidance.SolverUnavailableError, match="129 burns"):
        guidance.plan(scenario)


def test_guidance_imports_only_numpy():
    heavy = ("cvxpy", "scipy", "pydantic", "rich", "typer", "codegen", "ground_tools")
    code = f"import sys, guidance; print([name for name in {heavy} if name in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
