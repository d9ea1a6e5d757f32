"""Each of today's two programs talks, over loopback, with a recording of release 0.1's other."""

import csv
import json
import socket
import struct
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from hil_sim.link.packets import PacketReader, PacketWriter
from tests.releases import wire
from tests.releases.stored import RELEASE_0_1, SCENARIO

FROM_PLANT = wire.recorded(RELEASE_0_1 / "link_from_plant.bin")
FROM_COMPUTER = wire.recorded(RELEASE_0_1 / "link_from_computer.bin")
PATIENCE_S = 120


@contextmanager
def started(command, *options):
    program = Path(sys.executable).with_name("formation")
    arguments = [program, command, SCENARIO, "--link-timeout-s", str(PATIENCE_S), *options]
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


def of_kind(packets, *apids):
    return [packet for packet in packets if packet.apid in apids]


@pytest.mark.parametrize("packets", [FROM_PLANT, FROM_COMPUTER], ids=["plant", "computer"])
def test_packets_decode_and_encode_to_the_same_bytes(packets):
    messages = PacketReader().feed(wire.joined(packets))
    assert len(messages) == len(packets) > 1000
    assert b"".join(map(PacketWriter().pack, messages)) == wire.joined(packets)


def test_todays_flight_computer_serves_the_recorded_plant():
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(PATIENCE_S)
        address = f"tcp://127.0.0.1:{server.getsockname()[1]}"
        with started("flight-computer", "--link", address) as computer, server.accept()[0] as link:
            link.settimeout(PATIENCE_S)
            answers, script = wire.packets_in(link.makefile("rb")), iter(FROM_PLANT)
            heard = wire.up_to(answers, wire.READY)
            while frame := wire.up_to(script, wire.TICK, wire.END):
                link.sendall(wire.joined(frame))
                heard += wire.up_to(answers, wire.TICK_DONE)
            assert computer.wait(PATIENCE_S) == 0

    identity, _, has_plan = struct.unpack(">8sd?", of_kind(heard, wire.READY)[0].body)
    assert (identity, has_plan) == (of_kind(FROM_COMPUTER, wire.READY)[0].body[:8], True)
    assert [packet.time_s for packet in of_kind(heard, wire.TICK_DONE)] == [
        packet.time_s for packet in of_kind(FROM_PLANT, wire.TICK, wire.END)
    ]
    assert of_kind(heard, wire.COMMAND)
    last = PacketReader().feed(of_kind(heard, wire.TELEMETRY)[-1].whole)[0]
    assert (last.rejected_packets, last.replans > 0) == (0, True)


def test_todays_plant_flies_with_the_recorded_computer(tmp_path):
    with started("simulate", "--out", tmp_path, "--link", "tcp://127.0.0.1:0") as plant:
        waiting = next(line for line in plant.stderr if "tcp://" in line)
        port = int(waiting.rpartition(":")[2])
        with socket.create_connection(("127.0.0.1", port), PATIENCE_S) as link:
            asked, script = wire.packets_in(link.makefile("rb")), iter(FROM_COMPUTER)
            link.sendall(wire.joined(wire.up_to(script, wire.READY)))
            while answer := wire.up_to(script, wire.TICK_DONE):
                assert wire.up_to(asked, wire.TICK, wire.END)[-1].time_s == answer[-1].time_s
                link.sendall(wire.joined(answer))
            plant.wait(PATIENCE_S)

    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary["completed"]
    commands = of_kind(FROM_COMPUTER, wire.COMMAND)
    with (tmp_path / "commands.csv").open() as file:
        assert len(list(csv.DictReader(file))) == len(commands)
    # The thrusters obeyed, to within their errors.
    burns = {struct.unpack(">HI7d", packet.body) for packet in commands}
    asked_m_s = sum((end_s - start_s) * size for _, _, _, start_s, end_s, *_, size in burns)
    used_m_s = summary["delta_v_m_s"] + summary["hold_delta_v_m_s"]
    assert used_m_s == pytest.approx(asked_m_s, rel=0.1)
