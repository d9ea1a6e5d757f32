"""Files stored with release 0.1 open whole. No test here asks a flight to repeat its numbers."""

import csv
import json
import tomllib
import warnings

import numpy as np
import pytest

import ground_tools
import guidance
from guidance.onboard import EventId, GuidanceTask, Mode, TaskSettings
from tests.releases import wire
from tests.releases.stored import (
    RELEASE_0_1,
    SCENARIO,
    assert_holds,
    copy_of,
    pose_as,
    stored_json,
)
from tests.support import formation

RECORDS = ("campaign.json", "runs.journal")


def rows_of(folder):
    with (folder / "runs.csv").open() as file:
        return list(csv.DictReader(file))


def assert_records_unchanged(folder):
    for name in RECORDS:
        assert (folder / name).read_bytes() == (RELEASE_0_1 / folder.name / name).read_bytes()


def test_the_scenario_means_the_same_and_is_written_back_in_its_format(tmp_path):
    scenario = ground_tools.load_scenario(SCENARIO)
    ground_tools.save_scenario(scenario, path := tmp_path / "again.toml")
    # Equal, not a superset: release 0.1 refuses a key that it does not know.
    assert tomllib.loads(path.read_text("utf-8")) == stored_json("plan.json")["scenario"]
    assert ground_tools.load_scenario(path) == scenario


def test_the_plan_whose_burns_end_at_eclipses_is_still_safe():
    assert guidance.verify(ground_tools.load_plan(RELEASE_0_1 / "plan_in_sunlight.json")).safe


def test_the_plan_is_safe_with_the_same_figures_and_thrust(tmp_path):
    stored, plan = stored_json("plan.json"), ground_tools.load_plan(RELEASE_0_1 / "plan.json")
    assert (plan.status, plan.problems, list(plan.notes)) == ("safe", (), stored["notes"])
    assert plan.scenario == ground_tools.load_scenario(SCENARIO)
    assert guidance.verify(plan).safe
    assert plan.delta_v_m_s == pytest.approx(stored["delta_v_m_s"], rel=1e-9)
    for key in ("min_separation_m", "final_error_m"):
        assert getattr(plan, key) == pytest.approx(stored[key], abs=0.01)
    for deputy, old in zip(plan.deputies, stored["deputies"], strict=True):
        assert deputy.acceleration_rtn_m_s2.tolist() == old["acceleration_rtn_m_s2"]
        np.testing.assert_allclose(deputy.roe_m, old["roe_m"], atol=0.01)

    ground_tools.save_plan(plan, tmp_path / "again.json")
    again = json.loads((tmp_path / "again.json").read_text())
    assert stored.keys() <= again.keys()
    for key in ("format", "scenario", "switch_times_s", "lower_bound_m_s", "solver"):
        assert again[key] == stored[key]


def test_the_simulation_folder_gives_its_report(tmp_path):
    ground_tools.write_report(RELEASE_0_1 / "simulation", tmp_path / "report.html")
    page, summary = (tmp_path / "report.html").read_text(), stored_json("simulation/summary.json")
    for words in (
        "keep-out held",
        f"{summary['min_separation_m']:.2f} m",
        f"{summary['delta_v_m_s']:.4f} m/s",
        f"{summary['replans']} replans",
        "NAVIGATION_REJECTED",
    ):
        assert words in page


def test_the_finished_campaign_reopens_as_it_was(tmp_path, monkeypatch):
    pose_as("7.0.0", monkeypatch, tmp_path)
    folder = copy_of("campaign_finished", tmp_path)
    with warnings.catch_warnings(action="error", category=ground_tools.InputWarning):
        summary = ground_tools.run_campaign(ground_tools.load_campaign(SCENARIO), 4, folder)
    assert_records_unchanged(folder)
    assert [path.name for path in folder.glob("*.journal")] == ["runs.journal"]
    assert_holds(summary, stored_json("campaign_finished/summary.json"))
    assert_holds(rows_of(folder), rows_of(RELEASE_0_1 / folder.name))
    assert (summary["version"], summary["runs_by_release"]) == ("0.1.0", {"0.1.0": 4})
    assert "0.1.0 flew 4 runs" in (folder / "report.html").read_text()


def test_the_half_finished_campaign_goes_on_and_says_who_flew_what(tmp_path, monkeypatch):
    pose_as("7.0.0", monkeypatch, tmp_path)
    folder = copy_of("campaign_half_finished", tmp_path)
    result = formation("campaign", SCENARIO, "--runs", 3, "--out", folder, "--workers", 1)
    assert result.returncode == 0, result.stderr
    assert "0.1.0 flew 2 runs, and this release, 7.0.0, will fly 1 more" in result.stderr
    assert "use a new folder" in result.stderr
    assert_records_unchanged(folder)
    summary = json.loads((folder / "summary.json").read_text())
    assert (summary["runs"], summary["runs_by_release"]) == (3, {"0.1.0": 2, "7.0.0": 1})
    for text in (result.stdout, (folder / "report.html").read_text()):
        assert "0.1.0 flew 2 runs, 7.0.0 flew 1 run" in text
    rows, finished = rows_of(folder), rows_of(RELEASE_0_1 / "campaign_finished")
    assert_holds(rows[:2], finished[:2])
    # It is still the same campaign: the new run was drawn as release 0.1 drew it.
    assert_holds(rows[2], {key: finished[2][key] for key in ("run", "seed", "faults")})


def test_the_checkpoint_restores_and_the_task_goes_on_to_command():
    stored = stored_json("task_settings.json")
    now_s = stored["time_s"]
    scenario = ground_tools.load_scenario(SCENARIO)
    task = GuidanceTask(scenario, lambda: now_s, TaskSettings(**stored["settings"]))
    task.restore((RELEASE_0_1 / "checkpoint.bin").read_bytes())
    restored = task.check_health()
    assert [event.id for event in task.drain_events()] == [EventId.RESTORED]
    assert restored.mode is Mode.MANOEUVRE
    assert restored.next_burn > 0

    # The link was recorded in the same flight as the checkpoint.
    commands = []
    for packet in wire.recorded(RELEASE_0_1 / "link_from_plant.bin"):
        if commands or packet.time_s <= stored["time_s"]:
            continue
        now_s = packet.time_s
        if packet.apid == wire.NAVIGATION:
            assert task.accept_navigation(
                now_s, np.frombuffer(packet.body[8:], ">f8").reshape(-1, 6)
            )
        while task.step_guidance():
            pass
        commands = task.commands()
    assert commands
    for command in commands:
        assert command.burn >= restored.next_burn
        assert command.slew_start_s > now_s
        limit = scenario.deputies[command.deputy].max_acceleration_m_s2
        assert 0 < command.acceleration_m_s2 <= limit
    assert task.check_health().mode is Mode.MANOEUVRE
    assert task.check_health().replans > restored.replans
