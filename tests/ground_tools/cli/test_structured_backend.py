"""`--backend structured`, from each way in."""

import json
from dataclasses import replace

import pytest

import guidance
from ground_tools.bench.cases import with_more_burns
from guidance.solvers import shipped_solvers
from tests.support import ROOT, assert_truly_safe, example, example_plan, formation

SHORT_CASE = ROOT / "examples" / "cartwheel_to_helix.toml"


def summary_of(*arguments):
    result = formation(*arguments, "--backend", "structured", "--json")
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


@pytest.mark.parametrize("formulation", ["socp", "lp"])
def test_a_plan_is_safe_and_as_cheap_as_the_defaults(formulation):
    plan = guidance.plan(example(), formulation=formulation, backend="structured")
    usual = example_plan(formulation=formulation)
    assert (plan.solver.backend, usual.solver.backend) == ("structured", "generated")
    assert plan.lower_bound_m_s == pytest.approx(usual.lower_bound_m_s, rel=1e-4)
    assert plan.delta_v_m_s < 1.01 * usual.delta_v_m_s
    assert_truly_safe(plan)


def test_sizes_that_the_wheel_lacks_need_no_compiler():
    long = with_more_burns(example("cartwheel_to_helix"), 15, longer=False)
    plan = guidance.plan(
        replace(long, deputies=long.deputies[:1]),
        formulation="lp",
        directions=9,
        backend="structured",
    )
    assert len(plan.switch_times_s) > 2 * 128 + 1
    assert_truly_safe(plan)


def test_a_back_end_is_never_swapped_silently():
    with pytest.raises(guidance.ScenarioError, match="but the solvers are generated"):
        guidance.plan(example(), solvers=shipped_solvers(), backend="structured")
    for entry in (guidance.plan, guidance.trade):
        with pytest.raises(guidance.ScenarioError, match="backend: must be one of"):
            entry(example(), backend="qoco")
    result = formation("plan", SHORT_CASE, "--backend", "structured", "--method", "published")
    assert (result.returncode, "does not go with" in result.stderr) == (2, True)


def test_plan_writes_its_back_end(tmp_path):
    summary_of("plan", SHORT_CASE, "--out", tmp_path / "plan.json")
    assert json.loads((tmp_path / "plan.json").read_text())["solver"]["backend"] == "structured"


def test_the_loop_flies_in_two_processes(tmp_path):
    summary = summary_of("simulate", SHORT_CASE, "--out", tmp_path, "--two-processes")
    assert (summary["backend"], summary["keep_out_held"]) == ("structured", True)
    assert summary["final_error_m"] <= 1


def test_a_campaign_keeps_to_its_back_end(tmp_path):
    arguments = ["campaign", SHORT_CASE, "--out", tmp_path, "--runs", 1, "--workers", 1]
    assert summary_of(*arguments)["backend"] == "structured"
    result = formation(*arguments)
    assert (result.returncode, "another backend" in result.stderr) == (2, True)
