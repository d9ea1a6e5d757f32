"""What the segments of CCSDS orbit messages mean: OMM, OPM and OEM."""

import math
from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction
from functools import lru_cache

import numpy as np
from sgp4.api import WGS72, Satrec

from ground_tools.errors import InputError
from ground_tools.orbit_data import instants
from ground_tools.orbit_data.bridging import USUAL_BALLISTIC_M2_KG
from ground_tools.orbit_data.frames import known_frame
from ground_tools.orbit_data.readers.segments import STATE_KEYS, Row, Segment, number_in
from ground_tools.orbit_data.readers.tables import unbroken_parts
from ground_tools.orbit_data.readers.tle import why_not_sgp4
from ground_tools.orbit_data.sources import (
    ElementSet,
    Ephemeris,
    Label,
    Record,
    StateVector,
    Unusable,
)

_DEGREES, _REVOLUTIONS_A_DAY = {"deg": 1.0}, {"rev/day": 1.0, "rev/d": 1.0}
_SGP4_DAY_ZERO = date(1949, 12, 31)
_SGP4_THEORIES = ("SGP4", "SGP/SGP4", "TLE")
_SETTINGS = {
    "OMM": ("CENTER_NAME", "MEAN_ELEMENT_THEORY", "TIME_SYSTEM", "REF_FRAME"),
    **dict.fromkeys(("OPM", "OEM"), ("CENTER_NAME", "TIME_SYSTEM", "REF_FRAME")),
}
# A row has a time and a state, and may have an acceleration too.
_ROW_CELLS = (7, 10)
_MAX_BALLISTIC_M2_KG, _MAX_DURATION_S = 100.0, 1e9


def records_of(segment: Segment, file: str) -> Iterator[Record]:
    texts = [segment.values.get(key, "") for key in ("NORAD_CAT_ID", "OBJECT_ID", "CREATION_DATE")]
    label = Label(
        file, segment.line, " ".join(segment.values.get("OBJECT_NAME", "").split()), *texts
    )
    if obstacle := _obstacle(segment):
        key, why = obstacle
        yield Unusable(label, f"{why} ({file}: line {segment.line_of(key)})")
    elif segment.kind == "OMM":
        yield _element_set(segment, label)
    elif segment.kind == "OPM":
        yield _state_vector(segment, label)
    else:
        yield from _ephemerides(segment, label)


def _obstacle(segment: Segment) -> tuple[str, str] | None:
    """The key that puts a sound message beyond us, and why."""
    for key in _SETTINGS[segment.kind]:
        if why := _why_unusable(segment.kind, key, segment.text(key)):
            return key, why
    if segment.values.get("EPHEMERIS_TYPE", "") not in ("", "0") and (
        why := why_not_sgp4(f"{segment.number('EPHEMERIS_TYPE'):g}")
    ):
        return "EPHEMERIS_TYPE", why
    return None


@lru_cache(maxsize=256)
def _why_unusable(kind: str, key: str, text: str) -> str | None:
    word = " ".join(text.upper().split())
    try:
        if key == "TIME_SYSTEM":
            instants.check_system(word)
        elif key == "REF_FRAME" and known_frame(word) != "TEME" and kind == "OMM":
            return f"SGP4 elements are in TEME, but its frame is {word}"
    except InputError as error:
        return str(error)
    if key == "CENTER_NAME" and word != "EARTH":
        return f"its centre is {word}, not the Earth"
    if key == "MEAN_ELEMENT_THEORY" and word not in _SGP4_THEORIES:
        return f"its mean elements are of the theory {word}; only SGP4 is supported"
    return None


def _instant(segment: Segment, key: str) -> instants.Instant:
    return segment.time(key).instant(segment.word("TIME_SYSTEM"))


def _stated_instant(segment: Segment, *keys: str) -> instants.Instant | None:
    return next((_instant(segment, key) for key in keys if segment.values.get(key)), None)


def _cut_in_a_number(line: int) -> InputError:
    return InputError(
        f"line {line}: is cut short: the file ends in the middle of a number. "
        "If it is whole, end its last line"
    )


def _has_lost_digits(last: str, earlier: Sequence[str]) -> bool:
    """Whether the last number is shorter than the form that all the earlier ones share."""
    lengths = {len(text.partition(".")[2]) for text in earlier}
    return len(earlier) > 1 and len(lengths) == 1 and len(last.partition(".")[2]) < min(lengths)


def _ends_in(segment: Segment, key: str) -> bool:
    return segment.ends_mid_line and segment.lines.get(key) == segment.last_line


def _element_set(segment: Segment, label: Label) -> ElementSet:
    time, satrec = segment.time("EPOCH"), Satrec()
    revolutions_a_day = segment.bounded("MEAN_MOTION", _REVOLUTIONS_A_DAY, 1e-6, 100)
    eccentricity = segment.bounded("ECCENTRICITY", {}, 0, 1)
    inclination_rad = math.radians(segment.bounded("INCLINATION", _DEGREES, 0, 180))
    node_rad, perigee_rad, anomaly_rad = (
        math.radians(segment.bounded(key, _DEGREES, -360, 360) % 360)
        for key in ("RA_OF_ASC_NODE", "ARG_OF_PERICENTER", "MEAN_ANOMALY")
    )
    bstar = segment.number("BSTAR")
    if _ends_in(segment, "BSTAR") and abs(bstar) >= 0.1:  # it has lost its exponent
        raise _cut_in_a_number(segment.last_line)
    days = (time.day - _SGP4_DAY_ZERO).days + time.seconds / instants.DAY_S
    # SGP4 makes no use of the mean motion's derivatives, so they may be absent.
    satrec.sgp4init(
        *(WGS72, "i", 0, days, bstar, 0.0, 0.0, eccentricity, perigee_rad, inclination_rad),
        *(anomaly_rad, revolutions_a_day * math.tau / 1440, node_rad),
    )
    return ElementSet(label=label, epoch=time.instant(segment.word("TIME_SYSTEM")), satrec=satrec)


