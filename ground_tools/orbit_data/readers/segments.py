"""One satellite's part of a CCSDS message, as text that knows its lines, in whatever notation."""

import difflib
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from ground_tools.errors import InputError
from ground_tools.orbit_data.instants import ClockTime, clock_time

KINDS = ("OMM", "OPM", "OEM")
STATE_KEYS = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
# No Earth orbit has a number this large, in km or in km/s.
MAX_STATE_KM = 1e9
_KM = {"km": 1.0, "m": 1e-3}
_KM_S = {
    length + per_second: worth
    for length, worth in _KM.items()
    for per_second in ("/s", "*s**-1", "\u00d7s\u207b\u00b9")
}
# Keys of no use to us are passed over, but to miss one of these would change the answer.
_OPTIONAL_KEYS = (
    *("REF_FRAME_EPOCH", "USEABLE_START_TIME", "USEABLE_STOP_TIME"),
    *("MAN_EPOCH_IGNITION", "EPHEMERIS_TYPE", "CREATION_DATE", "NORAD_CAT_ID"),
)


class Row(NamedTuple):
    """A line of an ephemeris: its time, then its state in km and km/s."""

    line: int
    cells: list[str]


@dataclass
class Segment:
    """A number's unit, if it has one, follows it in square brackets."""

    kind: str
    line: int
    values: dict[str, str] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    manoeuvres: list["Segment"] = field(default_factory=list)
    # The line on which the file ends, if it ends in this segment, and whether that has a line end.
    last_line: int = 0
    ends_mid_line: bool = False

    def add(self, key: str, value: str, line: int) -> None:
        owner = self
        if (role := _role_of(key)) != "plain":
            if role == "ignored":
                return
            if role != "manoeuvre":
                raise InputError(f"line {line}: {key} is not a key. Did you mean {role}?")
            if key == "MAN_EPOCH_IGNITION" or not self.manoeuvres:
                self.manoeuvres.append(Segment("manoeuvre", line))
            owner = self.manoeuvres[-1]
        if key in owner.values:
            raise InputError(f"line {line}: {key} was already given on line {owner.lines[key]}")
        owner.values[key], owner.lines[key] = value, line

    def next_of_message(self, line: int) -> "Segment":
        segment = Segment(self.kind, line)
        if created := self.values.get("CREATION_DATE"):
            segment.add("CREATION_DATE", created, self.line_of("CREATION_DATE"))
        return segment

    def line_of(self, key: str) -> int:
        return self.lines.get(key, self.line)

    def fault(self, key: str, problem: str) -> InputError:
        return InputError(f"line {self.line_of(key)}: {key}: {problem}")

    def text(self, key: str) -> str:
        if value := self.values.get(key):
            return value
        if key in self.values:
            raise self.fault(key, "is blank")
        cut = f". Is the file cut short, at line {self.last_line}?" if self.last_line else ""
        raise InputError(f"line {self.line}: the {self.kind} that begins here has no {key}{cut}")

    def word(self, key: str) -> str:
        return " ".join(self.text(key).upper().split())

    def time(self, key: str) -> ClockTime:
        text = self.text(key)
        try:
            return clock_time(text)
        except InputError as error:
            raise self.fault(key, str(error)) from None

    def number(self, key: str, units: Mapping[str, float] | None = None) -> float:
        """`units` gives the worth of each allowed unit in the standard's own."""
        digits, _, unit = self.text(key).partition("[")
        try:
            value = number_in(digits)
        except InputError as error:
            raise self.fault(key, str(error)) from None
        if not unit or units is None:
            return value
        if (unit := unit.removesuffix("]").strip().lower()) not in units:
            raise self.fault(key, f"the unit [{unit}] is not known; use [{next(iter(units))}]")
        return value * units[unit]

    def bounded(self, key: str, units: Mapping[str, float], low: float, high: float) -> float:
        # A catalogue has 100,000 numbers, nearly all of them plain digits around a point.
        text = self.values.get(key, "")
        is_plain = text.replace(".", "", 1).isdecimal()
        value = float(text) if is_plain else self.number(key, units or None)
        if not low <= value <= high:
            raise self.fault(key, f"must be from {low:g} to {high:g}, not {value:g}")
        return value

    def state_km(self) -> list[float]:
        return [
            self.bounded(key, _KM_S if "DOT" in key else _KM, -MAX_STATE_KM, MAX_STATE_KM)
            for key in STATE_KEYS
        ]


def check_kind(kind: str, line: int) -> str:
    if kind not in KINDS:
        raise InputError(
            f"line {line}: is a CCSDS {kind}; only OMM, OPM and OEM hold an orbit to import"
        )
    return kind


@lru_cache(maxsize=1024)
def _role_of(key: str) -> str:
    """`plain`, `manoeuvre`, `ignored`, or the key of which this is a misspelling."""
    if key.startswith(("COMMENT", "USER_DEFINED")):
        return "ignored"
    if key not in _OPTIONAL_KEYS and (
        meant := difflib.get_close_matches(key, _OPTIONAL_KEYS, n=1, cutoff=0.9)
    ):
        return meant[0]
    return "manoeuvre" if key.startswith("MAN_") else "plain"


def number_in(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        try:  # Fortran's exponent, and a word processor's minus
            value = float(text.upper().replace("D", "E").replace("\u2212", "-"))
        except ValueError:
            value = math.nan
    if not math.isfinite(value) or "_" in text:
        why = ": it has a comma, and decimals need a point" if "," in text else ""
        raise InputError(f"{text.strip()[:40]!r} is not a number{why}")
    return value
