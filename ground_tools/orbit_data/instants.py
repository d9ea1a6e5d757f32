"""Time as exact seconds of TAI since J2000. A float would lose millimetres of orbit."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, date, datetime, timedelta
from fractions import Fraction

import erfa

from ground_tools.errors import InputError

Instant = Fraction

_J2000_JD, _DAY_S = 2451545, 86_400
_J2000_DAY = date(2000, 1, 1)
# Seconds to add to reach TAI.
_TO_TAI_S = {"TAI": Fraction(0), "GPS": Fraction(19), "TT": Fraction(-32184, 1000)}
_CCSDS_TIME = re.compile(r"(\d{4})-(?:(\d\d)-(\d\d)|(\d{3}))[T ](\d\d):(\d\d):(\d\d(?:\.\d*)?)Z?")


@contextmanager
def _any_year() -> Iterator[None]:
    """ERFA doubts years past its own release; no leap second has been announced since."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*dubious year")
        yield


def on_day(day: date, seconds: Fraction, system: str = "UTC") -> Instant:
    if system == "UTC":
        with _any_year():
            offset_s = Fraction(float(erfa.dat(day.year, day.month, day.day, 0.0)))
    elif system in _TO_TAI_S:
        offset_s = _TO_TAI_S[system]
    else:
        raise InputError(f"time system {system} is not supported; use UTC, {', '.join(_TO_TAI_S)}")
    return (day - _J2000_DAY).days * _DAY_S - _DAY_S // 2 + seconds + offset_s


def from_ccsds(text: str, system: str) -> Instant:
    parts = _CCSDS_TIME.fullmatch(text.strip().upper())
    try:
        if parts is None:
            raise ValueError("it is not of the form 2026-03-18T12:00:00 or 2026-077T12:00:00")
        year, month, day, day_of_year, hours, minutes = (int(p or 0) for p in parts.groups()[:6])
        first = (
            date(year, 1, 1) + timedelta(day_of_year - 1) if parts[4] else date(year, month, day)
        )
        if first.year != year or hours > 23 or minutes > 59 or Fraction(parts[7]) >= 61:
            raise ValueError("a field is out of range")
    except (ValueError, OverflowError) as error:
        raise InputError(f"the time {text!r} is not valid: {error}") from None
    return on_day(first, 3600 * hours + 60 * minutes + Fraction(parts[7]), system)


def from_datetime(moment: datetime) -> Instant:
    moment = moment.replace(tzinfo=UTC) if moment.tzinfo is None else moment.astimezone(UTC)
    seconds = 3600 * moment.hour + 60 * moment.minute + moment.second
    return on_day(moment.date(), seconds + Fraction(moment.microsecond, 10**6))


def _julian(instant: Instant) -> tuple[float, float]:
    days, seconds = divmod(instant, _DAY_S)
    return float(_J2000_JD + days), float(seconds / _DAY_S)


def julian_tt(instant: Instant) -> tuple[float, float]:
    return _julian(instant - _TO_TAI_S["TT"])


def utc_text(instant: Instant, decimals: int = 6) -> str:
    with _any_year():
        year, month, day, time = erfa.d2dtf("UTC", decimals, *erfa.taiutc(*_julian(instant)))
    clock = f"{time['h']:02}:{time['m']:02}:{time['s']:02}.{time['f']:0{decimals}}"
    return f"{year:04}-{month:02}-{day:02}T{clock}"


def to_datetime(instant: Instant) -> datetime:
    """To the microsecond. Within a leap second, it is the second before."""
    return datetime.fromisoformat(utc_text(instant).replace(":60.", ":59.")).replace(tzinfo=UTC)
