"""Ephemerides, with a segment for each burn and each coast, so no reader smooths over a switch."""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from ground_tools.orbit_data.writers import kvn_parts
from ground_tools.orbit_data.writers.flight import Flight
from guidance.arrays import Floats

_POINTS_PER_ORBIT, _INTERPOLATION_DEGREE = 180, 7
# Many readers keep times to the microsecond, and a microsecond is 8 mm of orbit.
_TIME_DECIMALS = 6


def oem_texts(flight: Flight, names: Sequence[str], version: str) -> Iterator[str]:
    """One for each body."""
    segments_s = [_segment_times_s(flight, body) for body in range(flight.bodies)]
    # Integration error depends on the times asked for. With one path for the chief, and each
    # deputy placed relative to that, the error is the same in every file.
    all_times_s = np.unique(np.concatenate(list(itertools.chain(*segments_s))))
    chief = flight.pair_states(1, all_times_s)[:, 0]
    for body, name in enumerate(names):
        times_s = np.concatenate(segments_s[body])
        states = chief[np.searchsorted(all_times_s, times_s)]
        if body:
            states += np.diff(flight.pair_states(body, times_s), axis=1)[:, 0]
        lines, remaining = kvn_parts.header("OEM", version), iter(states)
        for segment_s in segments_s[body]:
            labels = flight.utc_texts(segment_s)
            lines += _segment(name, labels, list(itertools.islice(remaining, len(labels))))
        yield "\n".join(lines) + "\n"


def _segment_times_s(flight: Flight, body: int) -> list[Floats]:
    step_s = max(1.0, 10 * math.floor(flight.model.orbit_s / _POINTS_PER_ORBIT / 10))
    switches_s = np.round([(b.start_s, b.end_s) for b in flight.burns(body)], _TIME_DECIMALS)
    is_inside = switches_s < flight.end_s - 10**-_TIME_DECIMALS
    edges_s = np.unique([0.0, *switches_s[is_inside], flight.end_s])
    segments_s = []
    for start_s, end_s in itertools.pairwise(edges_s):
        if flight.is_eccentric:
            needed = _POINTS_PER_ORBIT * flight.sweep_rad(start_s, end_s) / math.tau
        else:
            needed = (end_s - start_s) / step_s
        steps = max(_INTERPOLATION_DEGREE, math.ceil(needed))
        inner_s = flight.divided_s(start_s, end_s, steps)[1:-1].round(_TIME_DECIMALS)
        inner_s = inner_s[inner_s < end_s - 10**-_TIME_DECIMALS / 2]
        segments_s.append(np.unique([start_s, *inner_s, end_s]))
    return segments_s


def _segment(name: str, labels: list[str], states: list[Floats]) -> list[str]:
    return [
        "",
        "META_START",
        *kvn_parts.metadata(name),
        f"START_TIME = {labels[0]}",
        f"STOP_TIME = {labels[-1]}",
        "INTERPOLATION = LAGRANGE",
        f"INTERPOLATION_DEGREE = {min(_INTERPOLATION_DEGREE, len(labels) - 1)}",
        "META_STOP",
        "",
        *(
            " ".join([label, *kvn_parts.state_numbers(state)])
            for label, state in zip(labels, states, strict=True)
        ),
    ]
