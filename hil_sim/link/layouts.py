"""Every packet's body, field by field. The code and the XTCE description are made from this."""

import struct
from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple

from guidance import limits
from guidance.dynamics import TIME_SCALES
from guidance.onboard import EventId, Mode
from guidance.onboard.messages import FRAMES, KINDS

TASKS = ("commanding", "navigation", "health", "guidance")
MAX_TEXT_BYTES = 1000


class Apid(IntEnum):
    TICK = 0x001
    END = 0x002
    NAVIGATION = 0x003
    FIX = 0x004
    TELECOMMAND = 0x005
    READY = 0x011
    BUSY = 0x012
    TICK_DONE = 0x013
    COMMAND = 0x014
    EVENT = 0x015
    TELEMETRY = 0x016
    ESTIMATE = 0x017
    POINTING = 0x018
    RECEIPT = 0x019
    GOAL = 0x01A
    OWN_POINTING = 0x01B


class Field(NamedTuple):
    """`code` is `struct`'s. `labels` name the values of an enumeration."""

    name: str
    code: str = "d"
    unit: str = ""
    labels: tuple[tuple[int, str], ...] = ()


class Layout:
    """Fixed fields; then either rows of like fields, or UTF-8 text, to the packet's end.

    With `has_array`, the rows are all doubles and are held as one array.
    """

    def __init__(
        self,
        summary: str,
        *fields: Field,
        row: tuple[Field, ...] = (),
        most_rows: int = 0,
        has_text: bool = False,
        has_array: bool = False,
    ) -> None:
        self.summary, self.fields, self.row = summary, fields, row
        self.most_rows, self.has_text, self.has_array = most_rows, has_text, has_array
        self.head_struct, self.row_struct = (
            struct.Struct(">" + "".join(field.code for field in part)) for part in (fields, row)
        )
        tail_bytes = MAX_TEXT_BYTES if has_text else most_rows * self.row_struct.size
        self.most_bytes = self.head_struct.size + tail_bytes


def _all(names: Iterable[str], unit: str = "", code: str = "d") -> tuple[Field, ...]:
    return tuple(Field(name, code, unit) for name in names)


def _choice(name: str, choices: tuple[str, ...]) -> Field:
    return Field(name, "B", labels=tuple(enumerate(choices)))


def _enumeration(name: str, code: str, kind: type[IntEnum]) -> Field:
    return Field(name, code, labels=tuple((member.value, member.name) for member in kind))


_TIME, _DEPUTY, _BURN = Field("time_s", unit="s"), Field("deputy", "H"), Field("burn", "I")
_STATE = _all(("x_m", "y_m", "z_m"), "m") + _all(("vx_m_s", "vy_m_s", "vz_m_s"), "m/s")
_ROE = _all(("da_m", "dlambda_m", "dex_m", "dey_m", "dix_m", "diy_m"), "m")
_COUNTS = ("next_burn", "replans", "solves", "overruns", "slips", "reboots", "rejected_packets")

LAYOUTS = {
    Apid.TICK: Layout("The plant starts a frame.", _TIME),
    Apid.END: Layout("The plant ends the run.", _TIME),
    Apid.NAVIGATION: Layout(
        "Simultaneous true-of-date states: a row for the chief, then one for each deputy.",
        _TIME,
        row=_STATE,
        most_rows=limits.MAX_DEPUTIES + 1,
        has_array=True,
    ),
    Apid.FIX: Layout(
        "One satellite's state, where the chief is 0; then no rows, or six of its covariance.",
        _TIME,
        _choice("time_scale", TIME_SCALES),
        Field("satellite", "H"),
        _choice("frame", FRAMES),
        *_STATE,
        row=_all(f"covariance_{axis}" for axis in ("x", "y", "z", "vx", "vy", "vz")),
        most_rows=6,
    ),
    Apid.TELECOMMAND: Layout(
        "An order, with a row for each new target. From its lowest, the bits of `given` say which "
        "of the five fields after it apply, and whether the rows do.",
        Field("number", "I"),
        _choice("kind", KINDS),
        _choice("time_scale", TIME_SCALES),
        Field("given", "B"),
        _TIME,
        _DEPUTY,
        Field("duration_s", unit="s"),
        Field("duration_orbits"),
        Field("keep_out_m", unit="m"),
        row=(_DEPUTY, *_ROE),
        most_rows=limits.MAX_DEPUTIES,
    ),
    Apid.READY: Layout(
        "The flight computer can start. A mission of zeros matches any.",
        Field("mission", "8s"),
        Field("start_s", unit="s"),
        Field("has_plan", "?"),
    ),
    Apid.BUSY: Layout("A sign of life while the first plan is being made."),
    Apid.TICK_DONE: Layout("The answer to a tick, or to the end.", _TIME),
    Apid.COMMAND: Layout(
        "One deputy's slew and burn. The direction is in the chief's RTN frame.",
        _DEPUTY,
        _BURN,
        *_all(("slew_start_s", "burn_start_s", "burn_end_s"), "s"),
        *_all(("direction_r", "direction_t", "direction_n")),
        Field("acceleration_m_s2", unit="m/s^2"),
    ),
    Apid.EVENT: Layout(
        "Something happened.", _TIME, _enumeration("event", "H", EventId), has_text=True
    ),
    Apid.TELEMETRY: Layout(
        "Housekeeping. Counts and worst times are since the start.",
        _TIME,
        _enumeration("mode", "B", Mode),
        *_all(_COUNTS, code="I"),
        Field("navigation_age_s", unit="s"),
        *_all(("predicted_separation_m", "predicted_error_m"), "m"),
        *_all((f"worst_{task}_s" for task in TASKS), "s"),
    ),
    Apid.ESTIMATE: Layout(
        "One deputy's mean relative elements, drag and thruster, as the task believes them.",
        _TIME,
        _DEPUTY,
        *_ROE,
        Field("position_sigma_m", unit="m"),
        Field("drag_m_s2", unit="m/s^2"),
        Field("thrust_efficiency"),
        Field("delta_v_m_s", unit="m/s"),
    ),
    Apid.POINTING: Layout(
        "A command's true-of-date direction at its burn's start, and the rate at which that turns.",
        _DEPUTY,
        _BURN,
        *_all(f"direction_{axis}" for axis in "xyz"),
        *_all((f"turn_rate_{axis}_rad_s" for axis in "xyz"), "rad/s"),
    ),
    Apid.RECEIPT: Layout(
        "The last telecommand heard, and how many have been accepted, rejected and queued.",
        _TIME,
        *_all(("number", "accepted", "rejected", "queued"), code="I"),
    ),
    Apid.GOAL: Layout(
        "What is flown to from this time on, with a row for each deputy's target.",
        _TIME,
        *_all(("telecommand", "first_burn", "first_hold_burn"), code="I"),
        *_all(("arrival_s", "end_s"), "s"),
        Field("keep_out_m", unit="m"),
        row=_ROE,
        most_rows=limits.MAX_DEPUTIES,
    ),
    Apid.OWN_POINTING: Layout(
        "A command's mean direction over its burn, in the deputy's own RTN frame.",
        _DEPUTY,
        _BURN,
        *_all(f"direction_{axis}" for axis in "rtn"),
    ),
}
