"""A reconfiguration as the planner and verifier see it: resolved into arrays."""

from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property

import numpy as np

from guidance.arrays import Floats
from guidance.dynamics import eclipses_s, orbit
from guidance.errors import ScenarioError
from guidance.mission import windows
from guidance.mission.scenario import Scenario, chief_mean_elements, margin_of
from guidance.mission.schedule import burn_durations_s, resolve_switch_times, slew_time_s


@dataclass(frozen=True, kw_only=True, eq=False)
class Transfer:
    """Arrays have a row for each deputy. Time zero is the first switch time."""

    names: tuple[str, ...]
    chief_mean: Floats
    initial_roe_m: Floats
    target_roe_m: Floats
    max_acceleration_m_s2: Floats
    min_acceleration_m_s2: Floats
    max_slew_rate_rad_s: Floats
    drag_m_s2: Floats
    switch_times_s: Floats
    no_thrust_s: Floats  # rows of start and end, eclipses included
    keep_out_m: float
    margin_m: float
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

    @cached_property
    def can_thrust(self) -> list[bool]:
        """A deputy that cannot is only an obstacle: it has no target to meet."""
        return (self.max_acceleration_m_s2 > 0).tolist()

    @cached_property
    def burn_limits_m_s2(self) -> Floats:
        """By deputy and burn. A hair low, so that rounding never crosses the true limit."""
        shares = (
            np.ones(len(self.burn_durations_s))
            if self.thrust_shares is None
            else self.thrust_shares
        )
        limits = self.max_acceleration_m_s2[:, None] * (1 - 1e-12) * shares
        return np.maximum(limits, self.least_thrust_m_s2[:, None]) * self.is_allowed

    @cached_property
    def least_thrust_m_s2(self) -> Floats:
        return self.min_acceleration_m_s2 * (1 + 1e-12)

    @cached_property
    def is_allowed(self) -> Floats:
        return windows.is_allowed(self.switch_times_s, self.no_thrust_s)

    def within_limits(self, thrust: Floats) -> Floats:
        sizes = np.linalg.norm(thrust, axis=-1)
        allowed = np.minimum(
            np.maximum(sizes, self.least_thrust_m_s2[:, None]), self.burn_limits_m_s2
        )
        return thrust * (allowed / np.where(sizes > 0, sizes, np.inf))[..., None]

    @cached_property
    def model(self) -> orbit.LinearModel:
        return orbit.LinearModel(self.chief_mean)

    @cached_property
    def initial_states(self) -> Floats:
        return orbit.formation_states(self.chief_mean, self.initial_roe_m)

    @cached_property
    def burn_durations_s(self) -> Floats:
        return burn_durations_s(self.switch_times_s)

    def demand_m(self, duration_s: float) -> Floats:
        """What thrust has to add to a drift of this length, in the linear model."""
        drifted_m = self.initial_roe_m @ self.model.transition(duration_s).T
        dragged_m = np.outer(self.drag_m_s2, self.model.drag_effect(duration_s))
        return self.target_roe_m - drifted_m - dragged_m

    def manoeuvre(self, thrust: Floats) -> orbit.Manoeuvre:
        """What the nonlinear propagator flies."""
        return orbit.Manoeuvre(self.initial_states, self.switch_times_s, thrust, self.drag_m_s2)

    def states_at(self, thrust: Floats, times_s: Floats) -> Floats:
        """[time, body, state], flown through nonlinear J2 with drag."""
        return orbit.sample_flight(self.manoeuvre(thrust), times_s)

    @cached_property
    def mean_thrust_m_s2(self) -> Floats:
        """The most that each deputy can give on average, coasts and windows included."""
        burning_s = self.burn_durations_s @ self.is_allowed
        return self.max_acceleration_m_s2 * burning_s / self.switch_times_s[-1]

    def delta_v_m_s(self, acceleration_rtn_m_s2: Floats) -> Floats:
        return np.linalg.norm(acceleration_rtn_m_s2, axis=-1) @ self.burn_durations_s

    def body_name(self, body: int) -> str:
        return f"deputy {self.names[body - 1]!r}" if body else "the chief"

    def pair_of(self, first_body: int, second_body: int) -> tuple[str | None, str]:
        return self.names[first_body - 1] if first_body else None, self.names[second_body - 1]


def pair_in_words(pair: tuple[str | None, str]) -> str:
    return " and ".join("the chief" if name is None else f"deputy {name!r}" for name in pair)


def orbit_s_of(scenario: Scenario) -> float:
    return orbit.LinearModel(chief_mean_elements(scenario.chief)).orbit_s


