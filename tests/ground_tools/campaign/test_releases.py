"""A campaign's folder, opened by other releases than the one that began it."""

import json
import warnings
import zlib
from contextlib import closing
from dataclasses import replace

import pytest

from ground_tools import InputError, InputWarning, load_campaign, run_campaign
from ground_tools.campaign.journal import Journal
from ground_tools.campaign.releases import check_replay
from hil_sim.campaign import Run
from tests.releases.stored import SCENARIO, copy_of, pose_as
from tests.support import formation

CAMPAIGN = load_campaign(SCENARIO)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Release 0.1.0 flew runs 0 and 1."""
    pose_as("7.0.0", monkeypatch, tmp_path)
    return copy_of("campaign_half_finished", tmp_path)


def add_runs(folder, release, *indices):
    with closing(Journal(folder, CAMPAIGN, 10, release)) as journal:
        for index in indices:
            journal.add(Run(index, 0, "", 50.0, "held", 100.0, 0.0, 1.0, 0.1, 0, 0, release))


def edit(path, change):
    change(content := json.loads(path.read_text()))
    path.write_text(json.dumps(content))


def test_each_release_keeps_its_own_journal_and_a_mixed_folder_always_says_so(folder):
    add_runs(folder, "0.10.0", 4)
    add_runs(folder, "0.9.0", 2, 3)
    before = {path: path.read_bytes() for path in folder.glob("*.journal")}
    with pytest.warns(InputWarning, match=r"0.9.0 flew 2 runs, 0.10.0 flew 1 run\. .* new folder"):
        summary = run_campaign(CAMPAIGN, 5, folder)
    assert summary["runs_by_release"] == {"0.1.0": 2, "0.9.0": 2, "0.10.0": 1}
    assert before == {path: path.read_bytes() for path in folder.glob("*.journal")}
    assert len(before) == 3


def test_only_the_runs_asked_for_are_counted(folder):
    add_runs(folder, "7.0.0", 2)
    with warnings.catch_warnings(action="error", category=InputWarning):
        assert run_campaign(CAMPAIGN, 2, folder)["runs_by_release"] == {"0.1.0": 2}


def test_a_torn_journal_of_another_release_is_left_torn(folder):
    torn = (folder / "runs.journal").read_bytes()[:-20]
    (folder / "runs.journal").write_bytes(torn)
    add_runs(folder, "7.0.0", 1)
    with pytest.warns(InputWarning):
        assert run_campaign(CAMPAIGN, 2, folder)["runs_by_release"] == {"0.1.0": 1, "7.0.0": 1}
    assert (folder / "runs.journal").read_bytes() == torn


def test_a_run_that_the_first_release_flies_again_counts_once(folder):
    add_runs(folder, "7.0.0", 2)
    add_runs(folder, "0.1.0", 2)
    assert run_campaign(CAMPAIGN, 3, folder)["runs_by_release"] == {"0.1.0": 3}


def test_a_newer_releases_extra_figures_are_passed_over(folder):
    line = (folder / "runs.journal").read_bytes().splitlines()[0]
    body = json.dumps(json.loads(line[9:]) | {"run": 2, "not_yet_known": 1}).encode()
    (folder / "runs-8.0.0.journal").write_bytes(b"%08x %s\n" % (zlib.crc32(body), body))
    with pytest.warns(InputWarning):
        assert run_campaign(CAMPAIGN, 3, folder)["runs_by_release"] == {"0.1.0": 2, "8.0.0": 1}


def test_two_releases_cannot_run_in_one_folder_at_once(folder):
    with closing(Journal(folder, CAMPAIGN, 2, "0.9.0")), pytest.raises(InputError, match="running"):
        run_campaign(CAMPAIGN, 2, folder)


def test_another_releases_runs_keep_its_nominal_delta_v(folder, tmp_path):
    finished = copy_of("campaign_finished", tmp_path)
    edit(finished / "summary.json", lambda summary: summary.update(nominal_delta_v_m_s=0.07))
    assert run_campaign(CAMPAIGN, 4, finished)["nominal_delta_v_m_s"] == 0.07


def test_a_field_that_is_not_stated_is_at_its_default_and_no_other_value(folder):
    def forget(content):
        del content["cpu_spread"], content["settings"]["cpu_slowdown"]

    edit(folder / "campaign.json", forget)
    assert run_campaign(CAMPAIGN, 2, folder)["settings"]["cpu_slowdown"] == 50
    slower = replace(CAMPAIGN.settings, cpu_slowdown=60)
    for change in ({"cpu_spread": 0.2}, {"settings": slower}):
        with pytest.raises(InputError, match=r"another (settings\.)?cpu_"):
            run_campaign(replace(CAMPAIGN, **change), 2, folder)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda c: c.update(format=99), "Upgrade formation-guidance to open this campaign"),
        (lambda c: c.pop("version"), "does not say which release"),
        (lambda c: c["settings"].update(not_yet_known=1), "another settings.not_yet_known"),
        (lambda c: c["settings"]["faults"].append({"kind": "reboot"}), "another settings.faults.2"),
        (lambda c: c["settings"]["faults"].clear(), "another settings.faults.1"),
    ],
)
def test_a_definition_that_is_not_this_campaigns_is_refused(folder, change, words):
    edit(folder / "campaign.json", change)
    with pytest.raises(InputError, match=words):
        run_campaign(CAMPAIGN, 2, folder)


def test_a_later_journal_without_a_definition_is_not_adopted(tmp_path):
    (tmp_path / "runs-0.9.0.journal").write_text("a run\n")
    with pytest.raises(InputError, match="has results but no campaign"):
        run_campaign(CAMPAIGN, 1, tmp_path)


def test_a_replay_warns_only_of_another_releases_run(folder):
    add_runs(folder, "7.0.0", 2)
    with warnings.catch_warnings(action="error", category=InputWarning):
        check_replay(folder, CAMPAIGN, 2)
        check_replay(folder, CAMPAIGN, 3)
    result = formation("campaign", SCENARIO, "--out", folder, "--replay", 1)
    assert result.returncode == 0
    assert "0.1.0 flew run 1, so this release, 7.0.0, will not repeat it exactly" in result.stderr
