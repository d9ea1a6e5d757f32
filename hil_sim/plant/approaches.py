"""How close the satellites come, judged against the keep-out in force at the time."""

import math
from typing import NamedTuple

import numpy as np

from guidance.arrays import Floats


class Approach(NamedTuple):
    """The chief is body 0."""

    distance_m: float
    time_s: float
    bodies: tuple[int, int]
    keep_out_m: float

    @property
    def room_m(self) -> float:
        return self.distance_m - self.keep_out_m


class Approaches:
    """`closest` has the least distance and `tightest` the least room outside its keep-out."""

    def __init__(self, bodies: int, keep_out_m: float) -> None:
        self.keep_out_m = keep_out_m
        self.closest = self.tightest = Approach(math.inf, 0.0, (0, 1), keep_out_m)
        self._pairs = np.triu_indices(bodies, 1)

    def watch(self, times_s: Floats, positions_m: Floats) -> None:
        """`positions_m` is [time, body, axis], at times close enough to join by straight lines."""
        gaps = positions_m[:, self._pairs[1]] - positions_m[:, self._pairs[0]]
        chords = gaps[1:] - gaps[:-1]
        along = -(gaps[:-1] * chords).sum(axis=-1) / np.maximum((chords**2).sum(axis=-1), 1e-30)
        nearest = gaps[:-1] + along.clip(0, 1)[..., None] * chords
        squares = (nearest**2).sum(axis=-1)
        sample, pair = divmod(int(squares.argmin()), squares.shape[1])
        bodies = int(self._pairs[0][pair]), int(self._pairs[1][pair])
        self.note(math.sqrt(squares[sample, pair]), float(times_s[sample]), bodies)

    def note(self, distance_m: float, time_s: float, bodies: tuple[int, int]) -> None:
        found = Approach(distance_m, time_s, bodies, self.keep_out_m)
        if found.distance_m < self.closest.distance_m:
            self.closest = found
        if found.room_m < self.tightest.room_m:
            self.tightest = found
