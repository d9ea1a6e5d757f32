"""CCSDS space packets, laid out as in docs/hardware-in-the-loop.md."""

import binascii
import struct
from collections import Counter
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from guidance import limits
from guidance.arrays import Floats
from guidance.onboard import Command, Estimate, Event, EventId, Mode

# The CCSDS attached sync marker: a serial line has no other way to find a packet's start.
SYNC = bytes.fromhex("1ACFFC1D")
TASKS = ("commanding", "navigation", "health", "guidance")
# Version, type and APID; sequence flags and count; and the bytes that follow, less one.
_HEADER = struct.Struct(">3H")
_TELECOMMAND, _VERSION_AND_APID, _UNSEGMENTED = 0x1000, 0xE7FF, 0xC000
_CRC_BYTES, _SEQUENCE_MODULUS = 2, 1 << 14
_MAX_TEXT_BYTES = 1000


class Apid(IntEnum):
    TICK = 0x001
    END = 0x002
    NAVIGATION = 0x003
    READY = 0x011
    BUSY = 0x012
    TICK_DONE = 0x013
    COMMAND = 0x014
    EVENT = 0x015
    TELEMETRY = 0x016
    ESTIMATE = 0x017


class Tick(NamedTuple):
    time_s: float


class End(NamedTuple):
    time_s: float


class Navigation(NamedTuple):
    time_s: float
    states: Floats


class Ready(NamedTuple):
    """`start_s` is the time of the first tick. A `mission` of zeros matches any."""

    mission: bytes
    start_s: float
    has_plan: bool


class Busy(NamedTuple):
    """A sign of life while the first plan is being made."""


class TickDone(NamedTuple):
    time_s: float


class Housekeeping(NamedTuple):
    """Counts and worst times are since the start."""

    time_s: float
    mode: Mode
    next_burn: int
    replans: int
    solves: int
    overruns: int
    slips: int
    reboots: int
    rejected_packets: int
    navigation_age_s: float
    predicted_separation_m: float
    predicted_error_m: float
    worst_commanding_s: float
    worst_navigation_s: float
    worst_health_s: float
    worst_guidance_s: float


Message = (
    Tick | End | Navigation | Ready | Busy | TickDone | Command | Event | Housekeeping | Estimate
)

_FIXED: dict[Apid, tuple[type, struct.Struct]] = {
    Apid.TICK: (Tick, struct.Struct(">d")),
    Apid.END: (End, struct.Struct(">d")),
    Apid.READY: (Ready, struct.Struct(">8sd?")),
    Apid.BUSY: (Busy, struct.Struct("")),
    Apid.TICK_DONE: (TickDone, struct.Struct(">d")),
    Apid.TELEMETRY: (Housekeeping, struct.Struct(">dB7I7d")),
}
_FIXED_APIDS = {kind: apid for apid, (kind, _) in _FIXED.items()}
_COMMAND, _EVENT, _TIME = struct.Struct(">HI7d"), struct.Struct(">dH"), struct.Struct(">d")
_ESTIMATE = struct.Struct(">dH10d")
_MAX_BODY_BYTES = {
    **{apid: layout.size for apid, (_, layout) in _FIXED.items()},
    Apid.COMMAND: _COMMAND.size,
    Apid.ESTIMATE: _ESTIMATE.size,
    Apid.EVENT: _EVENT.size + _MAX_TEXT_BYTES,
    Apid.NAVIGATION: _TIME.size + 48 * (limits.MAX_DEPUTIES + 1),
}


def _crc(data: bytes | bytearray) -> int:
    return binascii.crc_hqx(data, 0xFFFF)


def _body(message: Message) -> tuple[Apid, bytes]:
    if isinstance(message, Navigation):
        return Apid.NAVIGATION, _TIME.pack(message.time_s) + message.states.astype(">f8").tobytes()
    if isinstance(message, Command):
        times_s = message.slew_start_s, message.burn_start_s, message.burn_end_s
        thrust = *message.direction_rtn, message.acceleration_m_s2
        return Apid.COMMAND, _COMMAND.pack(message.deputy, message.burn, *times_s, *thrust)
    if isinstance(message, Estimate):
        time_s, deputy, roe_m, *figures = vars(message).values()
        return Apid.ESTIMATE, _ESTIMATE.pack(time_s, deputy, *roe_m, *figures)
    if isinstance(message, Event):
        text = message.text.encode()[:_MAX_TEXT_BYTES]
        return Apid.EVENT, _EVENT.pack(message.time_s, message.id) + text
    apid = _FIXED_APIDS[type(message)]
    return apid, _FIXED[apid][1].pack(*message)


def _message(apid: Apid, body: bytes) -> Message:
    """Raises `ValueError` or `struct.error` if the body does not fit its kind."""
    if apid == Apid.NAVIGATION:
        states = np.frombuffer(body, ">f8", offset=_TIME.size).astype(float).reshape(-1, 6)
        return Navigation(_TIME.unpack_from(body)[0], states)
    if apid == Apid.COMMAND:
        deputy, burn, slew_s, start_s, end_s, r, t, n, size = _COMMAND.unpack(body)
        return Command(
            deputy=deputy,
            burn=burn,
            slew_start_s=slew_s,
            burn_start_s=start_s,
            burn_end_s=end_s,
            direction_rtn=(r, t, n),
            acceleration_m_s2=size,
        )
    if apid == Apid.ESTIMATE:
        time_s, deputy, *roe_m, sigma_m, drag_m_s2, efficiency, delta_v_m_s = _ESTIMATE.unpack(body)
        return Estimate(
            time_s=time_s,
            deputy=deputy,
            roe_m=tuple(roe_m),
            position_sigma_m=sigma_m,
            drag_m_s2=drag_m_s2,
            thrust_efficiency=efficiency,
            delta_v_m_s=delta_v_m_s,
        )
    if apid == Apid.EVENT:
        time_s, number = _EVENT.unpack_from(body)
        return Event(
            time_s=time_s, id=EventId(number), text=body[_EVENT.size :].decode(errors="replace")
        )
    kind, layout = _FIXED[apid]
    message = kind(*layout.unpack(body))
    if isinstance(message, Housekeeping):
        return message._replace(mode=Mode(message.mode))
    return message


class PacketWriter:
    def __init__(self) -> None:
        self._counts: Counter[Apid] = Counter()

    def pack(self, message: Message) -> bytes:
        apid, body = _body(message)
        identity = apid | _TELECOMMAND if apid is Apid.COMMAND else apid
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
    if not 0 <= end - _CRC_BYTES - body_at <= _MAX_BODY_BYTES[apid]:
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
