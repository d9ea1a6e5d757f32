"""Where the Earth, the Sun and the Moon are in our true-of-date frame, apart from the task."""

import math
from datetime import UTC, datetime

import numpy as np

from guidance.arrays import Floats

SPIN_RAD_S = 7.2921158553e-5
_J2000, _J2000_JULIAN_DATE = datetime(2000, 1, 1, 12, tzinfo=UTC), 2451545.0
_SIDEREAL_AT_J2000_RAD = 4.894961212823059
_DAY_S, _CENTURY_DAYS = 86_400.0, 36_525.0
# Since 2017. A second moves the Moon by half an arcsecond.
_TT_LESS_UTC_S = 69.184
# IAU 1976: the pole's drift towards the equinox, and the equinox's along the equator.
_TILT_RAD_CENTURY, _TURN_RAD_CENTURY = (
    math.radians(2004.3109 / 3600),
    math.radians(4612.4362 / 3600),
)


def sidereal_angle_rad(epoch: datetime) -> float:
    """Mean sidereal time at Greenwich."""
    return (_SIDEREAL_AT_J2000_RAD + SPIN_RAD_S * (epoch - _J2000).total_seconds()) % math.tau


def sun_and_moon_m(epoch: datetime, time_s: float) -> Floats:
    """brahe's short series, precessed to the date. Nutation is far below their errors."""
    import brahe

    days = ((epoch - _J2000).total_seconds() + time_s + _TT_LESS_UTC_S) / _DAY_S
    when = brahe.Epoch.from_jd(_J2000_JULIAN_DATE + days, brahe.TimeSystem.TT)
    centuries, radians = days / _CENTURY_DAYS, brahe.AngleFormat.RADIANS
    half_turn = brahe.Rz(-_TURN_RAD_CENTURY * centuries / 2, radians)
    precession = half_turn @ brahe.Ry(_TILT_RAD_CENTURY * centuries, radians) @ half_turn
    return np.array([brahe.sun_position(when), brahe.moon_position(when)]) @ precession.T
