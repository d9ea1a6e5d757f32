"""When the thrusters may fire: the same alternation of burns and coasts for every deputy."""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from guidance import field_checks as check
from guidance.arrays import Floats
from guidance.dynamics import orbit
from guidance.errors import ScenarioError
from guidance.limits import MAX_BURNS, MAX_DURATION_ORBITS, MAX_WINDOWS

_DEFAULT_SLEW_MARGIN_S = 10.0
_ROUNDING = 1e-9
# Of a plain iteration. The spacing need not be exact.
_KEPLER_PASSES = 40


def checked_switch_times(key: str, values: object) -> tuple[float, ...]:
    """Times that read 0, off, on, off, ..., end."""
    times_s = check.finite_tuple(key, values)
    if len(times_s) > 2 * MAX_BURNS + 1:
        raise ScenarioError(key, f"holds {len(times_s) // 2} burns; the limit is {MAX_BURNS}")
    if len(times_s) < 3 or len(times_s) % 2 == 0:
        raise ScenarioError(
            key,
            f"has {len(times_s)} times, but needs an odd number: 0, off, on, off, ..., end. "
            "A coast follows every burn, the last one too",
        )
    if times_s[0] != 0:
        raise ScenarioError(key, f"must start at 0, not {times_s[0]:g}")
    for earlier, later in itertools.pairwise(times_s):
        if later <= earlier:
            raise ScenarioError(key, f"must increase, but {later:g} follows {earlier:g}")
    return times_s


def _checked_windows(key: str, values: object) -> tuple[tuple[float, ...], ...]:
    if not isinstance(values, Iterable):
        raise ScenarioError(key, "must be a list of [start, end] pairs")
    windows_s = tuple(check.finite_tuple(key, pair) for pair in values)
    if len(windows_s) > MAX_WINDOWS:
        raise ScenarioError(key, f"has {len(windows_s)} windows; the limit is {MAX_WINDOWS}")
    for pair in windows_s:
        if len(pair) != 2 or pair[0] >= pair[1]:
            raise ScenarioError(key, f"{list(pair)} is not a start and a later end")
    return windows_s


def burn_durations_s(switch_times_s: Floats) -> Floats:
    return switch_times_s[1::2] - switch_times_s[:-1:2]


@dataclass(frozen=True, kw_only=True)
class Schedule:
    """Give `duration_orbits` with `burns` or `burn_orbits`; or give `switch_times_s` alone.

    On an eccentric orbit, the burns near perigee are shorter than `burn_orbits` and the others
    longer. Burns are then cut to fit around the `no_thrust_s` windows and, if asked, eclipses.
    """

    duration_orbits: float | None = None
    burns: int | None = None
    burn_orbits: float | None = None
    coast_s: float | None = None
    slew_margin_s: float | None = None
    switch_times_s: Sequence[float] | None = None
    no_thrust_s: Sequence[Sequence[float]] | None = None
    no_thrust_in_eclipse: bool = False

    def __post_init__(self) -> None:
        check.store(
            self, check.positive, "duration_orbits", "burn_orbits", "coast_s", optional=True
        )
        check.store(self, check.non_negative, "slew_margin_s", optional=True)
        check.store(self, checked_switch_times, "switch_times_s", optional=True)
        check.store(self, _checked_windows, "no_thrust_s", optional=True)
        if not isinstance(self.no_thrust_in_eclipse, bool):
            raise ScenarioError("no_thrust_in_eclipse", "must be true or false")
        if self.burns is not None:
            object.__setattr__(self, "burns", check.whole("burns", self.burns, 1, MAX_BURNS))
        if self.switch_times_s is not None:
            for key in ("duration_orbits", "burns", "burn_orbits", "coast_s"):
                if getattr(self, key) is not None:
                    raise ScenarioError(key, "cannot be given with switch_times_s; remove one")
        elif self.duration_orbits is None:
            raise ScenarioError("duration_orbits", "is missing; give it, or switch_times_s")
        elif (self.burns is None) == (self.burn_orbits is None):
            raise ScenarioError("burns", "give exactly one of burns and burn_orbits")
        else:
            check_duration("duration_orbits", self.duration_orbits)


def slew_time_s(slowest_slew_rad_s: float, margin_s: float | None = None) -> float:
    """A half turn, and the margin."""
    return math.pi / slowest_slew_rad_s + (_DEFAULT_SLEW_MARGIN_S if margin_s is None else margin_s)


