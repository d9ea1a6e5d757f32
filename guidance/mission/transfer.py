"""A reconfiguration as the planner and verifier see it: resolved into arrays."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from guidance.arrays import Flags, Floats
from guidance.dynamics import DeputyModels, LinearModel, orbit
from guidance.mission import windows
from guidance.mission.firings import Firings, shortened
from guidance.mission.schedule import burn_durations_s

_BY_DEPUTY = (
    *("names", "initial_roe_m", "target_roe_m", "drag_m_s2", "uncertainty_m"),
    *("max_acceleration_m_s2", "min_acceleration_m_s2", "min_firing_s", "max_slew_rate_rad_s"),
    *("may_shorten", "slots_s", "thrust_shares", "burn_prices", "inhibited_s"),
)


class PassiveLimit(NamedTuple):
    """The distance to keep for a time after thrust stops: from the chief, or from everyone."""

    distance_m: float
    margin_m: float
    horizon_s: float
    against_all: bool
    # Errors grow along the track, so a planner may ask for so many times the distance there.
    along_stretch: float = 1.0


@dataclass(frozen=True, kw_only=True, eq=False)
class Transfer:
    """Arrays have a row for each deputy. Time zero is the first switch time."""

    names: tuple[str, ...]
    chief_mean: Floats
    frame: orbit.RoeFrame
    initial_roe_m: Floats
    target_roe_m: Floats
    max_acceleration_m_s2: Floats
    min_acceleration_m_s2: Floats  # the maximum, for a thruster that is on or off
    min_firing_s: Floats
    # By deputy, and by burn or for all: it may fire for part of a slot.
    may_shorten: Flags
    max_slew_rate_rad_s: Floats
    slew_margin_s: float | None
    drag_m_s2: Floats
    switch_times_s: Floats
    no_thrust_s: Floats  # rows of start and end, eclipses included
    keep_out_m: float
    margin_m: float
    passive: PassiveLimit | None = None
    # By deputy and burn, a start and an end, unless all follow the switch times.
    slots_s: Floats | None = None
    # For this long, a pair that starts inside the margin is asked for no more than it has.
    grace_orbits: float = 1.0
    # By deputy and burn, the share of the thrust limit that a plan may use, if not all of it.
    thrust_shares: Floats | None = None
    # By deputy and burn, what its delta-v counts for in a solve, if not the same for all.
    burn_prices: Floats | None = None
    # The deputies whose thrust a replan may change, if not all that can thrust.
    replanned: list[int] | None = None
    # By deputy and switch time, how far off it may be. A pair's margin is at least both of theirs.
    uncertainty_m: Floats | None = None
    # By deputy, rows of start and end: windows of its own. Spare rows are at minus infinity.
    inhibited_s: Floats | None = None

    @cached_property
    def can_thrust(self) -> list[bool]:
        """A deputy that cannot is only an obstacle: it has no target to meet."""
        return (self.max_acceleration_m_s2 > 0).tolist()

    @cached_property
    def passive_bodies(self) -> tuple[int, ...]:
        """The chief, which is body 0, and the deputies that cannot thrust."""
        return 0, *(body for body, able in enumerate(self.can_thrust, 1) if not able)

    @cached_property
    def steered(self) -> list[int]:
        """The deputies whose thrust a plan may choose."""
        return self.replanned or np.flatnonzero(self.can_thrust).tolist()

    @cached_property
    def is_on_off(self) -> Flags:
        return (self.min_acceleration_m_s2 == self.max_acceleration_m_s2) & self.can_thrust

    @cached_property
    def is_pulsed(self) -> Flags:
        """By deputy: it may fire for part of some slot."""
        return self.may_shorten.max(axis=1)

    @cached_property
    def timetable_s(self) -> Floats:
        """By deputy and burn, the start and end of its slot."""
        if self.slots_s is not None:
            return self.slots_s
        common_s = self.switch_times_s[:-1].reshape(-1, 2)
        return np.broadcast_to(common_s, (len(self.names), *common_s.shape))

    @cached_property
    def slot_durations_s(self) -> Floats:
        return self.timetable_s[..., 1] - self.timetable_s[..., 0]

    @property
    def burns(self) -> int:
        return self.timetable_s.shape[1]

    @cached_property
    def cycle_s(self) -> float:
        """The usual time from one burn's start to the next's."""
        return float(np.median(np.diff(self.switch_times_s[::2])))

    @cached_property
    def is_allowed(self) -> Flags:
        """By deputy and burn: its slot is clear of the windows, and long enough to fire in."""
        is_long_enough = self.slot_durations_s >= np.maximum(self.min_firing_s, 1e-300)[:, None]
        is_clear = windows.is_clear_of(self.timetable_s, self.no_thrust_s)
        if self.inhibited_s is not None:
            is_clear &= list(map(windows.is_clear_of, self.timetable_s, self.inhibited_s))
        return is_long_enough & is_clear

    @property
    def is_inhibited_throughout(self) -> Flags:
        """By deputy: its own windows leave it no slot."""
        if self.inhibited_s is None:
            return np.zeros(len(self.names), dtype=bool)
        return ~np.any(list(map(windows.is_clear_of, self.timetable_s, self.inhibited_s)), axis=1)

    @cached_property
    def burn_limits_m_s2(self) -> Floats:
        """By deputy and burn. A hair low, so that rounding never crosses the true limit."""
        shares = 1.0 if self.thrust_shares is None else self.thrust_shares
        limits = self.max_acceleration_m_s2[:, None] * (1 - 1e-12) * shares
        return np.maximum(limits, self.least_thrust_m_s2) * self.is_allowed

    @cached_property
    def least_thrust_m_s2(self) -> Floats:
        """By deputy and burn, the least mean acceleration other than none."""
        shares = self.min_firing_s[:, None] * (1 + 1e-9) / np.maximum(self.slot_durations_s, 1e-9)
        return self._weakest_m_s2[:, None] * np.where(self.may_shorten, shares.clip(max=1.0), 1.0)

    @cached_property
    def has_minimum(self) -> Flags:
        return self.least_thrust_m_s2.max(axis=1) > 0

    @cached_property
    def _weakest_m_s2(self) -> Floats:
        return np.minimum(
            self.min_acceleration_m_s2 * (1 + 1e-12), self.max_acceleration_m_s2 * (1 - 1e-12)
        )

    def within_limits(self, thrust: Floats) -> Floats:
        sizes = np.linalg.norm(thrust, axis=-1)
        allowed = np.minimum(np.maximum(sizes, self.least_thrust_m_s2), self.burn_limits_m_s2)
        return thrust * (allowed / np.where(sizes > 0, sizes, np.inf))[..., None]

    def firings(self, thrust: Floats) -> Firings:
        """How this mean thrust in each slot would really be fired."""
        slots = Firings(self.timetable_s, thrust)
        return shortened(slots, self.may_shorten, self._weakest_m_s2) if self._has_pulses else slots

    @cached_property
    def _has_pulses(self) -> bool:
        return bool((self.may_shorten & (self.min_acceleration_m_s2 > 0)[:, None]).any())

    def until(self, end_s: float, thrust: Floats) -> tuple["Transfer", Floats]:
        """The first part of this thrust's flight, for looking at its path alone."""
        burns = int((self.switch_times_s[:-1:2] < end_s).sum())
        times_s = self.switch_times_s[: 2 * burns + 1].clip(max=end_s)
        if self.slots_s is None and not self._has_pulses:
            return replace(self, switch_times_s=times_s), thrust[:, :burns]
        slots_s, thrust = self.firings(thrust)
        as_fired = self.as_fired(slots_s.clip(max=times_s[-1]))
        return replace(as_fired, switch_times_s=times_s), thrust

    def only(self, deputy: int) -> "Transfer":
        """Without the other deputies."""
        rows = {key: getattr(self, key) for key in _BY_DEPUTY}
        own = {key: row[deputy : deputy + 1] for key, row in rows.items() if row is not None}
        return replace(self, **own, replanned=None)

    def with_thrusters(self, rated: "Transfer", efficiency: Floats | Flags) -> "Transfer":
        """With each thruster giving this share of what it gives in `rated`."""
        return replace(
            self,
            max_acceleration_m_s2=rated.max_acceleration_m_s2 * efficiency,
            min_acceleration_m_s2=rated.min_acceleration_m_s2 * efficiency,
        )

    def as_fired(self, firing_times_s: Floats | None) -> "Transfer":
        """For thrust that is the true acceleration between these times, or over whole burns."""
        return replace(
            self, slots_s=firing_times_s, may_shorten=np.zeros((len(self.names), 1), bool)
        )

    @cached_property
    def model(self) -> LinearModel:
        """About the chief."""
        return LinearModel(self.chief_mean, self.frame)

    @cached_property
    def deputy_models(self) -> DeputyModels:
        ends_m = self.initial_roe_m, self.target_roe_m
        return DeputyModels(self.chief_mean, self.frame, *ends_m, float(self.switch_times_s[-1]))

    @cached_property
    def initial_states(self) -> Floats:
        return self.frame.formation_states(self.chief_mean, self.initial_roe_m)

    @cached_property
    def burn_durations_s(self) -> Floats:
        return burn_durations_s(self.switch_times_s)

    def demand_m(self, duration_s: float) -> Floats:
        """What thrust has to add to a drift of this length, in the linear model."""
        models = self.deputy_models.native
        return self.target_roe_m - models.drifted(self.initial_roe_m, self.drag_m_s2, duration_s)

    def manoeuvre(self, thrust: Floats) -> orbit.Manoeuvre:
        """What the nonlinear propagator flies."""
        if not self._has_pulses:
            return self.spread_over_slots(thrust)
        times_s, fired = self.firings(thrust)
        return orbit.Manoeuvre(
            self.initial_states, self.switch_times_s, fired, self.drag_m_s2, times_s, self.frame
        )

    def spread_over_slots(self, thrust: Floats) -> orbit.Manoeuvre:
        """What the linear model takes the thrust to be."""
        return orbit.Manoeuvre(
            self.initial_states,
            self.switch_times_s,
            thrust,
            self.drag_m_s2,
            self.slots_s,
            self.frame,
        )

    def states_at(self, thrust: Floats, times_s: Floats) -> Floats:
        """[time, body, state], flown through nonlinear J2 with drag."""
        return orbit.sample_flight(self.manoeuvre(thrust), times_s)

    @cached_property
    def mean_thrust_m_s2(self) -> Floats:
        """The most that each deputy can give on average, coasts and windows included."""
        burning_s = (self.slot_durations_s * self.is_allowed).sum(axis=1)
        return self.max_acceleration_m_s2 * burning_s / self.switch_times_s[-1]

    def delta_v_m_s(self, acceleration_rtn_m_s2: Floats) -> Floats:
        sizes = np.linalg.norm(acceleration_rtn_m_s2, axis=-1)
        if self.slots_s is None:
            return sizes @ self.burn_durations_s
        return (sizes * self.slot_durations_s).sum(axis=1)

    def body_name(self, body: int) -> str:
        return f"deputy {self.names[body - 1]!r}" if body else "the chief"

    def pair_of(self, first_body: int, second_body: int) -> tuple[str | None, str]:
        return self.names[first_body - 1] if first_body else None, self.names[second_body - 1]


def pair_in_words(pair: tuple[str | None, str]) -> str:
    return " and ".join("the chief" if name is None else f"deputy {name!r}" for name in pair)
