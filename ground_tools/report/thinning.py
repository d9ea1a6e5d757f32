"""Fewer points to draw, with nothing that matters lost."""

import math

import numpy as np

from ground_tools.report.flight import Flight, Series
from guidance.arrays import Floats
from guidance.limits import NEAR_CIRCULAR_ECCENTRICITY
from guidance.mission import orbit_s_of

_POINTS_PER_CHART, _MOST_POINTS_PER_LINE, _LEAST_POINTS_PER_LINE = 40_000, 3000, 60
_PATH_POINTS_PER_ORBIT = 30


def points_each(lines: int) -> int:
    """A line's share of a chart."""
    return min(max(_POINTS_PER_CHART // lines, _LEAST_POINTS_PER_LINE), _MOST_POINTS_PER_LINE)


def extremes(times_s: Floats, values: Floats, points: int) -> Series:
    """Both ends, and the least and the greatest sample of each of `points / 2` spans."""
    if len(values) <= points:
        return Series(times_s, values)
    width = math.ceil(2 * len(values) / points)
    spans = np.pad(values, (0, -len(values) % width), mode="edge").reshape(-1, width)
    starts = np.arange(0, len(values), width)
    kept = [starts + spans.argmin(axis=1), starts + spans.argmax(axis=1), [0, len(values) - 1]]
    at = np.unique(np.concatenate(kept))
    return Series(times_s[at], values[at])


def paths_m(flight: Flight) -> tuple[Floats, int]:
    """Positions with NaN at each gap, and `every`: one orbit in so many is kept, and the last.

    Too few points in an orbit would cut across it, so a long flight loses whole orbits instead.
    """
    points, count = points_each(len(flight.names)), len(flight.times_s)
    orbits = flight.times_s / orbit_s_of(flight.scenario)
    coarsest = max(int(count / max(orbits[-1], 1.0) / _PATH_POINTS_PER_ORBIT), 1)
    stride = min(math.ceil(count / points), coarsest)
    every = math.ceil(count / stride / points)
    at = np.arange(0, count, stride)
    if stride > 1 and flight.scenario.chief.eccentricity > NEAR_CIRCULAR_ECCENTRICITY:
        # Even steps in time would cut across perigee.
        per_orbit = math.ceil(len(at) / orbits[-1])
        paced_s = flight.model_at().paced_times_s(flight.times_s[0], flight.times_s[-1], per_orbit)
        at = np.searchsorted(flight.times_s, paced_s[:-1])
    at = np.union1d(at, [count - 1])
    is_kept = (orbits[at].astype(int) % every == 0) | (orbits[at] >= orbits[-1] - 1)
    positions_m = np.where(is_kept[:, None, None], flight.drawn_positions_m[at], np.nan)
    return positions_m[is_kept | np.roll(is_kept, 1)], every
