import csv
import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import psutil
import pytest
from scipy.stats import binomtest

from ground_tools import InputError, load_campaign, run_campaign, save_scenario
from hil_sim import Campaign, Fault, SimulationSettings
from hil_sim.campaign import runs
from hil_sim.campaign.statistics import tallied, upper_bound
from hil_sim.campaign.workers import LocalWorkers, flown_runs
from tests.support import CASE_STUDY, along_track, example, formation, with_deputies

RUNS = 12
BIN = Path(sys.executable).parent


def short_scenario():
    schedule = replace(example().schedule, duration_orbits=1.5)
    return with_deputies((along_track(300), along_track(350)), schedule=schedule, name="<b>hop")


@pytest.fixture(scope="module")
def scenario_path(tmp_path_factory):
    save_scenario(short_scenario(), path := tmp_path_factory.mktemp("campaign") / "short.toml")
    return path


@pytest.fixture(scope="module")
def on_one_core(scenario_path):
    run_campaign(load_campaign(scenario_path), RUNS, scenario_path.parent / "one", workers=1)
    return scenario_path.parent / "one"


@contextmanager
def started(program, *arguments):
    process = subprocess.Popen([BIN / program, *map(str, arguments)], stderr=subprocess.DEVNULL)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def wait_until(condition):
    for _ in range(12_000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("waited two minutes")


def saved(folder):
    journal = folder / "runs.journal"
    return journal.read_bytes().count(b"\n") if journal.exists() else 0


def assert_same(folder, other):
    for name in ("runs.csv", "summary.json", "report.html"):
        assert (folder / name).read_bytes() == (other / name).read_bytes()


def test_a_killed_campaign_resumes_to_the_same_results(scenario_path, on_one_core, tmp_path):
    command = ["campaign", scenario_path, "--runs", RUNS, "--out", tmp_path, "--workers", 2]
    with started("formation", *command) as coordinator:
        wait_until(lambda: saved(tmp_path) >= 2)
        children = psutil.Process(coordinator.pid).children()
    wait_until(lambda: all(not c.is_running() or c.status() == "zombie" for c in children))
    before = saved(tmp_path)
    with (tmp_path / "runs.journal").open("ab") as journal:
        journal.write(b'0badc0de {"run": 11, "se')
    assert formation(*command).returncode == 0
    assert before < RUNS == saved(tmp_path) - 1
    assert_same(tmp_path, on_one_core)


def test_a_lost_local_worker_loses_no_run(scenario_path, on_one_core, tmp_path):
    with started(
        "formation", "campaign", scenario_path, "--runs", RUNS, "--out", tmp_path
    ) as coordinator:
        wait_until(lambda: saved(tmp_path))
        children = psutil.Process(coordinator.pid).children()
        next(child for child in children if "spawn_main" in " ".join(child.cmdline())).kill()
        assert coordinator.wait(120) == 0
    assert_same(tmp_path, on_one_core)


def test_dask_gives_the_same_results_and_may_lose_a_worker(scenario_path, on_one_core, tmp_path):
    contact, out = tmp_path / "scheduler.json", tmp_path / "out"
    local = [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        contact,
    ]
    worker = [
        "dask",
        "worker",
        *local,
        "--no-nanny",
        "--nthreads",
        1,
        "--local-directory",
        tmp_path,
    ]
    with started("dask", "scheduler", *local, "--port", 0), started(*worker) as doomed:
        wait_until(lambda: contact.exists() and contact.read_text().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        command = ["campaign", scenario_path, "--runs", RUNS, "--out", out, "--scheduler", address]
        with started("formation", *command) as coordinator:
            wait_until(lambda: saved(out))
            doomed.kill()
            with started(*worker):
                assert coordinator.wait(120) == 0
    assert_same(out, on_one_core)


def test_a_run_replays_alone(scenario_path, on_one_core, tmp_path):
    replayed = formation("campaign", scenario_path, "--out", tmp_path, "--replay", 7, "--json")
    with (on_one_core / "runs.csv").open() as file:
        rows = list(csv.DictReader(file))
    for key in ("min_separation_m", "final_error_m", "delta_v_m_s"):
        assert json.loads(replayed.stdout)[key] == float(rows[7][key])
        assert len({row[key] for row in rows}) == RUNS
    assert "<b>" not in (on_one_core / "report.html").read_text()


@pytest.mark.parametrize(
    ("change", "key"),
    [
        ({"seed": 1}, "seed"),
        ({"scenario": replace(short_scenario(), keep_out_m=90)}, "scenario.safety.keep_out_m"),
        ({"settings": SimulationSettings()}, "settings.position_noise_m"),
    ],
)
def test_a_changed_campaign_is_not_mixed_in(scenario_path, on_one_core, change, key):
    with pytest.raises(InputError, match=f"another {key}"):
        run_campaign(replace(load_campaign(scenario_path), **change), RUNS + 1, on_one_core)
    assert saved(on_one_core) == RUNS


def test_a_violation_is_counted_with_its_fault(tmp_path):
    dead = [Fault(kind="thruster_dead", time_s=3700, deputy=name) for name in "ABCD"]
    campaign = Campaign(scenario=example(), settings=SimulationSettings(faults=dead))
    summary = run_campaign(campaign, 1, tmp_path)
    assert summary["keep_out_violations"] == 1
    assert list(summary["by_faults"]) == ["thruster_dead"]


def test_a_crash_is_a_failed_run_and_counts_against_the_bound(monkeypatch):
    monkeypatch.setattr(runs, "simulate", lambda *_, **__: 1 / 0)
    run = runs.fly_run(Campaign(scenario=example()), 3, None)
    summary = tallied([run])[1]
    assert "ZeroDivisionError" in run.problem
    assert (summary["runs"], summary["failed_runs"], summary["violation_rate_upper_95"]) == (
        1,
        1,
        1,
    )


def die(_):
    os.kill(os.getpid(), signal.SIGKILL)


def test_a_run_that_always_kills_its_worker_has_failed():
    (run,) = flown_runs(Campaign(scenario=example()), [5], LocalWorkers(1), die)
    assert (run.run, run.outcome) == (5, "failed")


@pytest.mark.parametrize(("events", "trials"), [(0, 1000), (3, 50), (4, 4)])
def test_the_bound_is_the_exact_binomial_one(events, trials):
    expected = binomtest(events, trials, alternative="less").proportion_ci(0.95).high
    assert upper_bound(events, trials) == pytest.approx(expected)


def test_the_default_errors_give_way_to_any_that_a_file_sets(tmp_path):
    assert load_campaign(CASE_STUDY).settings == runs.DEFAULT_ERRORS
    path = tmp_path / "own.toml"
    path.write_text(
        CASE_STUDY.read_text() + "[simulation]\nthrust_error = 0\n[campaign]\nfault_chance = 1\n"
    )
    campaign = load_campaign(path)
    assert campaign.settings == SimulationSettings()
    assert {campaign.drawn(run)[0].faults[0].kind for run in range(99)} == set(campaign.fault_kinds)
    path.write_text(CASE_STUDY.read_text() + '[campaign]\nfault_kinds = ["gremlin"]\n')
    with pytest.raises(InputError, match=r"campaign\.fault_kinds"):
        load_campaign(path)
