"""A table of states, as the ephemerides between its breaks."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ground_tools.errors import InputError
from ground_tools.orbit_data.readers.segments import MAX_STATE_KM
from ground_tools.orbit_data.sources import Ephemeris


def unbroken_parts(
    table: Ephemeris, lines: Sequence[int], breaks: Iterable[int] = ()
) -> Iterator[Ephemeris]:
    """A part begins at each row in `breaks`, and where a time is given again after an impulse."""
    steps_s = np.diff(table.times_s)
    if (steps_s < 0).any():
        line = lines[int((steps_s < 0).argmax()) + 1]
        raise InputError(f"line {line}: its time is earlier than the one before")
    if (is_absurd := np.abs(table.states).max(axis=1) > 1e3 * MAX_STATE_KM).any():
        raise InputError(f"line {lines[int(is_absurd.argmax())]}: its state is far too large")
    edges = sorted({0, *breaks, *(np.flatnonzero(steps_s == 0) + 1).tolist(), len(lines)})
    for start, stop in itertools.pairwise(edges):
        times_s = table.times_s[start:stop]
        epoch = max(table.epoch, table.first + Fraction(f"{times_s[0]:.9f}"))
        end = min(table.end, table.first + Fraction(f"{times_s[-1]:.9f}"))
        if epoch <= end:
            states = table.states[start:stop]
            yield replace(table, epoch=epoch, end=end, times_s=times_s, states=states)
