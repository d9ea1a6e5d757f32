"""SP3 precise orbits, versions a to d: Earth-fixed positions in km, and velocities in dm/s."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ground_tools.errors import InputError
from ground_tools.orbit_data import instants
from ground_tools.orbit_data.readers.segments import number_in
from ground_tools.orbit_data.readers.tables import unbroken_parts
from ground_tools.orbit_data.sources import Ephemeris, Label, Record, Unusable

FIRST_LINE = re.compile(r"#[a-d][PV ]\d{4} ", re.IGNORECASE)
_EPOCH_COUNT, _FRAME, _TIME_SYSTEM = slice(32, 39), slice(46, 51), slice(9, 12)
_SATELLITE, _AXES, _MANOEUVRE_FLAG = slice(1, 4), ((4, 18), (18, 32), (32, 46)), slice(78, 79)
_EPOCH = re.compile(r"\* +(\d{4})" + r" +(\d\d?)" * 4 + r" +(\d?\d?)\.(\d{0,12})", re.ASCII)
# The format is for Earth-fixed frames, but some tools write these in it.
_INERTIAL = {
    **dict.fromkeys(("J2000", "EME00", "EME2K"), "EME2000"),
    **{name: name for name in ("GCRF", "ICRF", "MOD", "TOD", "TEME")},
}
_HEADER_MARKS = ("#", "+", "%", "/*", "EP", "EV")


@dataclass
class _Point:
    line: int
    time: instants.ClockTime
    position_km: list[float]
    follows_manoeuvre: bool
    velocity_dm_s: list[float] | None = None


def records_in(text: str, file: str) -> Iterator[Record]:
    stripped = enumerate(map(str.strip, text.upper().split("\n")), 1)
    lines = [(number, line) for number, line in stripped if line]
    _check_whole(lines)
    frame = _INERTIAL.get(lines[0][1][_FRAME].strip(), "ITRF")
    stated = next((line[_TIME_SYSTEM].strip() for _, line in lines if line.startswith("%C")), "")
    system = "GPS" if stated in ("", "CCC") else stated  # versions a and b do not say
    for name, points in _points_by_satellite(lines[:-1]).items():
        label = Label(file, points[0].line, name)
        try:
            instants.check_system(system)
        except InputError as error:
            yield Unusable(label, f"{error} ({file})")
        else:
            yield from _ephemerides(label, points, frame, system)


def _check_whole(lines: list[tuple[int, str]]) -> None:
    (first_number, first), (last_number, last) = lines[0], lines[-1]
    if last != "EOF":
        raise InputError(f"line {last_number}: is cut short: an SP3 file ends with EOF")
    stated, found = first[_EPOCH_COUNT].strip(), sum(line[0] == "*" for _, line in lines)
    if not stated.isdecimal():
        raise InputError(f"line {first_number}: its columns are not those of an SP3 header")
    if found < int(stated):
        raise InputError(f"line {last_number}: is cut short: it has {found} of {stated} epochs")


def _points_by_satellite(lines: list[tuple[int, str]]) -> dict[str, list[_Point]]:
    points: dict[str, list[_Point]] = defaultdict(list)
    time, manoeuvred = None, set()
    for number, line in lines:
        name = line[_SATELLITE].strip()
        try:
            if line[0] == "*":
                time = _time_in(line)
            elif line[0] == "P" and time:
                if line[_MANOEUVRE_FLAG] == "M":
                    manoeuvred.add(name)
                if position_km := _vector_in(line):
                    points[name].append(_Point(number, time, position_km, name in manoeuvred))
                    manoeuvred.discard(name)
            elif line[0] == "V" and time:
                if name in points and points[name][-1].time == time:
                    points[name][-1].velocity_dm_s = _vector_in(line)
            elif not line.startswith(_HEADER_MARKS):
                raise InputError(f"{line[:40]!r} does not belong here in an SP3 file")
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
    return points


def _time_in(line: str) -> instants.ClockTime:
    if (parts := _EPOCH.fullmatch(line)) is None:
        raise InputError(f"{line[:40]!r} is not an SP3 epoch")
    year, month, day, hours, minutes, seconds = (int(part or 0) for part in parts.groups()[:6])
    return instants.clock_time(
        f"{year}-{month:02}-{day:02}T{hours:02}:{minutes:02}:{seconds:02}.{parts[7]}"
    )


def _vector_in(line: str) -> list[float] | None:
    """Zeros stand for a value that is bad or absent."""
    vector = [number_in(line[start:end]) for start, end in _AXES]
    if len(line) < _AXES[-1][1] or any(line[end - 1] == " " for _, end in _AXES):
        raise InputError("its columns are not those of an SP3 record. Were spaces added or lost?")
    return vector if any(vector) else None


def _ephemerides(label: Label, points: list[_Point], frame: str, system: str) -> Iterator[Record]:
    states = np.array([[*p.position_km, *(p.velocity_dm_s or (0, 0, 0))] for p in points])
    first = points[0].time.instant(system)
    table = Ephemeris(
        label=label,
        frame=frame,
        epoch=first,
        end=points[-1].time.instant(system),
        first=first,
        times_s=instants.seconds_after_first([point.time for point in points], system),
        states=states * np.repeat([1e3, 0.1], 3),
        has_velocity=all(point.velocity_dm_s for point in points),
    )
    burns = [row for row, point in enumerate(points) if point.follows_manoeuvre]
    return unbroken_parts(table, [point.line for point in points], burns)