def _slowest_slew_rad_s(scenario: Scenario) -> float:
    return min(deputy.max_slew_rate_rad_s for deputy in scenario.deputies)


def open_switch_times(scenario: Scenario) -> Floats:
    """The schedule before any window is cut out of it."""
    return resolve_switch_times(
        scenario.schedule, orbit_s_of(scenario), _slowest_slew_rad_s(scenario)
    )


def scheduled_switch_times(scenario: Scenario) -> Floats:
    times_s = open_switch_times(scenario)
    slew_s = slew_time_s(_slowest_slew_rad_s(scenario), scenario.schedule.slew_margin_s)
    # A schedule with coasts tighter than the usual margin keeps them.
    slew_s = np.min(times_s[2:-1:2] - times_s[1:-2:2], initial=slew_s)
    return windows.around_windows(times_s, no_thrust_windows(scenario, times_s[-1]), slew_s)


def no_thrust_windows(
    scenario: Scenario,
    duration_s: float,
    start_s: float = 0.0,
    chief_mean: Floats | None = None,
    roe_m: Floats | None = None,
) -> Floats:
    """Rows of start and end, counted from `start_s`, when the formation has these elements."""
    windows_s = np.reshape(scenario.schedule.no_thrust_s or (), (-1, 2)) - start_s
    if not (scenario.schedule.no_thrust_in_eclipse and scenario.epoch):
        return windows_s
    ends_m = [roe for d in scenario.deputies for roe in (d.initial_roe_m, d.target_roe_m)]
    ends_m += [] if roe_m is None else roe_m.tolist()
    extent_m = 2 * float(np.linalg.norm(ends_m, axis=1).max())
    chief_mean = chief_mean_elements(scenario.chief) if chief_mean is None else chief_mean
    epoch = scenario.epoch + timedelta(seconds=start_s)
    return np.vstack([windows_s, eclipses_s(chief_mean, epoch, duration_s, extent_m)])


def transfer_on(scenario: Scenario, switch_times_s: Floats) -> Transfer:
    """The scenario on the given switch times, whether or not it could be planned."""
    deputies = scenario.deputies
    return Transfer(
        names=tuple(deputy.name for deputy in deputies),
        chief_mean=chief_mean_elements(scenario.chief),
        initial_roe_m=np.array([deputy.initial_roe_m for deputy in deputies]),
        target_roe_m=np.array([deputy.target_roe_m for deputy in deputies]),
        max_acceleration_m_s2=np.array([deputy.max_acceleration_m_s2 for deputy in deputies]),
        max_slew_rate_rad_s=np.array([deputy.max_slew_rate_rad_s for deputy in deputies]),
        min_acceleration_m_s2=np.array([deputy.min_acceleration_m_s2 for deputy in deputies]),
        drag_m_s2=np.array([deputy.drag_acceleration_m_s2 for deputy in deputies]),
        switch_times_s=switch_times_s,
        no_thrust_s=no_thrust_windows(scenario, switch_times_s[-1]),
        keep_out_m=scenario.keep_out_m,
        margin_m=margin_of(scenario),
    )


def plannable_transfer(scenario: Scenario) -> Transfer:
    """The scenario on its own schedule. Raises `ScenarioError` if no plan could be safe."""
    transfer = transfer_on(scenario, scheduled_switch_times(scenario))
    _check_room(transfer, transfer.initial_states, "initial_roe_m", "starts")
    chief_at_end = orbit.coast(transfer.initial_states[:1], transfer.switch_times_s[-1])[0]
    final_mean = orbit.mean_from_osculating(orbit.elements_from_state(chief_at_end))
    final_states = orbit.formation_states(final_mean, transfer.target_roe_m)
    _check_room(transfer, final_states, "target_roe_m", "would end")
    return transfer


def closest_pair(states: Floats) -> tuple[float, int, int]:
    """The least distance between any two bodies, and which they are, in order."""
    gaps = states[:, None, :3] - states[None, :, :3]
    squares = (gaps * gaps).sum(axis=-1)
    np.fill_diagonal(squares, np.inf)
    first, second = divmod(int(squares.argmin()), len(states))
    return float(squares[first, second]) ** 0.5, first, second


def _check_room(transfer: Transfer, states: Floats, key: str, verb: str) -> None:
    distance_m, first, second = closest_pair(states)
    if distance_m < transfer.keep_out_m:
        raise ScenarioError(
            key,
            f"{verb} {distance_m:.2f} m from {transfer.body_name(first)}, inside "
            f"the keep-out of {transfer.keep_out_m:g} m. Move it, or lower keep_out_m",
            transfer.names[second - 1],
        )
