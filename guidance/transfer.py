"""A reconfiguration as the planner and verifier see it: resolved into arrays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from guidance import orbit
from guidance.arrays import Floats
from guidance.errors import ScenarioError
from guidance.scenario import Scenario, chief_mean_elements, margin_of
from guidance.schedule import burn_durations_s, resolve_switch_times


@dataclass(frozen=True, kw_only=True, eq=False)
class Transfer:
    """Arrays have a row for each deputy. Time zero is the first switch time."""

    names: tuple[str, ...]
    chief_mean: Floats
    initial_roe_m: Floats
    target_roe_m: Floats
    max_acceleration_m_s2: Floats
    max_slew_rate_rad_s: Floats
    switch_times_s: Floats
    keep_out_m: float
    margin_m: float
    # For this long, a pair that starts inside the margin is asked for no more than it has.
    grace_orbits: float = 1.0
    # By deputy and burn, the share of the thrust limit that a plan may use, if not all of it.
    thrust_shares: Floats | None = None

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
        return self.max_acceleration_m_s2[:, None] * (1 - 1e-12) * shares

    def within_limits(self, thrust: Floats) -> Floats:
        limits = self.burn_limits_m_s2
        sizes = np.maximum(np.linalg.norm(thrust, axis=-1), 1e-300)
        return thrust * np.minimum(limits / sizes, 1.0)[..., None]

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
        return self.target_roe_m - self.initial_roe_m @ self.model.transition(duration_s).T

    def delta_v_m_s(self, acceleration_rtn_m_s2: Floats) -> Floats:
        return np.linalg.norm(acceleration_rtn_m_s2, axis=-1) @ self.burn_durations_s

    def body_name(self, body: int) -> str:
        return f"deputy {self.names[body - 1]!r}" if body else "the chief"


def scheduled_switch_times(scenario: Scenario) -> Floats:
    orbit_s = orbit.LinearModel(chief_mean_elements(scenario.chief)).orbit_s
    slowest_rad_s = min(deputy.max_slew_rate_rad_s for deputy in scenario.deputies)
    return resolve_switch_times(scenario.schedule, orbit_s, slowest_rad_s)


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
        switch_times_s=switch_times_s,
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
