import json
import os
import time

import numpy as np

from ground_tools.bench import cases, lone_solves, recording, tables
from ground_tools.bench.worker import Worker
from tests.support import CASE_STUDY, example, formation


def test_the_ring_of_twenty_is_the_example():
    ring = cases.line_to_ring(20)
    for made, given in zip(ring.deputies, example("swarm_20").deputies, strict=True):
        assert made.initial_roe_m == given.initial_roe_m
        np.testing.assert_allclose(made.target_roe_m, given.target_roe_m, atol=0.01)


def test_a_hung_or_dead_solver_costs_only_its_own_run():
    with Worker(time_limit_s=1.0) as worker:
        assert worker.call(time.sleep, 600)["outcome"] == "time limit"
        assert worker.call(os._exit, 1)["reason"] == "the solver's process died"
        assert worker.call(dict, {"outcome": "solved"}) == {"outcome": "solved"}


def test_bench_writes_tables_json_and_plots(tmp_path):
    studies = ["--study", "solvers", "--study", "scaling", "--study", "comparison"]
    solvers = ["--solver", "qoco", "--solver", "ooqp", "--time-limit-s", 200]
    result = formation("bench", "--out", tmp_path, *studies, *solvers, "--max-deputies", 4)
    assert result.returncode == 0
    assert "OOQP has no CVXPY interface" in result.stdout
    content = json.loads((tmp_path / "bench.json").read_text())
    assert [run["outcome"] for run in content["solvers"]["runs"]] == ["solved"] * 12
    assert [row["ours"]["status"] for row in content["scaling"]["paper"]] == ["safe"] * 4
    first = content["comparison"]["cases"][0]
    assert first["published"]["min_separation_m"] < 100 < first["ours"]["min_separation_m"]
    assert first["structured"]["status"] == "safe"
    assert first["structured_speed_up"] > 0
    assert "LINSYSACC" in result.stdout
    assert all(share > 0 for share in first["time_shares"].values())
    assert {path.name for path in tmp_path.glob("*.png")} == {
        "solvers.png",
        "scaling.png",
        "comparison.png",
    }


def test_lone_solves_are_timed_in_every_solver():
    works = recording.workloads(6)["paper cases, LP"]
    record = [posed for work in works for posed in recording.recorded(work)]
    assert {posed.directions for posed in record} == {0, 12}
    assert {posed.tolerance for posed in record} == {1e-5, 1e-3}, "as the tables state"
    row = lone_solves.timed(record[-3:])
    assert all(row[f"{name}_s"] > 0 for name in ("structured", "ecos", "qoco", "clarabel"))
    (table,) = tables.blocks({"solves": {"kinds": [{"kind": "LP", **row}]}})
    assert table.row_count == 1


def test_a_published_plan_is_written_with_a_warning_and_fails_verification(tmp_path):
    out = tmp_path / "plan.json"
    options = ["--method", "published", "--formulation", "lp", "--solver", "clp", "--json"]
    result = formation("plan", CASE_STUDY, *options, "--out", out)
    assert (result.returncode, json.loads(result.stdout)["status"]) == (0, "unsafe")
    assert "true closest approach is" in result.stderr
    assert json.loads(out.read_text())["solver"]["backend"] == "CLP"
    assert formation("verify", out).returncode == 3


def test_a_published_plan_that_fails_the_papers_conditions_is_exit_3(tmp_path):
    options = ["--method", "published", "--max-iterations", 0, "--out", tmp_path / "plan.json"]
    assert formation("plan", CASE_STUDY, *options).returncode == 3
    assert not list(tmp_path.iterdir())


def test_published_options_need_the_published_method():
    for options in (["--formulation", "qcqp"], ["--solver", "scs"], ["--converge"]):
        result = formation("plan", CASE_STUDY, *options)
        assert (result.returncode, "--method published" in result.stderr) == (2, True)
