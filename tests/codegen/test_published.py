from dataclasses import replace

import numpy as np
import pytest

import codegen
import guidance
from codegen.published.discrete_model import DiscreteModel
from codegen.published.joint_data import JointShape, joint_data
from codegen.published.joint_problem import joint_problem
from ground_tools.bench.cases import PUBLISHED_DELTA_V_M_S
from guidance.mission import plannable_transfer
from tests.support import along_track, example, example_plan, flown, thrust_array, with_deputies

FORMULATIONS = ("qcqp", "socp", "lp")
# From a separate prototype of the paper's method.
NO_KEEP_OUT_M_S = {
    "coplanar_to_pco": (1.9739, 1.7294, 1.7934),
    "pendulum_to_pco": (1.0994, 0.9848, 1.0168),
    "pco_to_cartwheel": (3.0365, 2.6598, 2.7517),
    "cartwheel_to_helix": (1.3185, 1.2501, 1.3034),
    "helix_to_pendulum": (4.6723, 4.2000, 4.3809),
}


def small_swap():
    swap = (along_track(-200), along_track(200)), (along_track(200), [0, 0, 150, 0, 0, 150])
    return with_deputies(*swap, schedule=guidance.Schedule(duration_orbits=3, burns=13))


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("name", NO_KEEP_OUT_M_S)
def test_reference_figures_repeat(name, formulation):
    free = codegen.plan_published(example(name), formulation=formulation, max_iterations=0)
    expected_m_s = NO_KEEP_OUT_M_S[name][FORMULATIONS.index(formulation)]
    assert free.plan.delta_v_m_s == pytest.approx(expected_m_s, rel=3e-4)

    result = codegen.plan_published(example(name), formulation=formulation)
    assert (result.unmet_conditions, result.stopped_by) == ((), "collision_free")
    assert result.iterations == int(name != "cartwheel_to_helix")  # as in the paper
    if name in PUBLISHED_DELTA_V_M_S:
        paper_m_s = PUBLISHED_DELTA_V_M_S[name][formulation]
        assert result.plan.delta_v_m_s == pytest.approx(paper_m_s, rel=0.05)


@pytest.mark.parametrize(
    ("name", "counts"), [("pendulum_to_pco", (1248, 1316)), ("helix_to_pendulum", (3816, 4026))]
)
def test_variable_counts_are_the_papers(name, counts):
    model = DiscreteModel(plannable_transfer(example(name)))
    for formulation, count in zip(("qcqp", "socp"), counts, strict=True):
        shape = JointShape(len(model.transfer.names), len(model.transitions) // 2, formulation, 0)
        assert (
            sum(v.size for v in joint_problem(shape, joint_data(model, None)).variables()) == count
        )


def test_only_the_unscaled_lp_exceeds_the_thrust_limit():
    unscaled = codegen.plan_published(example(), formulation="lp-unscaled")
    assert unscaled.nonconvex.peak_throttle == pytest.approx(1.0166, abs=1e-4)
    assert unscaled.unmet_conditions == ()
    assert any("thrust limit" in problem for problem in unscaled.plan.problems)
    for directions in (6, 8, 12):
        scaled = codegen.plan_published(example(), formulation="lp", directions=directions)
        assert 0.95 < scaled.nonconvex.peak_throttle <= 1


def test_a_collision_free_plan_is_not_called_safe():
    result = codegen.plan_published(example())
    assert result.nonconvex.min_separation_m >= 99.99
    assert result.plan.status == "unsafe"
    closest_m = flown(result.plan).min_separation_m
    assert closest_m < 60
    assert f"closest approach is {closest_m:.1f} m" in result.plan.notes[0]


def test_a_published_plan_is_safe_when_the_verifier_agrees():
    gentle = with_deputies((along_track(300), along_track(320)))
    assert codegen.plan_published(gentle).plan.status == "safe"


def test_convergence_solves_problem_1_better_than_stopping_early():
    early = codegen.plan_published(example("pendulum_to_pco"), formulation="qcqp")
    late = codegen.plan_published(example("pendulum_to_pco"), formulation="qcqp", converge=True)
    assert (late.stopped_by, late.unmet_conditions) == ("converged", ())
    assert late.nonconvex.cost_m2_s2 < early.nonconvex.cost_m2_s2
    capped = codegen.plan_published(example(), converge=True, tolerance_m=1e-9, max_iterations=2)
    assert (capped.stopped_by, capped.iterations, capped.plan.solver.solves) == (
        "max_iterations",
        2,
        3,
    )


def test_the_drift_guess_needs_no_zeroth_solve_but_can_rule_out_the_target():
    result = codegen.plan_published(example("cartwheel_to_helix"), first_guess="drift")
    assert (result.plan.solver.solves, result.unmet_conditions) == (1, ())
    blocked = codegen.plan_published(example(), first_guess="drift")
    assert blocked.plan.status == "infeasible"
    assert "other first guess" in blocked.unmet_conditions[0]


def test_too_little_time_is_explained():
    short = replace(example(), schedule=guidance.Schedule(duration_orbits=1, burns=4))
    assert "it needs about" in codegen.plan_published(short).unmet_conditions[0]


def test_problem_1_is_evaluated_on_our_own_plan():
    plan = example_plan()
    found = codegen.evaluate_nonconvex(plan)
    delta_vs = np.linalg.norm(thrust_array(plan), axis=-1) * plan.switch_times_s[1]
    assert found.cost_m2_s2 == pytest.approx((delta_vs**2).sum())
    assert found.peak_throttle <= 1
    # Our plan is right in the nonlinear model, so it is some metres off in the paper's.
    assert 1 < found.terminal_miss_m < 20
    assert found.min_separation_m > 90


@pytest.mark.parametrize("formulation", ["socp", "lp"])
def test_the_generated_joint_solver_agrees_with_cvxpy(formulation):
    said = []
    for scenario in (small_swap(), replace(small_swap(), keep_out_m=80), small_swap()):
        expected = codegen.plan_published(scenario, formulation=formulation, solver="clarabel")
        result = codegen.plan_published(
            scenario, formulation=formulation, solver="generated", announce=said.append
        )
        assert (result.plan.solver.backend, result.iterations) == ("generated", 1)
        assert result.plan.delta_v_m_s == pytest.approx(expected.plan.delta_v_m_s, rel=2e-3)
    assert len(said) == 1


@pytest.mark.parametrize("solver", ["SCS", "OSQP", "GLPK", "CLP", "SCIP", "IPOPT", "HiGHS", "QOCO"])
def test_every_open_solver_reaches_the_same_optimum(solver):
    def cost_m_s(name):
        result = codegen.plan_published(
            small_swap(), formulation="lp", solver=name, max_iterations=0
        )
        assert result.plan.solver.backend == name
        return result.plan.delta_v_m_s

    assert cost_m_s(solver) == pytest.approx(cost_m_s("ECOS"), rel=5e-3)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("coplanar_to_pco", {"solver": "abacus"}, "unknown solver 'abacus'; choose one of ECOS"),
        ("coplanar_to_pco", {"solver": "glpk"}, "cannot take the socp"),
        ("coplanar_to_pco", {"solver": "matlab"}, "no CVXPY interface"),
        ("swarm_20", {"solver": "generated"}, "for small formations"),
    ],
)
def test_no_other_solver_stands_in(name, options, message):
    with pytest.raises(guidance.SolverUnavailableError, match=message):
        codegen.plan_published(example(name), **options)
