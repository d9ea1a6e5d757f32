"""Against ERFA, the IAU's own routines."""

import math
from datetime import UTC, datetime, timedelta, timezone

import erfa
import pytest

from guidance import MissionTime


def test_gps_time_has_every_leap_second():
    for year in range(1981, 2026):
        for month in (1, 6, 7, 12):
            moment = datetime(year, month, 1, tzinfo=UTC)
            elapsed_s = (moment - datetime(1980, 1, 6, tzinfo=UTC)).total_seconds()
            assert MissionTime(moment).to_gps(0) == elapsed_s + erfa.dat(year, month, 1, 0.0) - 19


def test_mission_time_runs_on_through_a_leap_second():
    times = MissionTime(datetime(2016, 12, 31, 23, 59))
    after = datetime(2017, 1, 1, 2, 1, tzinfo=timezone(timedelta(hours=2)))
    assert times.from_utc(after) == times.from_utc(after.timestamp()) == 121
    assert times.to_utc(121) == after
    assert times.to_utc(60.5).second == times.to_utc(59.5).second == 59
    assert times.from_gps(times.to_gps(12.5)) == 12.5


@pytest.mark.parametrize("year", [2001, 2012, 2025])
def test_the_sidereal_angle_is_right_to_two_arcseconds_after_a_month(year):
    date = erfa.dtf2d("UTC", year, 9, 30, 7, 0, 0.0)
    angle_rad = MissionTime(datetime(year, 8, 31, 7)).sidereal_angle_rad(30 * 86_400)
    error_rad = math.remainder(angle_rad - erfa.gst06a(*date, *date), math.tau)
    assert abs(error_rad) < math.radians(2 / 3600)
