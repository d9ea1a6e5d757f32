"""The Earth's spin and pole at one instant, from an IERS `finals` table."""

import math
from datetime import date, timedelta
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ground_tools.errors import InputError
from ground_tools.orbit_data import instants
from ground_tools.text import read_text

SPIN_RAD_S = 7.292115146706979e-5
_MAX_TABLE_BYTES = 16 * 2**20
_MJD_ZERO = date(1858, 11, 17)
_ARCSECOND_RAD = math.radians(1 / 3600)
_MJD_COLUMNS = slice(7, 15)
# Bulletin A's pole x and y in arcseconds and UT1 - UTC in seconds, each followed by its error.
_VALUE_COLUMNS = ((18, 27), (27, 36), (37, 46), (46, 55), (58, 68), (68, 78))


class Orientation(NamedTuple):
    """`error_rad` is infinite where no table has the day: UT1 is then UTC, and the pole still."""

    ut1_minus_tai_s: float
    pole_x_rad: float
    pole_y_rad: float
    error_rad: float


def orientation_at(instant: instants.Instant, path: Path | None = None) -> Orientation:
    """With no `path`, the table is that of astropy-iers-data, if it is installed."""
    day = instants.to_datetime(instant).date()
    days, table = (day, day + timedelta(1)), path or _packaged_table()
    rows = _rows_of(days, table) if table else []
    if len(rows) < len(days):
        if path:
            raise InputError(f"{path}: has no Earth orientation for {days[0]} and {days[1]}")
        return Orientation(-instants.tai_minus_utc_s(day), 0.0, 0.0, math.inf)
    share = float(instant - instants.midnight(day)) / instants.DAY_S
    return Orientation(*((1 - share, share) @ np.array(rows)).tolist())


def _packaged_table() -> Path | None:
    if find_spec("astropy_iers_data") is None:
        return None
    from astropy_iers_data import IERS_A_FILE

    return Path(IERS_A_FILE)


def _rows_of(days: tuple[date, ...], path: Path) -> list[Orientation]:
    lines = read_text(path, _MAX_TABLE_BYTES).split("\n")
    indices = {line[_MJD_COLUMNS]: index for index, line in enumerate(lines)}
    if not any(mjd.endswith(".00") for mjd in indices):
        raise InputError(f"{path}: is not an IERS finals table, such as finals2000A.all")
    rows = []
    for day in days:
        index = indices.get(f"{(day - _MJD_ZERO).days}.00")
        # The table's last days have a date and nothing else.
        if index is not None and lines[index][_MJD_COLUMNS.stop :].strip():
            rows.append(_row(day, lines[index], f"{path}: line {index + 1}"))
    return rows


def _row(day: date, line: str, place: str) -> Orientation:
    try:
        values = [float(line[start:end]) for start, end in _VALUE_COLUMNS]
        if not all(map(math.isfinite, values)):
            raise ValueError
    except ValueError:
        raise InputError(f"{place}: its columns are not those of an IERS finals table") from None
    x, x_error, y, y_error, ut1_minus_utc_s, ut1_error_s = values
    return Orientation(
        ut1_minus_utc_s - instants.tai_minus_utc_s(day),  # which has no leaps to interpolate over
        x * _ARCSECOND_RAD,
        y * _ARCSECOND_RAD,
        math.hypot(x_error * _ARCSECOND_RAD, y_error * _ARCSECOND_RAD, ut1_error_s * SPIN_RAD_S),
    )
