"""When thrusters really fire.

The planner gives each deputy a mean acceleration over each *slot* of its timetable. A thruster
that cannot go that low fires for the middle part of the slot instead, with the same delta-v.
"""

from typing import NamedTuple

import numpy as np

from guidance.arrays import Flags, Floats

# A firing shorter than this is left out: its start and end could not be told apart.
_SHORTEST_S = 1e-6


class Firings(NamedTuple):
    """By deputy and burn: a start and an end, and the acceleration between them."""

    times_s: Floats
    acceleration_m_s2: Floats

    @property
    def durations_s(self) -> Floats:
        return self.times_s[..., 1] - self.times_s[..., 0]


def shortened(slots: Firings, may_shorten: Flags, least_m_s2: Floats) -> Firings:
    """`least_m_s2` is each deputy's weakest thrust."""
    shares = np.linalg.norm(slots.acceleration_m_s2, axis=-1) / (least_m_s2[:, None] + 1e-300)
    is_shortened = may_shorten & (shares < 1)
    is_trace = is_shortened & (shares * slots.durations_s < _SHORTEST_S)
    shares = np.where(is_shortened & ~is_trace, shares, 1.0)
    idle_s = slots.durations_s * (1 - shares) / 2
    fired = np.where(is_trace[..., None], 0.0, slots.acceleration_m_s2 / shares[..., None])
    return Firings(slots.times_s + idle_s[..., None] * (1.0, -1.0), fired)


def centred(spans_s: Floats, longest_s: float | Floats) -> Floats:
    """Rows of start and end, each cut to its middle if it is too long."""
    excess_s = (spans_s[..., 1] - spans_s[..., 0] - longest_s).clip(min=0.0)
    return spans_s + excess_s[..., None] * (0.5, -0.5)


def padded_timetables(timetables_s: list[Floats], end_s: float) -> Floats:
    """One array for timetables of unlike lengths. The spare slots are empty, and at the end."""
    result = np.full((len(timetables_s), max(1, *map(len, timetables_s)), 2), end_s)
    for row, timetable_s in zip(result, timetables_s, strict=True):
        row[: len(timetable_s)] = timetable_s
    return result
