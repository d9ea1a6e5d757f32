import json
import os

import pytest

from tests.support import CASE_STUDY, edited_case_study, example_plan, formation


def test_plan_then_verify(tmp_path):
    out = tmp_path / "new folder" / "plan.json"
    planned = formation("plan", CASE_STUDY, "--out", out, "--json")
    assert planned.returncode == 0
    assert json.loads(planned.stdout)["delta_v_m_s"] == example_plan().delta_v_m_s
    verified = formation("verify", out)
    assert (verified.returncode, verified.stdout.splitlines()[0]) == (0, "Coplanar to PCO: safe")

    content = json.loads(out.read_text())
    content["scenario"]["safety"]["keep_out_m"] = 250
    out.write_text(json.dumps(content))
    failed = formation("verify", out, "--json")
    assert (failed.returncode, json.loads(failed.stdout)["status"]) == (3, "unsafe")
    assert "keep-out is 250 m" in failed.stderr


def test_planning_needs_neither_cvxpy_nor_a_compiler():
    environment = {**os.environ, "PATH": "", "PYTHONPROFILEIMPORTTIME": "1"}
    result = formation("plan", CASE_STUDY, "--formulation", "lp", env=environment)
    assert result.returncode == 0
    assert " numpy" in result.stderr
    assert " cvxpy" not in result.stderr
    assert " scipy" not in result.stderr


def test_too_little_thrust_is_exit_3_and_keeps_the_old_file(tmp_path):
    out = tmp_path / "plan.json"
    out.write_text("old")
    result = formation("plan", edited_case_study(tmp_path, ("35e-6", "1e-5")), "--out", out)
    assert (result.returncode, out.read_text()) == (3, "old")
    assert "deputy 'A' cannot reach its target in 5 orbits: it needs about" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["plan", "absent.toml"], "absent.toml: cannot be read"),
        (["plan", "."], "cannot be read"),
        (["plan", CASE_STUDY, "--out", "."], "cannot be written"),
        (["plan", CASE_STUDY, "--directions", "8"], "--formulation lp"),
        (["plan", CASE_STUDY, "--formulation", "milp"], "milp"),
        (["plan", CASE_STUDY, "--time-limit-s", "nan"], "--time-limit-s"),
        (["verify", CASE_STUDY], "not valid JSON"),
    ],
)
def test_bad_input_is_exit_2(tmp_path, arguments, message):
    result = formation(*arguments, cwd=tmp_path)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr


def test_the_scenario_is_never_overwritten(tmp_path):
    path = edited_case_study(tmp_path)
    assert formation("plan", path, "--out", path).returncode == 2
    assert path.read_text() == CASE_STUDY.read_text()


def test_names_stay_text_on_any_terminal(tmp_path):
    path = edited_case_study(tmp_path, ('"A"', '"[/b]:smile:é"'))
    result = formation("plan", path, env={**os.environ, "PYTHONIOENCODING": "ascii"})
    assert result.returncode == 0
    assert "[/b]:smile:\\xe9" in result.stdout