def check_duration(key: str, orbits: float) -> None:
    if orbits > MAX_DURATION_ORBITS:
        raise ScenarioError(key, f"lasts {orbits:.6g} orbits; the limit is {MAX_DURATION_ORBITS:g}")


def resolve_switch_times(
    schedule: Schedule, chief_mean: Floats, slowest_slew_rad_s: float
) -> Floats:
    """The schedule's switch times, with every coast long enough for a half turn."""
    half_turn_s, orbit_s = math.pi / slowest_slew_rad_s, orbit.period_s(chief_mean)
    if schedule.switch_times_s is not None:
        times_s = np.array(schedule.switch_times_s)
        check_duration("switch_times_s", times_s[-1] / orbit_s)
        # No burn follows the last coast, so it needs no slew.
        coasts_s = times_s[2:-1:2] - times_s[1:-2:2]
        _check_coast("switch_times_s", coasts_s.min(initial=math.inf), half_turn_s, schedule)
        return times_s

    coast_s = schedule.coast_s or slew_time_s(slowest_slew_rad_s, schedule.slew_margin_s)
    _check_coast("coast_s", coast_s, half_turn_s, schedule)
    assert schedule.duration_orbits is not None
    duration_s = schedule.duration_orbits * orbit_s
    burns = schedule.burns or _burns_that_fit(schedule, duration_s, orbit_s, coast_s)
    cycle_s = duration_s / burns
    if cycle_s <= coast_s * (1 + _ROUNDING):
        raise ScenarioError(
            "burns",
            f"{burns} coasts of {coast_s:.6g} s leave no time to burn in {duration_s:.6g} s; "
            "use fewer burns or a longer duration_orbits",
        )
    return spaced_switch_times(chief_mean, duration_s, burns, coast_s)


def spaced_switch_times(
    chief_mean: Floats, duration_s: float, burns: int, coast_s: float
) -> Floats:
    """Evenly in time; or, on an eccentric orbit, in eccentric anomaly.

    Thrust does the most at perigee, where the direction that it should have turns the fastest.
    """
    times_s = np.empty(2 * burns + 1)
    times_s[::2] = np.linspace(0.0, duration_s, burns + 1)
    _, latitude, ex, ey, *_ = chief_mean.tolist()
    if not orbit.is_near_circular(chief_mean):
        anomalies = np.array([0.0, math.tau * duration_s / orbit.period_s(chief_mean)])
        anomalies += latitude - math.atan2(ey, ex)
        shifts_s = duration_s * _even_in_eccentric_anomaly(anomalies, math.hypot(ex, ey), burns)
        shifts_s -= times_s[::2]
        # No further than leaves every burn as long as a coast.
        room_s, lost_s = duration_s / burns - 2 * coast_s, -np.diff(shifts_s).min()
        times_s[2:-1:2] += shifts_s[1:-1] * min(max(room_s, 0.0) / max(lost_s, 1e-9), 1.0)
    times_s[1::2] = times_s[2::2] - coast_s
    return times_s


def _even_in_eccentric_anomaly(mean_ends: Floats, eccentricity: float, steps: int) -> Floats:
    """The edges of such steps between two mean anomalies, as shares of the time."""
    ends = mean_ends
    for _ in range(_KEPLER_PASSES):
        ends = mean_ends + eccentricity * np.sin(ends)
    eccentric = np.linspace(ends[0], ends[1], steps + 1)
    mean = eccentric - eccentricity * np.sin(eccentric)
    return (mean - mean[0]) / (mean[-1] - mean[0])


def _check_coast(key: str, coast_s: float, half_turn_s: float, schedule: Schedule) -> None:
    needed_s = half_turn_s + (schedule.slew_margin_s or 0.0)
    if coast_s < needed_s * (1 - _ROUNDING):
        raise ScenarioError(
            key,
            f"a coast of {coast_s:.6g} s is too short: the slowest deputy needs {needed_s:.6g} s "
            "to slew half a turn. Lengthen it, or raise the slew rate",
        )


def _burns_that_fit(schedule: Schedule, duration_s: float, orbit_s: float, coast_s: float) -> int:
    assert schedule.burn_orbits is not None
    cycles = duration_s / (schedule.burn_orbits * orbit_s + coast_s) + _ROUNDING
    if cycles < 1:
        raise ScenarioError("burn_orbits", "one burn and its coast do not fit in duration_orbits")
    if cycles >= MAX_BURNS + 1:
        raise ScenarioError("burn_orbits", f"gives {cycles:.0f} burns; the limit is {MAX_BURNS}")
    return int(cycles)
