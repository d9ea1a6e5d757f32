"""Clears the keep-out by sweeping over the deputies in conflict, the others held fixed.

A solve chooses which burns fire, and can leap far. Refinements then take many small, cheap steps.
"""

import math
from collections.abc import Iterator

import numpy as np

from guidance.arrays import Floats
from guidance.planner import tuning
from guidance.planner.iterate import Approaches, Iterate
from guidance.planner.subproblems import Answer, Burns
from guidance.planner.tuning import Strategy
from guidance.solvers import SolveStatus


class Sweeps:
    """With `only`, those deputies alone are moved."""

    def __init__(
        self,
        iterate: Iterate,
        strategy: Strategy,
        burn_merit: Floats,
        only: list[int] | None = None,
    ) -> None:
        self._iterate = iterate
        self._deputies = only or iterate.deputies
        self._strategy = strategy
        self._burn_merit = burn_merit
        self._penalty = strategy.first_penalty
        self._fruitless_refinements = dict.fromkeys(iterate.deputies, 0)
        self._fruitless_solves = dict.fromkeys(iterate.deputies, 0)
        self._sidesteps = 0
        self._stalled_m = 0.0
        self.count = 0
        self.exhausted = False

    def clear_conflicts(self) -> Iterator[None]:
        """Sweep until all are clear or progress ends, yielding after each deputy's move."""
        deputies = self._deputies
        order = deputies[::-1] if self._strategy.reverse_order else deputies
        least_m, last_gain = math.inf, self.count
        if self.exhausted and self.count < self._strategy.max_sweeps:
            self.exhausted = (
                self._iterate.intrusion_m() <= tuning.FRESH_INTRUSION_RATIO * self._stalled_m
            )
        while not self.exhausted:
            found_m = 0.0
            for deputy in order:
                if intrusion_m := self._move(deputy):
                    found_m += intrusion_m
                    yield
            if not found_m:
                return
            self.count += 1
            if (
                found_m < tuning.PROGRESS_RATIO * least_m
                or self._penalty < tuning.MAX_SOLVE_PENALTY
            ):
                least_m, last_gain = found_m, self.count
            self._penalty = min(self._penalty * self._strategy.growth, self._strategy.max_penalty)
            self.exhausted = self.count >= min(
                self._strategy.max_sweeps, last_gain + tuning.PATIENCE_SWEEPS
            )
            self._stalled_m = found_m

    def meet_demand(self, deputy: int, miss_m: float) -> SolveStatus | None:
        """Remove a miss by a refinement; or, if it is large, by a solve, whose status is given."""
        if self._iterate.meet_demand(deputy, tuning.FAIR_REFINEMENT * miss_m + 1e-3):
            return None
        answer = self._solve(deputy, self._approaches(deputy))
        if answer.thrust is not None:
            self._adopt(deputy, answer.thrust)
        return answer.status

    def refresh(self, deputy: int, miss_m: float) -> SolveStatus:
        """Meet the demand with whichever is better: the refined plan, or a new solve."""
        iterate = self._iterate
        if (status := self.meet_demand(deputy, miss_m)) is not None:
            return status
        refined, bar_m = iterate.thrust_of(deputy), iterate.merit_m(deputy, self._penalty)
        answer = self._solve(deputy, self._approaches(deputy))
        if answer.thrust is not None:
            self._adopt(deputy, answer.thrust)
            if (
                not iterate.is_deputy_clear(deputy)
                or iterate.merit_m(deputy, self._penalty) > bar_m
            ):
                iterate.set_thrust(deputy, refined)
        return SolveStatus.OPTIMAL  # the refinement stands, whatever became of the solve

    def _move(self, deputy: int) -> float:
        """Gives the intrusion that the deputy had."""
        strategy = self._strategy
        may_solve = not strategy.is_thrifty or self._iterate.problems.has_quick_solves
        opening = may_solve and self.count < strategy.solving_sweeps
        stalled = self._fruitless_refinements[deputy] >= tuning.REFINEMENTS_BEFORE_SOLVE
        steps = 0 if opening or stalled else tuning.REFINEMENT_STEPS
        before_m, after_m = self._iterate.relax(deputy, self._penalty, steps)
        if before_m and opening:
            self._open(deputy)
        elif before_m and stalled:
            self._fruitless_refinements[deputy] = 0
            self._unstick(deputy, before_m)
        elif (
            after_m > tuning.FRUITLESS_RATIO * before_m and self._penalty >= tuning.SERIOUS_PENALTY
        ):
            self._fruitless_refinements[deputy] += 1
        else:
            self._fruitless_refinements[deputy] = 0
        return before_m

    def _open(self, deputy: int) -> None:
        approaches, burns = self._approaches(deputy), self._likely_burns(deputy)
        # With more conflicts than the solver has cuts, its leap would only trade them for others.
        if approaches.near <= self._iterate.problems.solver_for(len(burns), 10**6).cuts:
            self._step_towards(deputy, self._solve(deputy, approaches, burns).thrust)
        self._iterate.relax(deputy, self._penalty, tuning.REFINEMENT_STEPS)

    def _unstick(self, deputy: int, before_m: float) -> None:
        """Solve with the burns around the worst conflict free too, and undo it unless it helps."""
        iterate, approaches = self._iterate, self._approaches(deputy)
        burns = self._likely_burns(deputy, approaches.encounters["time_s"][0])
        start, bar_m = iterate.thrust_of(deputy), iterate.merit_m(deputy, self._penalty)
        if self._fruitless_solves[deputy] >= tuning.SOLVES_BEFORE_SIDESTEP:
            bar_m *= tuning.SIDESTEP_TOLERANCE
            solved = self._solve(deputy, self._sidestep(approaches), burns).thrust
            if solved is not None:
                self._adopt(deputy, solved)
        else:
            self._step_towards(deputy, self._solve(deputy, approaches, burns).thrust)
        _, after_m = iterate.relax(deputy, self._penalty, tuning.REFINEMENT_STEPS_AFTER_SOLVE)
        if iterate.merit_m(deputy, self._penalty) > bar_m:
            iterate.set_thrust(deputy, start)
            after_m = before_m
        fruitless = after_m > tuning.FRUITLESS_RATIO * before_m
        self._fruitless_solves[deputy] = (
            (self._fruitless_solves[deputy] + 1) % 3 if fruitless else 0
        )

    def _approaches(self, deputy: int) -> Approaches:
        return self._iterate.close_approaches(deputy, tuning.FAR)

    def _solve(self, deputy: int, approaches: Approaches, burns: Burns = None) -> Answer:
        iterate, problems = self._iterate, self._iterate.problems
        solver = problems.solver_for(
            problems.burns if burns is None else len(burns), approaches.near
        )
        penalty = min(self._penalty, tuning.MAX_SOLVE_PENALTY)
        cuts = iterate.cuts(deputy, approaches.encounters[: solver.cuts], penalty)
        return problems.solve(solver, deputy, iterate.demand_m[deputy], cuts, burns)

    def _likely_burns(self, deputy: int, around_s: float | None = None) -> list[int]:
        """The burns in use, those nearest a time if one is given, and then the next best.

        A solve's time goes with its burns, and most of a long schedule's never fire.
        """
        problems = self._iterate.problems
        ranked, wanted = self._iterate.ranked_burns(deputy, self._burn_merit[deputy], around_s)
        return sorted(ranked[: problems.solver_for(min(wanted + 2, problems.burns), 0).burns])

    def _adopt(self, deputy: int, thrust: Floats) -> None:
        self._iterate.set_thrust(deputy, thrust)
        self._iterate.meet_demand(deputy, 1.0)

    def _step_towards(self, deputy: int, solved: Floats | None) -> None:
        """The optimum is so flat that a solve can leap into fresh conflicts: try half of it too."""
        if solved is None:
            return
        iterate = self._iterate
        halfway = (iterate.thrust_of(deputy) + solved) / 2
        self._adopt(deputy, solved)
        if iterate.problems.transfer.has_minimum[deputy]:
            return  # half a burn may be under the minimum
        whole_m = iterate.merit_m(deputy, self._penalty)
        self._adopt(deputy, halfway)
        if whole_m <= iterate.merit_m(deputy, self._penalty):
            self._adopt(deputy, solved)

    def _sidestep(self, approaches: Approaches) -> Approaches:
        """Pass the worst conflict on another side.

        Lines of sight just before and after a slow pass can contradict each other, or hold a
        deputy back from a pass that it has to make. Within an orbit of the worst, that pair's
        cuts give way to a single one across the track.
        """
        (encounters, near), orbit_s = approaches, self._iterate.problems.transfer.model.orbit_s
        worst = encounters[:1].copy()
        same_pass = (encounters["other"] == worst["other"]) & (
            np.abs(encounters["time_s"] - worst["time_s"]) < 1.1 * orbit_s
        )
        self._sidesteps += 1
        angle_rad = self._sidesteps * tuning.SIDESTEP_TURN_RAD
        worst["direction"] = (math.cos(angle_rad), 0.0, math.sin(angle_rad))
        kept = np.concatenate([worst, encounters[~same_pass]])
        return Approaches(kept, near + 1 - int(same_pass[:near].sum()))


def converge(iterate: Iterate, sweeps: Sweeps, failed: dict[int, SolveStatus]) -> Iterator[None]:
    """Alternate nonlinear flights with linear corrections until a flight needs none.

    `failed` gets the deputies whose target could not be met, with the solver's last word on each.
    """
    for flight in range(tuning.MAX_FLIGHTS):
        miss_m = np.abs(iterate.fly())
        if miss_m.max() <= tuning.MISS_GOAL_M and (sweeps.exhausted or iterate.is_clear()):
            return
        if not miss_m.max() < tuning.DIVERGED_M:
            return  # the correction diverges; the verifier will say so
        yield
        failed.clear()
        for deputy in iterate.deputies:
            if (status := sweeps.meet_demand(deputy, miss_m[deputy].sum())) is not None:
                yield
                if status > SolveStatus.INACCURATE:
                    failed[deputy] = status
        if failed and flight:
            return
        yield from sweeps.clear_conflicts()
