"""Clears the keep-out by sweeping over the deputies in conflict, the others held fixed.

A solve chooses which burns fire, and can leap far. Trims then take many small, cheap steps.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from guidance.arrays import Floats
from guidance.planner.draft import Draft, Encounters
from guidance.planner.subproblems import Answer
from guidance.solvers import SolveStatus

# Penalties are delta-v per metre of intrusion, in units of the mean motion.
_MAX_SOLVE_PENALTY = 30.0
_PATIENCE_SWEEPS = 15
# After a jam, sweeps resume only if a flight shows this many times the intrusion that was left.
_FRESH_INTRUSION_RATIO = 2.0
# Moving an element by a metre should cost no more than this many mean motions.
_FAIR_TRIM = 2.0
_TRIM_STEPS, _TRIM_STEPS_AFTER_SOLVE = 2, 4
# Cuts go at all approaches within the first number of aims; spare rows are filled to the second.
_NEAR, _FAR = 1.3, 3.0
# A move is fruitless if it leaves this much of the intrusion, though the penalty is high enough.
_FRUITLESS_RATIO, _SERIOUS_PENALTY = 0.8, 1.0
_TRIMS_BEFORE_SOLVE, _SOLVES_BEFORE_SIDESTEP = 2, 1
_BURNS_AROUND_CONFLICT = 24
# A sidestep may leave a deputy this much worse off for now.
_SIDESTEP_TOLERANCE = 1.1
# Turning by the golden angle never repeats a side.
_GOLDEN_ANGLE_RAD = math.pi * (3 - math.sqrt(5))


@dataclass(frozen=True)
class Strategy:
    """A low first penalty makes neighbours share a detour; a high one settles a jam.

    In the first `solving_sweeps`, a deputy in conflict is solved before it is trimmed.
    With `haste` the start thrusts early, and so spends less time half way, where conflicts are.
    """

    first_penalty: float
    growth: float
    solving_sweeps: int = 1
    reverse_order: bool = False
    haste: float = 0.0
    max_sweeps: int = 100
    max_penalty: float = 1000.0


class Sweeps:
    def __init__(self, draft: Draft, strategy: Strategy, burn_merit: Floats) -> None:
        self._draft = draft
        self._strategy = strategy
        self._burn_merit = burn_merit
        self._penalty = strategy.first_penalty
        self._fruitless_trims = dict.fromkeys(draft.deputies, 0)
        self._fruitless_solves = dict.fromkeys(draft.deputies, 0)
        self._sidesteps = 0
        self._jammed_m = 0.0
        self.count = 0
        self.exhausted = False

    def clear_conflicts(self) -> Iterator[None]:
        """Sweep until all are clear or progress ends, yielding after each deputy's move."""
        deputies = self._draft.deputies
        order = deputies[::-1] if self._strategy.reverse_order else deputies
        least_m, last_gain = math.inf, self.count
        if self.exhausted and self.count < self._strategy.max_sweeps:
            self.exhausted = self._draft.intrusion_m() <= _FRESH_INTRUSION_RATIO * self._jammed_m
        while not self.exhausted:
            found_m = 0.0
            for deputy in order:
                if intrusion_m := self._move(deputy):
                    found_m += intrusion_m
                    yield
            if not found_m:
                return
            self.count += 1
            if found_m < 0.9 * least_m or self._penalty < _MAX_SOLVE_PENALTY:
                least_m, last_gain = found_m, self.count
            self._penalty = min(self._penalty * self._strategy.growth, self._strategy.max_penalty)
            self.exhausted = self.count >= min(
                self._strategy.max_sweeps, last_gain + _PATIENCE_SWEEPS
            )
            self._jammed_m = found_m

    def meet_demand(self, deputy: int, miss_m: float) -> SolveStatus | None:
        """Remove a miss by a trim; or, if it is too large, by a solve, whose status is given."""
        if self._draft.meet_demand(deputy, _FAIR_TRIM * miss_m + 1e-3):
            return None
        answer = self._solve(deputy, self._approaches(deputy))
        if answer.thrust is not None:
            self._adopt(deputy, answer.thrust)
        return answer.status

    def refresh(self, deputy: int, miss_m: float) -> SolveStatus:
        """Meet the demand with whichever is better: the trimmed plan, or a new solve."""
        draft = self._draft
        if (status := self.meet_demand(deputy, miss_m)) is not None:
            return status
        trimmed, bar_m = draft.thrust_of(deputy), draft.merit_m(deputy, self._penalty)
        answer = self._solve(deputy, self._approaches(deputy))
        if answer.thrust is not None:
            self._adopt(deputy, answer.thrust)
            if not draft.is_deputy_clear(deputy) or draft.merit_m(deputy, self._penalty) > bar_m:
                draft.set_thrust(deputy, trimmed)
        return answer.status

    def _move(self, deputy: int) -> float:
        """Gives the intrusion that the deputy had."""
        opening = self.count < self._strategy.solving_sweeps
        stalled = self._fruitless_trims[deputy] >= _TRIMS_BEFORE_SOLVE
        steps = 0 if opening or stalled else _TRIM_STEPS
        before_m, after_m = self._draft.relax(deputy, self._penalty, steps)
        if before_m and opening:
            self._open(deputy)
        elif before_m and stalled:
            self._fruitless_trims[deputy] = 0
            self._unstick(deputy, before_m)
        elif after_m > _FRUITLESS_RATIO * before_m and self._penalty >= _SERIOUS_PENALTY:
            self._fruitless_trims[deputy] += 1
        else:
            self._fruitless_trims[deputy] = 0
        return before_m

    def _open(self, deputy: int) -> None:
        encounters, burns = self._approaches(deputy), self._likely_burns(deputy)
        # With more conflicts than the solver has cuts, its leap would only trade them for others.
        if self._near(encounters) <= self._draft.problems.solver_for(len(burns), 10**6).cuts:
            self._step_towards(deputy, self._solve(deputy, encounters, burns).thrust)
        self._draft.relax(deputy, self._penalty, _TRIM_STEPS)

    def _unstick(self, deputy: int, before_m: float) -> None:
        """Solve with the burns around the worst conflict free too, and undo it unless it helps."""
        draft, encounters = self._draft, self._approaches(deputy)
        burns = self._likely_burns(deputy, encounters["time_s"][0])
        start, bar_m = draft.thrust_of(deputy), draft.merit_m(deputy, self._penalty)
        if self._fruitless_solves[deputy] >= _SOLVES_BEFORE_SIDESTEP:
            bar_m *= _SIDESTEP_TOLERANCE
            solved = self._solve(deputy, self._sidestep(encounters), burns).thrust
            if solved is not None:
                self._adopt(deputy, solved)
        else:
            self._step_towards(deputy, self._solve(deputy, encounters, burns).thrust)
        _, after_m = draft.relax(deputy, self._penalty, _TRIM_STEPS_AFTER_SOLVE)
        if draft.merit_m(deputy, self._penalty) > bar_m:
            draft.set_thrust(deputy, start)
            after_m = before_m
        fruitless = after_m > _FRUITLESS_RATIO * before_m
        self._fruitless_solves[deputy] = (
            (self._fruitless_solves[deputy] + 1) % 3 if fruitless else 0
        )

    def _approaches(self, deputy: int) -> Encounters:
        return self._draft.close_approaches(deputy, _FAR * self._draft.aim_m)

    def _near(self, encounters: Encounters) -> int:
        return int(np.count_nonzero(encounters["distance_m"] < _NEAR * self._draft.aim_m))

    def _solve(
        self, deputy: int, encounters: Encounters, burns: NDArray[np.intp] | None = None
    ) -> Answer:
        draft, problems = self._draft, self._draft.problems
        count = problems.burns if burns is None else len(burns)
        solver = problems.solver_for(count, self._near(encounters))
        cuts = draft.cuts(deputy, encounters[: solver.cuts], min(self._penalty, _MAX_SOLVE_PENALTY))
        return problems.solve(solver, deputy, draft.demand_m[deputy], cuts, burns)

    def _likely_burns(self, deputy: int, around_s: float | None = None) -> NDArray[np.intp]:
        """The burns in use, those nearest a time if one is given, and then the next best.

        A solve's time goes with its burns, and most of a long schedule's never fire.
        """
        problems = self._draft.problems
        sizes = np.abs(self._draft.thrust_of(deputy)).sum(axis=1)
        wanted = sizes > 0.02 * sizes.max()
        if around_s is not None:
            distances_s = np.abs(problems.transfer.switch_times_s[1::2] - around_s)
            wanted[distances_s.argsort(kind="stable")[:_BURNS_AROUND_CONFLICT]] = True
        count = problems.solver_for(min(int(wanted.sum()) + 2, problems.burns), 0).burns
        return np.sort(np.lexsort((-sizes - self._burn_merit[deputy], ~wanted))[:count])

    def _adopt(self, deputy: int, thrust: Floats) -> None:
        self._draft.set_thrust(deputy, thrust)
        self._draft.meet_demand(deputy, 1.0)

    def _step_towards(self, deputy: int, solved: Floats | None) -> None:
        """The optimum is so flat that a solve can leap into fresh conflicts: try half of it too."""
        if solved is None:
            return
        draft = self._draft
        halfway = (draft.thrust_of(deputy) + solved) / 2
        self._adopt(deputy, solved)
        if draft.problems.transfer.min_acceleration_m_s2[deputy]:
            return  # half a burn may be under the minimum
        whole_m = draft.merit_m(deputy, self._penalty)
        self._adopt(deputy, halfway)
        if whole_m <= draft.merit_m(deputy, self._penalty):
            self._adopt(deputy, solved)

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
