"""CCSDS space packets, laid out as in docs/hardware-in-the-loop.md."""

import struct
from binascii import crc_hqx
from functools import lru_cache

import numpy as np

from hil_sim.link.bodies import (
    BODIES,
    Busy,
    End,
    Housekeeping,
    Message,
    Navigation,
    OwnPointing,
    Pointing,
    Ready,
    Receipt,
    Tick,
    TickDone,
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
    "OwnPointing",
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
_CRC_START = 0xFFFF
_BODY_AT = len(SYNC) + _HEADER.size
_TO_A_SATELLITE = (Apid.COMMAND, Apid.TELECOMMAND)
_WIRE_DOUBLE = np.dtype(">f8")
# More than the commands of one burn.
_REMEMBERED_COMMANDS = 256


class _Codec:
    """One kind of message, to and from the bytes of its body."""

    def __init__(self, apid: Apid) -> None:
        self.identity = int(apid) | (_TELECOMMAND if apid in _TO_A_SATELLITE else 0)
        self.layout = LAYOUTS[apid]
        self.kind, self._values_of, self._message_of = BODIES[apid]
        # Each command comes many times.
        is_repeated = apid is Apid.COMMAND
        self.message = lru_cache(_REMEMBERED_COMMANDS)(self._read) if is_repeated else self._read

    def body(self, message: Message) -> bytes:
        layout, (head, tail) = self.layout, self._values_of(message)
        body = layout.head_struct.pack(*head)
        if layout.has_array:
            return body + tail.astype(_WIRE_DOUBLE).tobytes()
        if not tail:
            return body
        if layout.has_text:
            # Cut between characters, or another parser could refuse the packet.
            return body + tail.encode()[:MAX_TEXT_BYTES].decode(errors="ignore").encode()
        return body + b"".join(layout.row_struct.pack(*row) for row in tail)

    def _read(self, body: bytes) -> Message:
        """Raises `ValueError` or `struct.error` if the body does not fit its kind."""
        layout = self.layout
        head, tail = layout.head_struct.unpack_from(body), body[layout.head_struct.size :]
        if layout.has_array:
            rows = np.frombuffer(tail, _WIRE_DOUBLE).astype(float).reshape(-1, len(layout.row))
            return self._message_of(head, rows)
        if layout.has_text:
            return self._message_of(head, tail.decode(errors="replace"))
        return self._message_of(head, list(layout.row_struct.iter_unpack(tail)) if tail else [])


_CODEC_OF_APID = {int(apid): _Codec(apid) for apid in Apid}
_CODEC_OF_KIND = {codec.kind: codec for codec in _CODEC_OF_APID.values()}


class PacketWriter:
    def __init__(self) -> None:
        self._counts = dict.fromkeys(_CODEC_OF_KIND.values(), 0)

    def pack(self, message: Message) -> bytes:
        if (codec := _CODEC_OF_KIND.get(type(message))) is None:
            raise TypeError(f"{type(message).__name__} is not a message of the link")
        body, count = codec.body(message), self._counts[codec]
        self._counts[codec] = (count + 1) % _SEQUENCE_MODULUS
        length = len(body) + _CRC_BYTES - 1
        packet = _HEADER.pack(codec.identity, _UNSEGMENTED | count, length) + body
        return SYNC + packet + crc_hqx(packet, _CRC_START).to_bytes(_CRC_BYTES, "big")


def _packet_at(data: bytes, start: int) -> tuple[Message, int] | None:
    """The message after a marker, and where it ends; None if more bytes are needed.

    Raises `ValueError` or `struct.error` if it is damaged.
    """
    header_at, body_at = start + len(SYNC), start + _BODY_AT
    if len(data) < body_at:
        return None
    identity, _, length = _HEADER.unpack_from(data, header_at)
    codec, end = _CODEC_OF_APID.get(identity & _VERSION_AND_APID), body_at + length + 1
    if codec is None or not 0 <= end - _CRC_BYTES - body_at <= codec.layout.most_bytes:
        raise ValueError("there is no such kind, or it cannot have this length")
    if len(data) < end:
        return None
    if crc_hqx(data[header_at:end], _CRC_START) != 0:
        raise ValueError("the checksum does not match")
    return codec.message(data[body_at : end - _CRC_BYTES]), end


class PacketReader:
    """Finds whole, sound packets in a stream of bytes, and counts the ones that are not.

    A damaged length can promise bytes that never come. So the reader looks on past a packet that
    is incomplete, and gives it up if a sound one follows.
    """

    def __init__(self) -> None:
        self._unread = b""
        # Whether the bytes before those ended a sound packet.
        self._is_in_step = False
        self.rejected = 0

    @property
    def is_between_packets(self) -> bool:
        """If so, a sound packet would leave the reader just as it is."""
        return self._is_in_step and not self._unread

    def feed(self, data: bytes) -> list[Message]:
        data = self._unread + data
        messages: list[Message] = []
        incomplete_at: int | None = None
        read_to = search_from = 0
        while (start := data.find(SYNC, search_from)) >= 0:
            search_from = start + 1
            try:
                found = _packet_at(data, start)
            except (ValueError, struct.error):
                if incomplete_at is None:
                    self._skip(start - read_to)
                    self.rejected, self._is_in_step, read_to = self.rejected + 1, False, start + 1
                continue
            if found is None:
                incomplete_at = start if incomplete_at is None else incomplete_at
                continue
            if start > read_to:
                self._is_in_step |= incomplete_at is not None
                self._skip(start - read_to)
            messages.append(found[0])
            read_to = search_from = found[1]
            incomplete_at, self._is_in_step = None, True
        if read_to < len(data):
            # What is left may be the start of a marker.
            keep_from = len(data) + 1 - len(SYNC) if incomplete_at is None else incomplete_at
            self._skip(keep_from - read_to)
            read_to = max(read_to, keep_from)
        self._unread = data[read_to:]
        return messages

    def _skip(self, count: int) -> None:
        """Stray bytes straight after a sound packet are one whose marker or length was damaged."""
        if count > 0:
            self.rejected += self._is_in_step
            self._is_in_step = False
