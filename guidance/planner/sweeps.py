"""Clears the keep-out by sweeping over the deputies in conflict, the others held fixed."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from guidance.arrays import Floats
from guidance.planner.draft import Draft, Encounters, Intrusion
from guidance.solvers import SolveStatus

# Penalties are delta-v per metre of intrusion, in units of the mean motion.
_MAX_PENALTY = 30.0
_MAX_SWEEPS = 40
_PATIENCE_SWEEPS = 10
# Cuts go at all approaches within the first number of aims; spare rows are filled to the second.
_NEAR, _FAR = 1.3, 3.0
# A trim is tried on intrusions up to this fraction of the aim, and may cost this penalty.
_SHALLOW, _TRIM_PENALTY = 0.25, 0.3
_STEP_FRACTIONS = (0.5, 0.25)
# Up to this penalty, a solve frees only the burns in use or nearly so: it is twice as quick.
_SCREENING_PENALTY = 1.0
# A deputy is stuck after so many solves that each leave this much of its intrusion.
_STUCK_SOLVES, _STUCK_RATIO, _STUCK_PENALTY = 2, 0.8, 0.2
# Turning by the golden angle never repeats a side.
_GOLDEN_ANGLE_RAD = math.pi * (3 - math.sqrt(5))


@dataclass(frozen=True)
class Strategy:
    """A low first penalty makes neighbours share a detour; a high one settles a jam."""

    first_penalty: float
    growth: float
    reverse_order: bool = False


class Sweeps:
    """Its methods yield after each solve."""

    def __init__(self, draft: Draft, strategy: Strategy, burn_merit: Floats) -> None:
        self._draft = draft
        self._strategy = strategy
        self._burn_merit = burn_merit
        self._penalty = strategy.first_penalty
        self._fruitless_solves = [0] * len(draft.deputies)
        self._sidesteps = 0
        self.count = 0
        self.exhausted = False

    def clear_conflicts(self) -> Iterator[None]:
        """Sweep until a sweep needs no solve, or progress ends."""
        draft = self._draft
        order = draft.deputies[::-1] if self._strategy.reverse_order else draft.deputies
        least_m, last_gain = math.inf, self.count
        while not self.exhausted:
            left_m, solved = 0.0, False
            for deputy in order:
                intrusion = draft.intrusion(deputy)
                if not self._trims_clear(deputy, intrusion):
                    left_m += self._reroute(deputy, intrusion)
                    solved = True
                    yield
            if not solved:
                return
            self.count += 1
            if left_m < 0.9 * least_m or self._penalty < 1.0:
                least_m, last_gain = left_m, self.count
            self._penalty = min(self._penalty * self._strategy.growth, _MAX_PENALTY)
            self.exhausted = self.count >= min(_MAX_SWEEPS, last_gain + _PATIENCE_SWEEPS)

    def solve_for_demand(self, deputy: int) -> SolveStatus:
        """Meet a demand that has moved too far to trim."""
        encounters = self._draft.close_approaches(deputy, _FAR * self._draft.aim_m)
        status, thrust = self._solve(deputy, encounters, None)
        if thrust is not None:
            self._draft.set_thrust(deputy, thrust)
            self._draft.trim(deputy, 1.0, keep_clear=False)
        return status

    def _trims_clear(self, deputy: int, intrusion: Intrusion) -> bool:
        if intrusion.total_m == 0:
            return True
        allowance_m = max(self._penalty, _TRIM_PENALTY) * intrusion.total_m
        return intrusion.deepest_m <= _SHALLOW * self._draft.aim_m and self._draft.trim(
            deputy, allowance_m, keep_clear=True
        )

    def _reroute(self, deputy: int, before: Intrusion) -> float:
        """Solve with cuts at the deputy's close approaches; gives the intrusion that is left."""
        draft = self._draft
        encounters = draft.close_approaches(deputy, _FAR * draft.aim_m)
        stuck = self._fruitless_solves[deputy] >= _STUCK_SOLVES and self._penalty >= _STUCK_PENALTY
        if stuck:
            encounters = self._sidestep(encounters)
        screened = self._penalty <= _SCREENING_PENALTY and not self._fruitless_solves[deputy]
        _, thrust = self._solve(
            deputy, encounters, self._likely_burns(deputy) if screened else None
        )
        after = before
        if thrust is not None:
            after = self._step_towards(deputy, thrust, whole_way=stuck)
            if self._trims_clear(deputy, after):
                after = Intrusion(0.0, 0.0)
        fruitless = after.total_m > _STUCK_RATIO * before.total_m and not stuck
        self._fruitless_solves[deputy] = self._fruitless_solves[deputy] + 1 if fruitless else 0
        return after.total_m

    def _solve(
        self, deputy: int, encounters: Encounters, burns: NDArray[np.intp] | None
    ) -> tuple[SolveStatus, Floats | None]:
        draft, problems = self._draft, self._draft.problems
        needed = int(np.count_nonzero(encounters["distance_m"] < _NEAR * draft.aim_m))
        solver = problems.solver_for(problems.burns if burns is None else len(burns), needed)
        cuts = draft.cuts(deputy, encounters[: solver.cuts], self._penalty)
        answer = problems.solve(solver, deputy, draft.demand_m[deputy], cuts, burns)
        return answer.status, answer.thrust

    def _likely_burns(self, deputy: int) -> NDArray[np.intp] | None:
        """The burns in use, and as many of the next best as the smallest solver for them holds."""
        problems = self._draft.problems
        sizes = np.abs(self._draft.thrust[deputy]).sum(axis=1)
        in_use = int(np.count_nonzero(sizes > 0.02 * sizes.max()))
        count = problems.solver_for(min(in_use + 2, problems.burns), 0).burns
        if count >= problems.burns:
            return None
        return np.sort((-sizes - self._burn_merit[deputy]).argsort(kind="stable")[:count])

    def _step_towards(self, deputy: int, solved: Floats, *, whole_way: bool) -> Intrusion:
        """The optimum is so flat that a solve can leap into fresh conflicts: try part of it too."""
        draft = self._draft
        start = draft.thrust[deputy].copy()
        trials: list[tuple[float, Floats, Intrusion]] = []
        for fraction in (1.0, *_STEP_FRACTIONS):
            thrust = start + fraction * (solved - start) if fraction < 1 else solved
            draft.set_thrust(deputy, thrust)
            draft.trim(deputy, 1.0, keep_clear=False)
            thrust, intrusion = draft.thrust[deputy].copy(), draft.intrusion(deputy)
            merit_m = draft.cost_m(thrust) + self._penalty * intrusion.total_m
            if trials and merit_m >= trials[-1][0]:
                draft.set_thrust(deputy, trials[-1][1])
                break
            trials.append((merit_m, thrust, intrusion))
            if whole_way or intrusion.total_m == 0:
                break
        return trials[-1][2]

    def _sidestep(self, encounters: Encounters) -> Encounters:
        """Pass the worst conflict on another side.

        Lines of sight just before and after a slow pass can contradict each other, or hold a
        deputy back from a pass that it has to make. Within an orbit of the worst, that pair's
        cuts give way to a single one across the track.
        """
        orbit_s = self._draft.problems.transfer.model.orbit_s
        worst = encounters[:1].copy()
        same_pass = (encounters["other"] == worst["other"]) & (
            np.abs(encounters["time_s"] - worst["time_s"]) < 1.1 * orbit_s
        )
        self._sidesteps += 1
        angle_rad = self._sidesteps * _GOLDEN_ANGLE_RAD
        worst["direction"] = (math.cos(angle_rad), 0.0, math.sin(angle_rad))
        return np.concatenate([worst, encounters[~same_pass]])
