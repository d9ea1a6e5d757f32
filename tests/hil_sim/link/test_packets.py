import struct

import numpy as np
from spacepackets.ccsds.spacepacket import SpacePacketHeader

from guidance.onboard import Event, EventId
from hil_sim.link import packets
from tests.hil_sim.flights import command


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
