import filecmp
import json

import pytest

from ground_tools import InputError, load_simulation_settings
from tests.support import ROOT, formation

MISSION = ROOT / "examples" / "mission_30_days.toml"


def mission_with(folder, commands):
    """The example's deployment, with these commands in place of its month."""
    head = MISSION.read_text().partition("hold_orbits")[0]
    head = head.replace("duration_orbits = 6", "duration_orbits = 3")
    path = folder / "scenario.toml"
    path.write_text(head + "".join(f"[[simulation.command]]\n{each}\n" for each in commands))
    return path


def test_commands_from_a_file_give_the_same_logs_in_two_processes(tmp_path):
    path = mission_with(
        tmp_path,
        [
            'kind = "keep_out"\ntime_s = 100\nkeep_out_m = nan',
            'kind = "reconfigure"\ntime_s = 1000\nduration_orbits = 2\n'
            "target_roe_m = { A = [0, -300, 0, 0, 0, 0], B = [0, 300, 0, 0, 0, 0] }",
        ],
    )
    one, two = tmp_path / "one", tmp_path / "two"
    shown = formation("simulate", path, "--out", one)
    assert (shown.returncode, "1 accepted, 1 rejected" in shown.stdout) == (0, True)
    assert formation("simulate", path, "--out", two, "--two-processes").returncode == 0
    logs = [log.name for log in one.glob("*.csv")]
    assert filecmp.cmpfiles(one, two, logs, shallow=False)[0] == logs != []
    summary = json.loads((one / "summary.json").read_text())
    assert summary["arrived"]
    assert summary["manoeuvres"][-1]["target_roe_m"][1] == [0, 300, 0, 0, 0, 0]
    assert formation("report", one).returncode == 0


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ('kind = "stop"\ntime_s = 1', r"command\[0\].kind: must be one of"),
        ('kind = "inhibit"\ntime_s = 1', "deputy: is needed by inhibit"),
        ('kind = "abort"\ntime_s = 1\nduration_s = 5', "does not apply to abort"),
        ('kind = "abort"\ntime_s = nan', "time_s: must be finite"),
        ('kind = "abort"\ntime_s = 1e12', "past the limit"),
        ('kind = "abort"\ntime_s = 1\nduration = 5', "duration"),
    ],
)
def test_a_malformed_command_is_an_error_in_the_file(tmp_path, command, words):
    with pytest.raises(InputError, match=words):
        load_simulation_settings(mission_with(tmp_path, [command]))


def test_the_example_mission_loads():
    kinds = [command.kind for command in load_simulation_settings(MISSION).commands]
    assert kinds == ["reconfigure"] * 4 + ["abort"]
