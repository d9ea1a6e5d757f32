"""CCSDS space packets, laid out as in docs/hardware-in-the-loop.md."""

import binascii
import struct
from collections import Counter

from hil_sim.link.bodies import (
    Busy,
    End,
    Housekeeping,
    Message,
    Navigation,
    Pointing,
    Ready,
    Receipt,
    Tick,
    TickDone,
    message_of,
    values_of,
)
from hil_sim.link.layouts import LAYOUTS, MAX_TEXT_BYTES, TASKS, Apid

__all__ = [
    "SYNC",
    "TASKS",
    "Apid",
    "Busy",
    "End",
    "Housekeeping",
    "Message",
    "Navigation",
    "PacketReader",
    "PacketWriter",
    "Pointing",
    "Ready",
    "Receipt",
    "Tick",
    "TickDone",
]

# The CCSDS attached sync marker: a serial line has no other way to find a packet's start.
SYNC = bytes.fromhex("1ACFFC1D")
# Version, type and APID; sequence flags and count; and the bytes that follow, less one.
_HEADER = struct.Struct(">3H")
_TELECOMMAND, _VERSION_AND_APID, _UNSEGMENTED = 0x1000, 0xE7FF, 0xC000
_CRC_BYTES, _SEQUENCE_MODULUS = 2, 1 << 14
_TO_A_SATELLITE = (Apid.COMMAND, Apid.TELECOMMAND)


def _crc(data: bytes | bytearray) -> int:
    return binascii.crc_hqx(data, 0xFFFF)


def _body(message: Message) -> tuple[Apid, bytes]:
    apid, head, tail = values_of(message)
    layout = LAYOUTS[apid]
    body = layout.head_struct.pack(*head)
    if layout.has_text:
        # Cut between characters, or another parser could refuse the packet.
        body += tail.encode()[:MAX_TEXT_BYTES].decode(errors="ignore").encode()
    elif tail:
        body += b"".join(layout.row_struct.pack(*row) for row in tail)
    return apid, body


def _message(apid: Apid, body: bytes) -> Message:
    """Raises `ValueError` or `struct.error` if the body does not fit its kind."""
    layout = LAYOUTS[apid]
    head, tail = layout.head_struct.unpack_from(body), body[layout.head_struct.size :]
    if layout.has_text:
        return message_of(apid, head, tail.decode(errors="replace"))
    return message_of(apid, head, list(layout.row_struct.iter_unpack(tail)) if tail else [])


class PacketWriter:
    def __init__(self) -> None:
        self._counts: Counter[Apid] = Counter()

    def pack(self, message: Message) -> bytes:
        apid, body = _body(message)
        identity = apid | _TELECOMMAND if apid in _TO_A_SATELLITE else apid
        count = self._counts[apid]
        self._counts[apid] = (count + 1) % _SEQUENCE_MODULUS
        packet = _HEADER.pack(identity, _UNSEGMENTED | count, len(body) + _CRC_BYTES - 1) + body
        return SYNC + packet + _crc(packet).to_bytes(_CRC_BYTES, "big")


def _packet_at(buffer: bytearray, start: int) -> tuple[Message, int] | None:
    """The message after a marker, and where it ends; None if more bytes are needed.

    Raises `ValueError` or `struct.error` if it is damaged.
    """
    header_at = start + len(SYNC)
    body_at = header_at + _HEADER.size
    if len(buffer) < body_at:
        return None
    identity, _, length = _HEADER.unpack_from(buffer, header_at)
    apid, end = Apid(identity & _VERSION_AND_APID), body_at + length + 1
    if not 0 <= end - _CRC_BYTES - body_at <= LAYOUTS[apid].most_bytes:
        raise ValueError("the length is not one that this kind can have")
    if len(buffer) < end:
        return None
    if _crc(buffer[header_at:end]) != 0:
        raise ValueError("the checksum does not match")
    return _message(apid, bytes(buffer[body_at : end - _CRC_BYTES])), end


class PacketReader:
    """Finds whole, sound packets in a stream of bytes, and counts the ones that are not.

    A damaged length can promise bytes that never come. So the reader looks on past a packet that
    is incomplete, and gives it up if a sound one follows.
    """

    def __init__(self) -> None:
        self._buffer = bytearray()
        # Whether the bytes before the buffer's start ended a sound packet.
        self._is_in_step = False
        self.rejected = 0

    def feed(self, data: bytes) -> list[Message]:
        buffer = self._buffer
        messages: list[Message] = []
        buffer += data
        search_from, incomplete = 0, list[int]()
        while (start := buffer.find(SYNC, search_from)) >= 0:
            search_from = start + 1
            try:
                found = _packet_at(buffer, start)
            except (ValueError, struct.error):
                if not incomplete:
                    self._drop(start)
                    self.rejected, self._is_in_step, search_from = self.rejected + 1, False, 0
                    del buffer[:1]
                continue
            if found is None:
                incomplete.append(start)
                continue
            self._is_in_step |= bool(incomplete)
            self._drop(start)
            messages.append(found[0])
            del buffer[: found[1] - start]
            search_from, incomplete, self._is_in_step = 0, [], True
        # What is left may be the start of a marker.
        self._drop(incomplete[0] if incomplete else max(len(buffer) + 1 - len(SYNC), 0))
        return messages

    def _drop(self, count: int) -> None:
        """Stray bytes straight after a sound packet are one whose marker or length was damaged."""
        if count:
            self.rejected += self._is_in_step
            self._is_in_step = False
            del self._buffer[:count]
