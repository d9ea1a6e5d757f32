"""The actuator, the forces, the packets and the processor, each alone."""

import math
import struct

import numpy as np
import pytest
from spacepackets.ccsds.spacepacket import SpacePacketHeader

from guidance import orbit
from guidance.onboard import Command, Event, EventId
from guidance.solvers import SolveStatus, best_fit, shipped_solvers
from hil_sim import SimulationSettings, packets
from hil_sim.actuator import Actuator
from hil_sim.forces import FullForces, j2_forces
from hil_sim.processor import Processor, metered
from tests.support import example, random_problem


def command(burn=0, direction=(0.0, -1.0, 0.0), size=20e-6, slew_s=0.0):
    return Command(
        deputy=0,
        burn=burn,
        slew_start_s=slew_s,
        burn_start_s=100.0,
        burn_end_s=1100.0,
        direction_rtn=direction,
        acceleration_m_s2=size,
    )


def actuator(seed=0, **settings):
    return Actuator(0, example().deputies[0], SimulationSettings(**settings), seed)


def test_no_thrust_until_pointed():
    [firing] = actuator().obey(command(), now_s=60.0)  # a half turn takes 90 s
    assert (firing.start_s, firing.end_s) == (150.0, 1100.0)


def test_thrust_saturates():
    assert actuator().obey(command(size=1.0), 0.0)[0].acceleration.tolist() == [0, -35e-6, 0]


def test_late_repeated_and_malformed_commands_do_nothing():
    deputy = actuator()
    assert deputy.obey(command(), now_s=101.0) == []
    assert deputy.obey(command(size=math.nan), 0.0) == []
    assert deputy.obey(command(burn=1), 0.0)
    assert deputy.obey(command(burn=1), 0.0) == deputy.obey(command(burn=0), 0.0) == []


def test_errors_have_their_stated_size():
    fired = np.array(
        [
            actuator(seed, thrust_error=0.02, pointing_error_rad=0.01)
            .obey(command(), 0.0)[0]
            .acceleration
            for seed in range(1000)
        ]
    )
    sizes = np.linalg.norm(fired, axis=1)
    assert np.std(sizes / 20e-6) == pytest.approx(0.02, rel=0.1)
    assert np.sqrt(np.mean(np.arccos(-fired[:, 1] / sizes) ** 2)) == pytest.approx(0.01, rel=0.1)


def test_full_forces_add_harmonics_and_drag_of_the_right_size():
    states = orbit.formation_states(np.array([6.78e6, 1.0, 0, 0, 1.7, 0.3]), [[0, 1, 0, 0, 0, 0]])
    full = FullForces(None, np.array([0.0, 0.01]))(100.0, states)
    assert 1e-5 < np.linalg.norm(full[0] - j2_forces(100.0, states)[0]) < 5e-4
    drag = (full[1] - full[0]) - np.diff(j2_forces(100.0, states), axis=0)[0]
    speed = np.linalg.norm(states[1, 3:])
    density = -2 * (drag @ states[1, 3:]) / (0.01 * speed**3)
    assert 1e-12 < density < 1e-11  # at 400 km


def test_a_packet_is_laid_out_as_documented():
    writer = packets.PacketWriter()
    writer.pack(packets.Tick(0.0))
    data = writer.pack(packets.Tick(-780.0))
    assert data[:10] == bytes.fromhex("1ACFFC1D 0001 C001 0009")
    assert struct.unpack(">d", data[10:18]) == (-780.0,)
    crc = 0xFFFF  # CRC-16/CCITT-FALSE, bit by bit
    for byte in data[4:18]:
        crc ^= byte << 8
        for _ in range(8):
            crc = (crc << 1 ^ (0x1021 if crc & 0x8000 else 0)) & 0xFFFF
    assert data[18:] == crc.to_bytes(2, "big")
    assert SpacePacketHeader.unpack(writer.pack(command())[4:]).packet_type.name == "TC"


def test_messages_survive_noise_and_any_split_of_the_stream():
    rng, writer = np.random.default_rng(0), packets.PacketWriter()
    messages = [command(), Event(time_s=1.0, id=EventId.REBOOTED, text="é"), packets.Busy()] * 20
    stream = b"".join(
        rng.bytes(5) + packets.SYNC[:2] + writer.pack(message) for message in messages
    )
    reader, cuts = packets.PacketReader(), np.sort(rng.integers(len(stream), size=200))
    pieces = [stream[a:b] for a, b in zip([0, *cuts], [*cuts, len(stream)], strict=True)]
    assert [message for piece in pieces for message in reader.feed(piece)] == messages


def test_every_single_bit_error_is_caught_and_costs_only_its_packet():
    writer = packets.PacketWriter()
    damaged, following = writer.pack(command()), writer.pack(command(burn=1))
    for bit in range(8 * len(damaged)):
        data = bytearray(damaged)
        data[bit // 8] ^= 1 << bit % 8
        assert packets.PacketReader().feed(bytes(data) + following) == [command(burn=1)]


@pytest.mark.parametrize("clock", ["model", "measured"])
def test_the_onboard_deadline_reaches_the_c_solver(clock):
    settings = SimulationSettings(clock=clock, cpu_slowdown=1e6)
    solver = best_fit(metered(shipped_solvers(), Processor(settings), settings), 24, 16, 0)
    problem = random_problem(np.random.default_rng(0), 24, 16)
    cut_short = solver.solve(problem, 60, 1e-6, 1.0)
    assert (cut_short.status, cut_short.iterations <= 1) == (SolveStatus.DEADLINE, True)
    assert solver.solve(problem, 60, 1e-6, 1e12).status is SolveStatus.OPTIMAL