def _state_vector(segment: Segment, label: Label) -> StateVector:
    epoch, state_km = _instant(segment, "EPOCH"), segment.state_km()
    *earlier, last = (segment.text(key).partition("[")[0].strip() for key in STATE_KEYS[3:])
    if _ends_in(segment, "Z_DOT") and _has_lost_digits(last, earlier):
        raise _cut_in_a_number(segment.last_line)
    manoeuvres = []
    for burn in segment.manoeuvres:
        burn.last_line = segment.last_line if burn is segment.manoeuvres[-1] else 0
        ignition = burn.time("MAN_EPOCH_IGNITION").instant(segment.word("TIME_SYSTEM"))
        duration_s = burn.bounded("MAN_DURATION", {"s": 1.0}, 0, _MAX_DURATION_S)
        burn.text("MAN_DV_3")  # a manoeuvre without its last line may have had others after it
        manoeuvres.append((ignition, ignition + Fraction(duration_s)))
    frame_epoch = _stated_instant(segment, "REF_FRAME_EPOCH")
    return StateVector(
        label=label,
        epoch=epoch,
        frame=known_frame(segment.word("REF_FRAME")),
        frame_epoch=epoch if frame_epoch is None else frame_epoch,
        vector=1e3 * np.array(state_km),
        manoeuvres=manoeuvres,
        ballistic_m2_kg=_ballistic_m2_kg(segment),
    )


def _ballistic_m2_kg(segment: Segment) -> float:
    """These keys are optional, so a fault in them must not stop an import."""
    try:
        area_m2 = segment.number("DRAG_AREA", {"m**2": 1.0, "m²": 1.0})
        value = segment.number("DRAG_COEFF") * area_m2 / segment.number("MASS", {"kg": 1.0})
    except (InputError, ZeroDivisionError):
        return USUAL_BALLISTIC_M2_KG
    return value if 0 <= value <= _MAX_BALLISTIC_M2_KG else USUAL_BALLISTIC_M2_KG


def _point(row: Row, segment: Segment) -> tuple[instants.ClockTime, list[float]]:
    try:
        if len(row.cells) not in _ROW_CELLS:
            fault = f"it has {len(row.cells) - 1} numbers after its time, not 6 or 9"
            raise InputError("is cut short: " * (row.line == segment.last_line) + fault)
        return instants.clock_time(row.cells[0]), list(map(number_in, row.cells[1:7]))
    except InputError as error:
        raise InputError(f"line {row.line}: {error}") from None


def _ephemerides(segment: Segment, label: Label) -> Iterator[Ephemeris]:
    rows, system = segment.rows, segment.word("TIME_SYSTEM")
    start, stop = _instant(segment, "START_TIME"), _instant(segment, "STOP_TIME")
    if not rows:
        raise segment.fault("STOP_TIME", "no state follows. Is the file cut short?")
    _check_reaches_stop(segment, stop)
    times, states_km = zip(*(_point(row, segment) for row in rows), strict=True)
    table = Ephemeris(
        label=label,
        frame=known_frame(segment.word("REF_FRAME")),
        frame_epoch=_stated_instant(segment, "REF_FRAME_EPOCH"),
        epoch=max(start, _stated_instant(segment, "USEABLE_START_TIME") or start),
        end=min(stop, _stated_instant(segment, "USEABLE_STOP_TIME") or stop),
        first=times[0].instant(system),
        times_s=instants.seconds_after_first(times, system),
        states=1e3 * np.array(states_km),
    )
    if not (parts := list(unbroken_parts(table, [row.line for row in rows]))):
        raise segment.fault("START_TIME", "none of the states is within the usable times")
    return iter(parts)


def _check_reaches_stop(segment: Segment, stop: instants.Instant) -> None:
    *earlier, last = segment.rows[-6:]
    times = [
        _point(row, segment)[0].instant(segment.word("TIME_SYSTEM")) for row in segment.rows[-2:]
    ]
    is_mid_line = segment.ends_mid_line and last.line == segment.last_line
    # Some tools state the stop that was asked for, and end at the last whole step before it.
    if stop - times[-1] >= max(0.999 * abs(times[-1] - times[0]), 1e-3):
        where = "in mid-line, " if is_mid_line else ""
        raise InputError(
            f"line {last.line}: is cut short: it ends {where}at {last.cells[0]}, "
            f"before its STOP_TIME of {segment.text('STOP_TIME')}"
        )
    if is_mid_line and _has_lost_digits(last.cells[-1], [row.cells[-1] for row in earlier]):
        raise _cut_in_a_number(last.line)
