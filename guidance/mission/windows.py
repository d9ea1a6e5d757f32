"""Fits a schedule's burns around the times when no thruster may fire."""

from collections.abc import Iterator

import numpy as np

from guidance.arrays import Flags, Floats
from guidance.errors import ScenarioError
from guidance.limits import MAX_BURNS, ROUNDING_S

_SHORTEST_BURN_S = 1.0
# Switch times always open with a burn. If thrust may not start at once, it is this token one.
_TOKEN_BURN_S = 1e-3


def is_clear_of(spans_s: Floats, windows_s: Floats) -> Flags:
    """For each row of start and end, whether it is clear of every window."""
    if not len(windows_s):
        return np.ones(spans_s.shape[:-1], dtype=bool)
    opens_s, closes_s = windows_s[windows_s[:, 0].argsort()].T
    # Of the windows that open before a span ends, the one that closes last decides.
    opened = np.searchsorted(opens_s, spans_s[..., 1] - ROUNDING_S)
    closed_s = np.append(-np.inf, np.maximum.accumulate(closes_s))[opened]
    return closed_s <= spans_s[..., 0] + ROUNDING_S


def is_allowed(switch_times_s: Floats, windows_s: Floats) -> Flags:
    """For each burn, whether it is clear of every window."""
    return is_clear_of(switch_times_s[:-1].reshape(-1, 2), windows_s)


def free_spans(end_s: float, windows_s: Floats, start_s: float = 0.0) -> Floats:
    """Rows of start and end: the time that the windows leave."""
    parts_s = _outside(start_s, end_s, windows_s[windows_s[:, 0].argsort()])
    return np.reshape([part_s for part_s in parts_s if part_s[1] > part_s[0]], (-1, 2))


def _outside(start_s: float, end_s: float, windows_s: Floats) -> Iterator[tuple[float, float]]:
    for opens_s, closes_s in windows_s[(windows_s[:, 0] < end_s) & (windows_s[:, 1] > start_s)]:
        yield start_s, opens_s
        start_s = max(start_s, closes_s)
    yield start_s, end_s


def shrunk_to_fit(switch_times_s: Floats, windows_s: Floats) -> Floats:
    """The same burns, each cut to its longest part outside the windows, if it has one."""
    times_s, windows_s = switch_times_s.copy(), windows_s[windows_s[:, 0].argsort()]
    for burn in np.flatnonzero(~is_allowed(switch_times_s, windows_s)):
        burn_s = times_s[2 * burn : 2 * burn + 2]
        parts_s = _outside(burn_s[0], burn_s[1], windows_s)
        start_s, end_s = max(parts_s, key=lambda part: part[1] - part[0])
        if end_s - start_s >= _SHORTEST_BURN_S:
            burn_s[:] = start_s, end_s
    return times_s


def around_windows(switch_times_s: Floats, windows_s: Floats, slew_s: float) -> Floats:
    """Each burn keeps its parts outside the windows, with time to slew before every part."""
    if not len(windows_s):
        return switch_times_s
    windows_s = windows_s[windows_s[:, 0].argsort()]
    times_s: list[float] = []
    for burn_s in zip(switch_times_s[:-1:2], switch_times_s[1::2], strict=True):
        for start_s, end_s in _outside(*burn_s, windows_s):
            start_s = max(start_s, times_s[-1] + slew_s if times_s else 0.0)
            if end_s - start_s >= min(_SHORTEST_BURN_S, burn_s[1] - burn_s[0]):
                times_s += [start_s, end_s]
    if not times_s:
        raise ScenarioError("no_thrust_s", "together with any eclipses, leaves no time to thrust")
    if times_s[0] > 0:
        times_s[:1] = [0.0, _TOKEN_BURN_S, max(times_s[0], 2 * _TOKEN_BURN_S)]
    if len(times_s) > 2 * MAX_BURNS:
        raise ScenarioError("no_thrust_s", f"splits the schedule into more than {MAX_BURNS} burns")
    return np.array([*times_s, switch_times_s[-1]])
