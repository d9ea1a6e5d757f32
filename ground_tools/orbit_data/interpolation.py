"""The state at the start, from a table of states around it, never reaching across a burn.

What is interpolated is the table's departure from a coast through its nearest point. That is
small and smooth, so a few points on one side suffice, and a burn shows in it as a step or a kink.
Times count from the start.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from ground_tools.errors import InputError
from ground_tools.orbit_data import bridging, burn_finding
from ground_tools.orbit_data.frames import StartFrame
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


class _Table(NamedTuple):
    times_s: Floats
    states: Floats
    has_velocity: bool

    def velocities(self) -> tuple[Floats, Floats]:
        """With their times. From positions alone, they are each step's mean, at its middle."""
        if self.has_velocity:
            return self.times_s, self.states[:, 3:]
        steps_s = np.diff(self.times_s)
        return self.times_s[1:] - steps_s / 2, np.diff(self.states[:, :3], axis=0) / steps_s[
            :, None
        ]

    def roughness_m_s(self) -> float:
        return burn_finding.usual_roughness_m_s(*self.velocities())

    def anchor(self) -> tuple[Floats, float]:
        """The point nearest the start, and its time."""
        nearest = int(np.abs(self.times_s).argmin())
        state, time_s = self.states[nearest].copy(), float(self.times_s[nearest])
        if not self.has_velocity:
            rows = _nearest_rows(self.times_s, _POINTS)
            state[3:] = _fitted(self.times_s[rows] - time_s, self.states[rows, :3], len(rows) - 1)[
                1
            ]
        return state, time_s


def rough_state(times_s: Floats, states: Floats, *, has_velocity: bool) -> Floats:
    table = _Table(times_s, states, has_velocity)
    state, time_s = (table if has_velocity else _dense_part(table)).anchor()
    if abs(time_s) <= SAME_TIME_S:
        return state - time_s * np.append(state[3:], np.zeros(3))
    bridging.check_can_fly(state)
    return bridging.coasted(state, time_s, np.zeros(1))[0]


def state_at_start(
    times_s: Floats, states: Floats, start: StartFrame, *, has_velocity: bool
) -> Floats:
    if has_velocity and np.abs(times_s).min() <= SAME_TIME_S:
        return rough_state(times_s, states, has_velocity=True)
    coast, departures = _less_a_coast(_dense_part(_Table(times_s, states, has_velocity)), start)
    smooth = burn_finding.between_burns(*departures.velocities(), start.instant)
    points = slice(smooth.start, smooth.stop if has_velocity else smooth.stop + 1)
    times_s, states = departures.times_s[points], departures.states[points]
    if has_velocity:
        rows = _nearest_rows(times_s, _POINTS)
        return coast + _fitted(times_s[rows], states[rows], len(rows) - 1)[0]
    rows = _nearest_rows(times_s, max(_POINTS, int((np.abs(times_s) <= _FIT_S).sum())))
    return coast + _fitted(times_s[rows], states[rows, :3], min(_FIT_DEGREE, len(rows) - 1)).ravel()


def _dense_part(table: _Table) -> _Table:
    step = burn_finding.step_at_zero(table.times_s)
    radii_m = np.linalg.norm(table.states[:, :3], axis=1).clip(min=orbit.EARTH_RADIUS_M)
    # On an eccentric orbit, a step that is short at apogee can skip the whole of perigee.
    rates_rad_s = np.sqrt(orbit.MU_M3_S2 / np.minimum(radii_m[:-1], radii_m[1:]) ** 3)
    is_gap = np.diff(table.times_s) * rates_rad_s > _MAX_SPACING_RAD
    steps = burn_finding.run_around(step, is_gap)
    if steps.stop - steps.start + 1 < _FEWEST_POINTS or is_gap[step]:
        mend = "; start at one of its own times" if table.has_velocity else ""
        raise InputError(f"its ephemeris is too sparse to interpolate{mend}")
    points = slice(steps.start, steps.stop + 1)
    return table._replace(times_s=table.times_s[points], states=table.states[points])


def _less_a_coast(table: _Table, start: StartFrame) -> tuple[Floats, _Table]:
    """The coast's state at the start, and the table's departures from the coast.

    The Earth's field past J2 hides small burns, so it is taken out too if that helps.
    """
    anchor, anchor_s = table.anchor()
    bridging.check_can_fly(anchor)
    times_s = np.union1d(table.times_s, 0.0)

    def less(coast: Floats) -> tuple[Floats, _Table]:
        departures = table.states - coast[np.searchsorted(times_s, table.times_s)]
        return coast[np.searchsorted(times_s, 0.0)], table._replace(states=departures)

    by_j2 = less(bridging.coasted(anchor, anchor_s, times_s))
    if burn_finding.is_smooth_enough(by_j2[1].roughness_m_s()) or not bridging.has_full_model():
        return by_j2
    in_full = less(bridging.flown_in_full(anchor, anchor_s, times_s, start))
    return min(by_j2, in_full, key=lambda split: split[1].roughness_m_s())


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
