"""The link's framing as documented, apart from the code under test."""

import struct
from typing import NamedTuple

TICK, END, NAVIGATION = 0x001, 0x002, 0x003
READY, TICK_DONE, COMMAND, TELEMETRY = 0x011, 0x013, 0x014, 0x016
_HEAD = struct.Struct(">4sHHH")


class Packet(NamedTuple):
    apid: int
    body: bytes
    whole: bytes

    @property
    def time_s(self):
        return struct.unpack_from(">d", self.body)[0]


def packets_in(stream):
    while head := stream.read(_HEAD.size):
        marker, identity, _, length = _HEAD.unpack(head)
        assert marker == bytes.fromhex("1ACFFC1D")
        rest = stream.read(length + 1)
        yield Packet(identity & 0x7FF, rest[:-2], head + rest)


def recorded(path):
    with path.open("rb") as file:
        return list(packets_in(file))


def up_to(packets, *apids):
    """Takes from an iterator, up to and including the next packet of one of these kinds."""
    taken = []
    for packet in packets:
        taken.append(packet)
        if packet.apid in apids:
            break
    return taken


def joined(packets):
    return b"".join(packet.whole for packet in packets)
