"""The state at time zero, from a table of states around it, never reaching across a burn.

What is interpolated is the table's departure from a J2 coast through its nearest point. That is
small and smooth, so a few points on one side suffice, and a burn shows in it as a step or a kink.
"""

from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial import polynomial

from ground_tools.errors import InputError
from ground_tools.orbit_data.bridging import check_can_fly, coasted
from guidance.arrays import Floats
from guidance.dynamics import orbit

# Enough to tell a burn from the table's usual roughness.
POINTS_EACH_SIDE = 20
SAME_TIME_S = 1e-6
_POINTS, _FEWEST_POINTS = 8, 6
# Past a sixteenth of an orbit between points, interpolation is off by metres.
_MAX_SPACING_RAD = 0.4
# Points nearer each other than this share of the spacing would only magnify their rounding.
_CROWDED = 0.05
# Velocity from positions alone: a fit over at least this long averages their rounding out.
_FIT_S, _FIT_DEGREE = 120.0, 5
# A burn is a step in velocity of at least this, and this many times the table's lower quartile.
_LEAST_BURN_M_S, _BURN_OVER_USUAL = 1e-3, 12.0
_STENCIL = 4


def state_at_zero(
    times_s: Floats, states: Floats, time_text: Callable[[float], str], *, has_velocity: bool
) -> Floats:
    """`time_text` words one of `times_s` for a message."""
    nearest = int(np.abs(times_s).argmin())
    if has_velocity and abs(times_s[nearest]) <= SAME_TIME_S:
        return states[nearest] - times_s[nearest] * np.append(states[nearest, 3:], np.zeros(3))
    dense = _dense_part(times_s, states[nearest])
    if dense.stop - dense.start < _FEWEST_POINTS:
        mend = "; start at one of its own times" if has_velocity else ""
        raise InputError(f"its ephemeris is too sparse to interpolate{mend}")
    times_s, states, nearest = times_s[dense], states[dense], nearest - dense.start

    anchor = states[nearest].copy()
    if not has_velocity:
        near = _nearest_rows(times_s, _POINTS)
        anchor[3:] = _fitted(times_s[near] - times_s[nearest], states[near, :3], len(near) - 1)[1]
    check_can_fly(anchor)
    departures = states - coasted(anchor, times_s - times_s[nearest])
    coast = coasted(anchor, -times_s[[nearest]])[0]
    if has_velocity:
        smooth = _between_burns(times_s, departures[:, 3:], time_text)
        rows = smooth[_nearest_rows(times_s[smooth], _POINTS)]
        return coast + _fitted(times_s[rows], departures[rows], len(rows) - 1)[0]
    return coast + _from_positions(times_s, departures[:, :3], time_text)


def _from_positions(
    times_s: Floats, positions: Floats, time_text: Callable[[float], str]
) -> Floats:
    velocities = np.diff(positions, axis=0) / np.diff(times_s)[:, None]
    steps = _between_burns((times_s[:-1] + times_s[1:]) / 2, velocities, time_text)
    smooth = np.append(steps, steps[-1] + 1)
    count = max(_POINTS, int((np.abs(times_s[smooth]) <= _FIT_S).sum()))
    rows = smooth[_nearest_rows(times_s[smooth], count)]
    return _fitted(times_s[rows], positions[rows], min(_FIT_DEGREE, len(rows) - 1)).ravel()


def _step_at_zero(times_s: Floats) -> int:
    return int(np.clip(np.searchsorted(times_s, 0.0, "right") - 1, 0, max(len(times_s) - 2, 0)))


def _run_around(index: int, is_break: np.ndarray) -> slice:
    """The unbroken entries on either side of `index`, which is itself unbroken."""
    breaks = np.flatnonzero(is_break)
    first = int(breaks[breaks < index].max(initial=-1)) + 1
    return slice(first, int(breaks[breaks > index].min(initial=len(is_break))))


def _dense_part(times_s: Floats, state: Floats) -> slice:
    rate_rad_s = np.sqrt(orbit.MU_M3_S2 / max(float(np.linalg.norm(state[:3])), 1.0) ** 3)
    is_gap, step = np.diff(times_s) * rate_rad_s > _MAX_SPACING_RAD, _step_at_zero(times_s)
    if len(times_s) < 2 or is_gap[step]:
        return slice(0, 0)
    steps = _run_around(step, is_gap)
    return slice(steps.start, steps.stop + 1)


def _between_burns(
    times_s: Floats, velocities: Floats, time_text: Callable[[float], str]
) -> np.ndarray:
    """The rows around time zero that no burn divides. Stencil k spans the steps k to k + 2."""
    impulses_m_s, step = _impulses_m_s(times_s, velocities), _step_at_zero(times_s)
    usual_m_s = float(np.quantile(impulses_m_s, 0.25, method="lower"))
    if len(impulses_m_s) <= _STENCIL - 1:
        usual_m_s = 0.0  # one burn could be in every stencil
    is_rough = impulses_m_s > max(_LEAST_BURN_M_S, _BURN_OVER_USUAL * usual_m_s)
    covering = range(max(step - 2, 0), min(step + 1, len(is_rough)))
    runs = [_run_around(stencil, is_rough) for stencil in covering if not is_rough[stencil]]
    if not runs:
        raise InputError(
            f"it burns, or its ephemeris jumps, by about {1e3 * impulses_m_s[covering].max():.3g} "
            f"mm/s around {time_text(times_s[step])} to {time_text(times_s[step + 1])} UTC, so it "
            "cannot be interpolated there. Start before or after the burn"
        )
    longest = max(runs, key=lambda run: run.stop - run.start)
    return np.arange(longest.start, longest.stop + _STENCIL - 1)


def _impulses_m_s(times_s: Floats, velocities: Floats) -> Floats:
    """For each four points in a row, the least impulse that explains their third difference."""
    stencils_s = sliding_window_view(times_s, _STENCIL)
    gaps_s = stencils_s[:, :, None] - stencils_s[:, None, :] + np.eye(_STENCIL)
    weights = 1 / gaps_s.prod(axis=2)
    weights /= np.abs(weights.cumsum(axis=1)).max(axis=1, keepdims=True)
    differences = sliding_window_view(velocities, _STENCIL, axis=0) @ weights[:, :, None]
    return np.linalg.norm(differences[..., 0], axis=1)


def _nearest_rows(times_s: Floats, count: int) -> list[int]:
    apart_s, rows = _CROWDED * np.median(np.diff(times_s)), list[int]()
    for row in np.abs(times_s).argsort().tolist():
        if len(rows) < count and (np.abs(times_s[rows] - times_s[row]) > apart_s).all():
            rows.append(row)
    return rows


def _fitted(times_s: Floats, values: Floats, degree: int) -> Floats:
    """A polynomial's value and slope at time zero."""
    scale_s = np.abs(times_s).max()
    return polynomial.polyfit(times_s / scale_s, values, degree)[:2] / [[1.0], [scale_s]]
