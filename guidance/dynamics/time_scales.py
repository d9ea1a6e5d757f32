"""Seconds from the start of the mission, GPS seconds and UTC; and how far the Earth has turned."""

import bisect
import math
from datetime import UTC, datetime, timedelta

TIME_SCALES = ("mission", "gps", "utc")
EARTH_RATE_RAD_S = 7.2921158553e-5  # against the equinox of date

_GPS_EPOCH = datetime(1980, 1, 6, tzinfo=UTC)
J2000 = datetime(2000, 1, 1, 12, tzinfo=UTC)
# GPS time gained a second on UTC as each of these months began. Add any that the IERS announces.
_LEAPS = [
    datetime(year, month, 1, tzinfo=UTC)
    for year, month in (
        *((1981, 7), (1982, 7), (1983, 7), (1985, 7), (1988, 1), (1990, 1), (1991, 1), (1992, 7)),
        *((1993, 7), (1994, 7), (1996, 1), (1997, 7), (1999, 1), (2006, 1), (2009, 1), (2012, 7)),
        *((2015, 7), (2017, 1)),
    )
]
_LEAPS_POSIX_S = [leap.timestamp() for leap in _LEAPS]
# When each leap second began.
_LEAPS_GPS_S = [(leap - _GPS_EPOCH).total_seconds() + count for count, leap in enumerate(_LEAPS)]


class MissionTime:
    """Converts to and from mission time: SI seconds since `epoch`, leap seconds included.

    GPS seconds count from 6 January 1980, without week rollovers. A time with no zone is UTC.
    """

    def __init__(self, epoch: datetime) -> None:
        self._epoch = _in_utc(epoch)
        self._epoch_gps_s = _gps_s(self._epoch.timestamp())

    def from_gps(self, gps_s: float) -> float:
        """The mission time at these GPS seconds."""
        return gps_s - self._epoch_gps_s

    def to_gps(self, time_s: float) -> float:
        """The GPS seconds at this mission time."""
        return time_s + self._epoch_gps_s

    def from_utc(self, moment: datetime | float) -> float:
        """The mission time at this moment. A number is a POSIX timestamp."""
        posix_s = _in_utc(moment).timestamp() if isinstance(moment, datetime) else moment
        return self.from_gps(_gps_s(posix_s))

    def to_utc(self, time_s: float) -> datetime:
        """The moment at this mission time. Within a leap second, it is the second before."""
        gps_s = self.to_gps(time_s)
        return _GPS_EPOCH + timedelta(seconds=gps_s - bisect.bisect_right(_LEAPS_GPS_S, gps_s))

    def sidereal_angle_rad(self, time_s: float) -> float:
        """From the true equinox to Greenwich, with UT1 taken as UTC and nutation as at the epoch.

        The error is some arcseconds, and turns every satellite's fix alike.
        """
        days = (self._epoch - J2000).total_seconds() / 86_400
        mean_deg = 280.46061837 + 360.98564736629 * days + 3.87933e-4 * (days / 36_525) ** 2
        node, sun = math.radians(125.04 - 0.052954 * days), math.radians(280.47 + 0.98565 * days)
        nutation_deg = -0.004785 * math.sin(node) - 0.00036 * math.sin(2 * sun)
        equinoxes_deg = nutation_deg * math.cos(math.radians(23.4393))
        return math.radians((mean_deg + equinoxes_deg) % 360) + EARTH_RATE_RAD_S * time_s


def mission_time_s(time_s: float, scale: str, times: MissionTime | None) -> float:
    """Raises `ValueError`, with a reason, if it cannot be converted."""
    if scale == "mission":
        return time_s
    if scale not in TIME_SCALES:
        raise ValueError(f"time_scale must be one of {', '.join(TIME_SCALES)}; not {scale!r}")
    if times is None:
        raise ValueError(f"{scale.upper()} time needs the scenario's epoch")
    return times.from_gps(time_s) if scale == "gps" else times.from_utc(time_s)


def _in_utc(moment: datetime) -> datetime:
    return moment.replace(tzinfo=UTC) if moment.tzinfo is None else moment.astimezone(UTC)


def _gps_s(posix_s: float) -> float:
    return posix_s - _GPS_EPOCH.timestamp() + bisect.bisect_right(_LEAPS_POSIX_S, posix_s)
