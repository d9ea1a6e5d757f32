"""The shapes of the thrust timeline, on a page or in a figure. Deputy 0 has the top row."""

import numpy as np

from ground_tools.report.flight import Flight
from ground_tools.report.thinning import points_each
from guidance.arrays import Floats

FULL_THRUST_HEIGHT = 0.8
# The weakest firing stays in sight, and one over the limit stays out of the next row.
_DRAWN_SHARES = (0.05, 1.2)


def floor_of(deputy: int) -> float:
    return -1.0 - deputy


def thrust_blocks(flight: Flight, deputy: int) -> Floats:
    """Rows of start, end and share of the thrust limit. Too many are joined to their neighbours."""
    times_s, thrust_m_s2 = flight.firings[deputy]
    limit_m_s2 = flight.scenario.deputies[deputy].max_acceleration_m_s2
    shares = np.linalg.norm(thrust_m_s2, axis=1) / limit_m_s2
    most = points_each(len(flight.names)) // 2
    if len(shares) <= most:
        return np.column_stack([times_s, shares])
    firsts = np.unique((most * times_s[:, 0] / flight.end_s).astype(int), return_index=True)[1]
    ends_s, peaks = np.maximum.reduceat(times_s[:, 1], firsts), np.maximum.reduceat(shares, firsts)
    return np.column_stack([times_s[firsts, 0], ends_s, peaks])


def outlines(blocks: Floats, floor: float) -> tuple[Floats, Floats]:
    """Times and heights of each block's corners, with NaN between blocks. Rows are 1 apart."""
    starts_s, ends_s, shares = blocks.T
    tops = floor + FULL_THRUST_HEIGHT * shares.clip(*_DRAWN_SHARES)
    floors, gaps = np.full_like(tops, floor), np.full_like(tops, np.nan)
    return (
        np.column_stack([starts_s, starts_s, ends_s, ends_s, gaps]).ravel(),
        np.column_stack([floors, tops, tops, floors, gaps]).ravel(),
    )
