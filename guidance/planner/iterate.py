"""A plan in the making: everyone's thrust, and the tracks that follow from it."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from guidance import _native
from guidance.arrays import Floats
from guidance.mission import PassiveLimit
from guidance.planner import tuning
from guidance.planner.subproblems import Cuts, Subproblems

# Records of `Encounter` in encounter.hpp.
Encounters = NDArray[Any]


class Approaches(NamedTuple):
    """Local minima of distance, those deepest inside their aim first. So many are `near`."""

    encounters: Encounters
    near: int


class Iterate:
    """Deputies count from 0 here; the native tracks count them from 1, after the chief."""

    def __init__(self, problems: Subproblems, thrust: Floats, *, free_end: bool = False) -> None:
        """With `free_end`, the final state is not fixed by a target, and must be kept clear too."""
        transfer = problems.transfer
        self.problems = problems
        self.deputies = transfer.steered
        self._left_alone = sorted(set(range(len(thrust))).difference(self.deputies))
        margin_m = max(transfer.margin_m, tuning.LEAST_MARGIN * transfer.keep_out_m)
        self._aim_m = transfer.keep_out_m + margin_m
        self.demand_m = problems.linear_demand_m
        self._mean_motion = transfer.model.mean_motion_rad_s
        self._target_m = transfer.target_roe_m.copy()
        orbit_s = transfer.model.orbit_s
        self._tracks = _native.Tracks(
            transfer.deputy_models.native,
            transfer.spread_over_slots(thrust),
            (
                transfer.keep_out_m,
                margin_m,
                transfer.grace_orbits * orbit_s,
                0 if free_end else orbit_s,
            ),
            transfer.uncertainty_m,
            transfer.deputy_models.extent_m,
        )
        self._widest_aim_m, self._graces_s = (
            max(self._aim_m, 1e-3),
            (orbit_s, orbit_s * (not free_end)),
        )
        if (passive := transfer.passive) is not None:
            self._watch_stops(passive)
            self._widest_aim_m = max(self._widest_aim_m, passive.distance_m)
        self._refiner = _native.Refiner(self._tracks, problems.posing)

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
        return self._tracks.all_thrust()

    def fly(self) -> Floats:
        """Fly nonlinear J2, shift the tracks and demands by what it shows, and give the miss."""
        thrust, transfer = self.thrust(), self.problems.transfer
        miss_m = self._target_m - self._tracks.fly(transfer.manoeuvre(thrust))
        if self._left_alone:
            miss_m[self._left_alone] = 0.0
        for deputy in transfer.has_minimum.nonzero()[0].tolist():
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
        return self._refiner.delta_v_m_s(deputy + 1)

    def settle_for(self, deputy: int, thrust: Floats) -> None:
        """Make wherever this thrust leads the deputy's target."""
        reached_m = self.problems.effects(deputy) @ thrust.ravel()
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

    def close_approaches(self, deputy: int, within_aims: float) -> Approaches:
        """To anyone, with or without a stop."""
        found = self._tracks.close_approaches(deputy + 1, self._aim_m, within_aims, tuning.NEAR)
        return Approaches(*found)

    def ranked_burns(
        self, deputy: int, merit: Floats, around_s: float | None
    ) -> tuple[list[int], int]:
        """All of them; and how many at the front are in use, or near the time if one is given."""
        around = 0 if around_s is None else tuning.BURNS_AROUND_CONFLICT
        return self._tracks.ranked_burns(
            deputy + 1, merit, tuning.IN_USE_THROTTLE, around_s or 0.0, around
        )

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
