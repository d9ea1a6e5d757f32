"""Time as exact seconds of TAI since J2000. A float would lose millimetres of orbit."""

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, date, datetime, timedelta
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import erfa
import numpy as np

from ground_tools.errors import InputError
from guidance.arrays import Floats

Instant = Fraction

DAY_S = 86_400
_J2000_JD = 2451545
_J2000_DAY = date(2000, 1, 1)
# Seconds to add to reach TAI.
_TO_TAI_S = {
    "TAI": Fraction(0),
    "TT": Fraction(-32184, 1000),
    **dict.fromkeys(("GPS", "GAL", "QZS"), Fraction(19)),
    "BDT": Fraction(33),
}
_CCSDS_TIME = re.compile(
    r"(\d{4}-(?:\d\d-\d\d|\d{3}))[T ](\d\d):(\d\d):(\d\d)(?:\.(\d{0,30}))?(?:Z|\+00:?00)?",
    re.ASCII | re.IGNORECASE,
)


@contextmanager
def _any_year() -> Iterator[None]:
    """ERFA doubts years past its own release; no leap second has been announced since."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*dubious year")
        yield


def check_system(system: str) -> None:
    if system != "UTC" and system not in _TO_TAI_S:
        raise InputError(f"time system {system} is not supported; use UTC, {', '.join(_TO_TAI_S)}")


def tai_minus_utc_s(day: date) -> float:
    with _any_year():
        return float(erfa.dat(day.year, day.month, day.day, 0.0))


@lru_cache(maxsize=4096)
def midnight(day: date, system: str = "UTC") -> Instant:
    check_system(system)
    offset_s = Fraction(tai_minus_utc_s(day)) if system == "UTC" else _TO_TAI_S[system]
    return (day - _J2000_DAY).days * DAY_S - DAY_S // 2 + offset_s


class ClockTime(NamedTuple):
    """A time as written, in no time system yet. Its `decimals` are digits of a second."""

    day: date
    whole_s: int
    decimals: str

    def instant(self, system: str) -> Instant:
        scale = 10 ** len(self.decimals)
        ticks = self.whole_s * scale + int(self.decimals or 0)
        top, bottom = midnight(self.day, system).as_integer_ratio()
        return Fraction(top * scale + ticks * bottom, bottom * scale)

    @property
    def seconds(self) -> float:
        return float(f"{self.whole_s}.{self.decimals}")


def clock_time(text: str) -> ClockTime:
    parts = _CCSDS_TIME.fullmatch(text.strip())
    try:
        if parts is None:
            raise ValueError("it is not of the form 2026-03-18T12:00:00 or 2026-077T12:00:00")
        hours, minutes, seconds = int(parts[2]), int(parts[3]), int(parts[4])
        if hours > 23 or minutes > 59 or seconds > 60:
            raise ValueError("a field is out of range")
        return ClockTime(_day(parts[1]), 3600 * hours + 60 * minutes + seconds, parts[5] or "")
    except (ValueError, OverflowError) as error:
        raise InputError(f"the time {text[:60]!r} is not valid: {error}") from None


@lru_cache(maxsize=4096)
def _day(text: str) -> date:
    year, *rest = map(int, text.split("-"))
    day = date(year, *rest) if len(rest) == 2 else date(year, 1, 1) + timedelta(rest[0] - 1)
    if day.year != year:
        raise ValueError("the year has no such day")
    return day


def seconds_after_first(times: Sequence[ClockTime], system: str) -> Floats:
    """For a long table, on which exact arithmetic would be slow. Good to a nanosecond a month."""
    first = times[0].instant(system)
    midnights_s = {day: float(midnight(day, system) - first) for day in {t.day for t in times}}
    return np.array([midnights_s[time.day] + time.seconds for time in times])


def seconds_between(earlier: Instant, later: Instant) -> float:
    """As `float(later - earlier)`, and several times as quick."""
    (top, bottom), (later_top, later_bottom) = earlier.as_integer_ratio(), later.as_integer_ratio()
    return (later_top * bottom - top * later_bottom) / (bottom * later_bottom)


def from_datetime(moment: datetime) -> Instant:
    moment = moment.replace(tzinfo=UTC) if moment.tzinfo is None else moment.astimezone(UTC)
    seconds = 3600 * moment.hour + 60 * moment.minute + moment.second
    return midnight(moment.date()) + seconds + Fraction(moment.microsecond, 10**6)


def _julian(instant: Instant) -> tuple[float, float]:
    days, seconds = divmod(instant, DAY_S)
    return float(_J2000_JD + days), float(seconds / DAY_S)


def julian_tt(instant: Instant) -> tuple[float, float]:
    return _julian(instant - _TO_TAI_S["TT"])


def julian_ut1(instant: Instant, ut1_minus_tai_s: float) -> tuple[float, float]:
    return _julian(instant + Fraction(ut1_minus_tai_s))


def utc_texts(start: Instant, offsets_s: Floats, decimals: int) -> list[str]:
    days, seconds = divmod(start, DAY_S)
    more_days, more_s = np.divmod(offsets_s, DAY_S)
    tai = _J2000_JD + days + more_days, (float(seconds) + more_s) / DAY_S
    with _any_year():
        columns = erfa.d2dtf("UTC", decimals, *erfa.taiutc(*tai))
    return [
        f"{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{part:0{decimals}}"
        for year, month, day, (hour, minute, second, part) in zip(
            *(column.tolist() for column in columns), strict=True
        )
    ]


def utc_text(instant: Instant, decimals: int = 6) -> str:
    return utc_texts(instant, np.zeros(1), decimals)[0]


def to_datetime(instant: Instant) -> datetime:
    """To the microsecond. Within a leap second, it is the second before."""
    return datetime.fromisoformat(utc_text(instant).replace(":60.", ":59.")).replace(tzinfo=UTC)
