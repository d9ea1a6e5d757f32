"""The manual's examples, run as they are written."""

import json
import sys

import pytest

from docs.tools.commands import blocks, run_commands, run_in
from ground_tools import load_plan, load_scenario


def test_the_tutorial_goes_from_orbit_data_to_a_tested_bundle(tmp_path):
    printed = run_commands("docs/tutorial.md", tmp_path)
    out = tmp_path / "out" / "tutorial"
    plan = load_plan(out / "plan.json")
    assert plan.status == "safe"
    assert plan.scenario.passive_keep_out_m == 50

    summary = json.loads((out / "flight" / "summary.json").read_text())
    assert summary["arrived"]
    assert summary["open_loop"]["final_error_m"] > summary["arrival_m"]
    assert "THRUSTER_WEAK,deputy 'WING 1'" in printed
    assert (out / "flight" / "report.html").exists()
    assert "100% tests passed" in printed


def test_the_readmes_commands_give_a_safe_plan(tmp_path):
    run_commands("README.md", tmp_path)
    assert load_plan(tmp_path / "out" / "helix.json").status == "safe"


@pytest.mark.parametrize(
    ("page", "expected"),
    [("README.md", "safe"), ("docs/python-api.md", "True"), ("docs/onboard.md", "Command(")],
)
def test_the_first_python_example_runs(page, expected, tmp_path):
    assert run_in(tmp_path, sys.executable, "-c", blocks(page, "python")[0]).startswith(expected)


def test_the_sample_scenario_loads(tmp_path):
    path = tmp_path / "sample.toml"
    path.write_text(blocks("docs/formats.md", "toml")[0])
    assert [deputy.name for deputy in load_scenario(path).deputies] == ["A"]
