"""A plan in the making: everyone's thrust, and the tracks that follow from it."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from guidance import _native
from guidance.arrays import Floats
from guidance.mission import PassiveLimit
from guidance.planner import tuning
from guidance.planner.subproblems import Cuts, Subproblems

# Records of `Encounter` in encounter.hpp.
Encounters = NDArray[Any]


class Iterate:
    """Deputies count from 0 here; the native tracks count them from 1, after the chief."""

    def __init__(self, problems: Subproblems, thrust: Floats, *, free_end: bool = False) -> None:
        """With `free_end`, the final state is not fixed by a target, and must be kept clear too."""
        transfer = problems.transfer
        self.problems = problems
        self.deputies = transfer.steered
        margin_m = max(transfer.margin_m, tuning.LEAST_MARGIN * transfer.keep_out_m)
        self._aim_m = transfer.keep_out_m + margin_m
        uncertainty_m = transfer.uncertainty_m
        if uncertainty_m is None:
            uncertainty_m = np.zeros((len(thrust), len(transfer.switch_times_s)))
        self.demand_m = problems.linear_demand_m
        self._mean_motion = transfer.model.mean_motion_rad_s
        self._durations_s = transfer.slot_durations_s
        self._target_m = transfer.target_roe_m.copy()
        orbit_s = transfer.model.orbit_s
        self._tracks = _native.Tracks(
            transfer.chief_mean,
            transfer.spread_over_slots(thrust),
            (
                transfer.keep_out_m,
                margin_m,
                transfer.grace_orbits * orbit_s,
                0 if free_end else orbit_s,
            ),
            uncertainty_m,
        )
        self._widest_aim_m, self._graces_s = (
            max(self._aim_m, 1e-3),
            (orbit_s, orbit_s * (not free_end)),
        )
        if (passive := transfer.passive) is not None:
            self._watch_stops(passive)
            self._widest_aim_m = max(self._widest_aim_m, passive.distance_m)
        ranges = np.broadcast_arrays(transfer.least_thrust_m_s2, transfer.burn_limits_m_s2)
        effects = np.array([problems.models[deputy].effects for deputy in range(len(thrust))])
        self._refiner = _native.Refiner(self._tracks, effects, np.stack(ranges, axis=-1))

    def _watch_stops(self, passive: PassiveLimit) -> None:
        self._passive, problems = passive, self.problems
        spacing = passive.distance_m, passive.margin_m, passive.horizon_s, *self._graces_s
        self._tracks.watch_stops(
            problems.free_motion, spacing, passive.against_all, problems.transfer.can_thrust
        )

    def widen_passive_margin(self, missed_m: float) -> None:
        """`missed_m` is how far inside the limit a pass was found that this took for clear."""
        wider_m = self._passive.distance_m + missed_m + self._passive.margin_m
        self._watch_stops(self._passive._replace(distance_m=wider_m))

    def thrust_of(self, deputy: int) -> Floats:
        return self._tracks.thrust(deputy + 1)

    def thrust(self) -> Floats:
        return np.array([self.thrust_of(deputy) for deputy in range(len(self._target_m))])

    def fly(self) -> Floats:
        """Fly nonlinear J2, shift the tracks and demands by what it shows, and give the miss."""
        miss_m, thrust, transfer = (
            np.zeros_like(self._target_m),
            self.thrust(),
            self.problems.transfer,
        )
        final_m = self._tracks.fly(transfer.manoeuvre(thrust))
        miss_m[self.deputies] = (self._target_m - final_m)[self.deputies]
        for deputy in np.flatnonzero(transfer.has_minimum).tolist():
            if self.problems.may_rest(deputy, miss_m[deputy]) and not thrust[deputy].any():
                miss_m[deputy] = 0.0
        self.demand_m = self.problems.effect_m(thrust) + miss_m
        return miss_m

    def set_thrust(self, deputy: int, thrust: Floats) -> None:
        self._tracks.set_thrust(deputy + 1, thrust)

    def start_from(self, deputy: int, thrust: Floats) -> None:
        """Give the deputy a plan that has nothing to do with its last."""
        self.set_thrust(deputy, thrust)
        self._refiner.start_afresh(deputy + 1)

    def delta_v_m_s(self, deputy: int) -> float:
        thrust = self.thrust_of(deputy)
        return float(np.sqrt((thrust * thrust).sum(axis=1)) @ self._durations_s[deputy])

    def settle_for(self, deputy: int, thrust: Floats) -> None:
        """Make wherever this thrust leads the deputy's target."""
        reached_m = self.problems.models[deputy].effects @ thrust.ravel()
        self._target_m[deputy] += reached_m - self.demand_m[deputy]
        self.demand_m[deputy] = reached_m
        self.set_thrust(deputy, thrust)

    def merit_m(self, deputy: int, penalty: float) -> float:
        """What a deputy's moves should lower: delta-v over the mean motion, plus its intrusion."""
        delta_v_m_s = self.delta_v_m_s(deputy)
        _, squares_m2 = self._refiner.intrusion(deputy + 1)
        return (delta_v_m_s + self._stiffness(penalty) * squares_m2 / 2) / self._mean_motion

    def is_deputy_clear(self, deputy: int) -> bool:
        return not self._refiner.intrusion(deputy + 1)[0]

    def intrusion_m(self) -> float:
        """The sum over the deputies, so a pair counts twice."""
        return sum(self._refiner.intrusion(deputy + 1)[0] for deputy in self.deputies)

    def is_clear(self) -> bool:
        return all(map(self.is_deputy_clear, self.deputies))

    def close_approaches(self, deputy: int, within_aims: float) -> Encounters:
        """Local minima of distance to anyone, with or without a stop, nearest their aim first."""
        found = self._tracks.close_approaches(deputy + 1, within_aims * self._aim_m, within_aims)
        return found[(found["distance_m"] - self.full_aims_m(found)).argsort(kind="stable")]

    def full_aims_m(self, encounters: Encounters) -> Floats:
        """Without the grace that a pair in flight gets near the ends."""
        in_flight = np.isinf(encounters["stop_s"]) & np.isinf(encounters["other_stop_s"])
        return np.maximum(encounters["aim_m"], self._aim_m * in_flight)

    def cuts(self, deputy: int, encounters: Encounters, penalty: float) -> Cuts:
        return Cuts(*self._tracks.cuts(deputy + 1, encounters), np.full(len(encounters), penalty))

    def meet_demand(self, deputy: int, allowance_m: float) -> bool:
        """Remove a small miss by a refinement, if that costs at most so many mean motions."""
        allowance_m_s = allowance_m * self._mean_motion
        return self._refiner.meet_demand(deputy + 1, self.demand_m[deputy], allowance_m_s)

    def relax(
        self, deputy: int, penalty: float, steps: int, least_gain_m_s: float = math.inf
    ) -> tuple[float, float]:
        """Steer the deputy from others. Gives its intrusion before and after; zero is clear."""
        return self._refiner.relax(
            deputy + 1, self.demand_m[deputy], self._stiffness(penalty), steps, least_gain_m_s
        )

    def _stiffness(self, penalty: float) -> float:
        return penalty * self._mean_motion / (tuning.TYPICAL_DEPTH * self._widest_aim_m)
