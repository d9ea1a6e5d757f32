import csv
import json
import os
import pty
import select
import signal
import subprocess
import sys
import threading
import tty
from contextlib import contextmanager

import pytest

from tests.support import CASE_STUDY, ROOT, edited_case_study, formation

SIMULATION = """
[simulation]
position_noise_m = 0.1
thrust_error = 0.02
pointing_error_deg = 1
link_loss = 0.05
[[simulation.fault]]
kind = "corrupt_packets"
time_s = 3000
[[simulation.fault]]
kind = "reboot"
time_s = 6000
"""
LOGS = ("telemetry.csv", "events.csv", "commands.csv", "truth.csv", "estimates.csv")


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    path = tmp_path_factory.mktemp("scenario") / "short.toml"
    text = (ROOT / "examples" / "cartwheel_to_helix.toml").read_text()
    path.write_text(text.replace('"A"', '"=1+1"') + SIMULATION)
    return path


@pytest.fixture(scope="module")
def one_process(scenario):
    out = scenario.parent / "one"
    assert formation("simulate", scenario, "--out", out, "--seed", 3).returncode == 0
    return out


def contents(folder):
    summary = json.loads((folder / "summary.json").read_text())
    del summary["wall_s"]
    return summary, [(folder / name).read_text() for name in LOGS]


@contextmanager
def running(*arguments):
    command = [sys.executable, "-m", "ground_tools", *map(str, arguments)]
    with subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    ) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def null_modem():
    """Two pseudo-terminals, wired to each other."""
    (first, first_end), (second, second_end), done = pty.openpty(), pty.openpty(), threading.Event()
    for end in (first_end, second_end):
        tty.setraw(end)

    def carry(source, sink):
        while not done.is_set():
            if select.select([source], [], [], 0.05)[0]:
                os.write(sink, os.read(source, 4096))

    wires = [
        threading.Thread(target=carry, args=ends, daemon=True)
        for ends in ((first, second), (second, first))
    ]
    for wire in wires:
        wire.start()
    try:
        yield f"serial:{os.ttyname(first_end)}", f"serial:{os.ttyname(second_end)}@921600"
    finally:
        done.set()


def test_the_folder_holds_the_summary_the_logs_and_what_was_flown(one_process):
    summary, _ = contents(one_process)
    assert summary["min_separation_m"] > 100
    assert summary["final_error_m"] < 5 < summary["open_loop"]["final_error_m"]
    assert (summary["overruns"], summary["reboots"]) == (0, 1)
    flown = json.loads((one_process / "flown.json").read_text())
    assert flown["delta_v_m_s"] == pytest.approx(summary["delta_v_m_s"])
    with (one_process / "commands.csv").open() as file:
        assert {row["deputy"] for row in csv.DictReader(file)} == {"'=1+1", "B", "C", "D"}


def test_two_processes_on_a_socket_give_the_same_as_one(scenario, one_process, tmp_path):
    assert (
        formation(
            "simulate", scenario, "--out", tmp_path, "--seed", 3, "--two-processes"
        ).returncode
        == 0
    )
    assert contents(tmp_path) == contents(one_process)


def test_two_processes_on_a_serial_line_give_the_same_as_one(scenario, one_process, tmp_path):
    with (
        null_modem() as (plant_end, board_end),
        running("flight-computer", scenario, "--link", board_end) as board,
    ):
        assert (
            formation(
                "simulate", scenario, "--out", tmp_path, "--seed", 3, "--link", plant_end
            ).returncode
            == 0
        )
        assert board.wait(30) == 0
    assert contents(tmp_path) == contents(one_process)


def test_a_paced_run_keeps_to_the_wall_clock(scenario, tmp_path):
    result = formation(
        "simulate", scenario, "--out", tmp_path, "--two-processes", "--pace", 4000, "--json"
    )
    summary = json.loads(result.stdout)
    assert summary["completed"]
    assert summary["wall_s"] >= summary["simulated_s"] / 4000


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGSTOP], ids=["killed", "frozen"])
@pytest.mark.parametrize("victim", ["plant", "flight computer"])
def test_losing_either_process_gives_the_other_a_clear_error(scenario, tmp_path, victim, blow):
    patience = ["--link-timeout-s", 5]
    options = ["--out", tmp_path, "--link", "tcp://:0", "--pace", 100, *patience]
    with running("simulate", scenario, *options) as plant:
        address = plant.stderr.readline().split()[-1]
        assert address.startswith("tcp://127.0.0.1:")
        with running("flight-computer", scenario, "--link", address, *patience) as computer:
            assert "t = " in plant.stderr.readline()
            lost, survivor = (plant, computer) if victim == "plant" else (computer, plant)
            lost.send_signal(blow)
            _, said = survivor.communicate(timeout=60)
    assert survivor.returncode == 3
    assert f"the {victim} " in said
    assert "Traceback" not in said
    if survivor is plant:
        assert not json.loads((tmp_path / "summary.json").read_text())["completed"]


def test_broken_separation_is_exit_3_with_the_logs_kept(tmp_path):
    path = tmp_path / "s.toml"
    fault = '[[simulation.fault]]\nkind = "thruster_dead"\ntime_s = 5000\ndeputy = "C"\n'
    path.write_text(CASE_STUDY.read_text() + fault)
    result = formation("simulate", path, "--out", tmp_path / "out")
    assert (result.returncode, "came within" in result.stderr) == (3, True)
    assert "KEEP_OUT_BROKEN" in (tmp_path / "out" / "events.csv").read_text()


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("[simulation]\nthrust_eror = 1", "Did you mean thrust_error"),
        ("[simulation]\nthrust_error = 2", "simulation.thrust_error: must be at most 0.25"),
        ("[simulation]\npointing_error_deg = -1", "simulation.pointing_error_deg"),
        (
            '[[simulation.fault]]\nkind = "gremlin"\ntime_s = 0',
            "simulation.fault.kind: must be one of",
        ),
        (
            '[[simulation.fault]]\nkind = "missed_burn"\ntime_s = 0\ndeputy = "Z"',
            "'Z' is not one of",
        ),
    ],
)
def test_a_bad_simulation_table_is_exit_2(tmp_path, table, message):
    path = edited_case_study(tmp_path, ("[safety]", f"{table}\n[safety]"))
    result = formation("simulate", path, "--out", tmp_path / "out")
    assert (result.returncode, message in result.stderr) == (2, True)
