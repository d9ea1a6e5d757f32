"""One replan, as an anytime job: it can be stopped after any step, and what it has is kept."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from guidance.arrays import Floats
from guidance.mission import Transfer
from guidance.onboard.messages import Mode
from guidance.onboard.replanning.alarms import dead_passes
from guidance.onboard.replanning.attempts import Attempts, ways_out
from guidance.onboard.replanning.contingency import plan_contingency
from guidance.onboard.replanning.decisions import Decision, choose, is_enough, verified, will_do
from guidance.onboard.replanning.outlook import Outlook
from guidance.onboard.replanning.probes import safe_probes
from guidance.onboard.replanning.reserve import released_levels, thrust_shares, within_prudence
from guidance.onboard.settings import TaskSettings
from guidance.planner import DeadlineError, Effort, Subproblems
from guidance.solvers import SolverSet


class Means(NamedTuple):
    """What every replan of a mission works with."""

    nominal: Transfer
    settings: TaskSettings
    solvers: SolverSet
    directions: int


class ReplanJob:
    """Planning ends at the effort's deadline. What follows it needs no solver, and is short."""

    def __init__(
        self,
        means: Means,
        outlook: Outlook,
        effort: Effort,
        *,
        flown: Floats,
        to_target: Floats,
        reserve_levels: Floats,
        suspects: list[int],
    ) -> None:
        self._means, self._suspects = means, suspects
        self._flown, self._to_target = outlook.fitted(flown), outlook.fitted(to_target)
        self._attempts = Attempts(outlook, self._pose, self._to_target)
        self._fallbacks: list[Decision] = []
        self._contingency: Decision | None = None
        self.outlook, self.effort, self.reserve_levels = outlook, effort, reserve_levels
        self.probes = np.zeros((len(flown), 3))
        self.has_planned = False
        self.dead_passes: dict[int, float] | None = None

    def best(self) -> Decision | None:
        """Of what has been verified so far. It flies nothing, so it may be called at any time."""
        return self._contingency or choose(self.outlook, self._attempts.found + self._fallbacks)

    def to_target(self) -> Floats:
        """Where the next replan should start, whatever is flown in the meantime."""
        best = self.best()
        if best is not None and best.is_new and best.mode is not Mode.SEPARATE:
            return best.thrust
        if (unfinished := self._attempts.unfinished_thrust()) is not None:
            return unfinished
        heading = (d.thrust for d in self._attempts.found if d.mode is not Mode.SEPARATE)
        return next(heading, self._to_target)

    def steps(self) -> Iterator[str]:
        try:
            for line in self._planning():
                yield line
                self.effort.check_deadline()
            self.has_planned = True
        except DeadlineError:
            pass
        for mode, thrust, is_new in self._without_solver():
            self._fallbacks.append(verified(self.outlook, mode, thrust, is_new=is_new))
            yield "verifying a fallback"
        if (best := self.best()) is not None:
            nominal, settings, *_ = self._means
            self.probes = yield from safe_probes(self.outlook, nominal, settings, best.thrust)
        self.dead_passes = yield from dead_passes(self.outlook.transfer)

    def _pose(self, transfer: Transfer) -> Subproblems:
        return Subproblems(transfer, self._means.solvers, self._means.directions, self.effort)

    def _planning(self) -> Iterator[str]:
        outlook, (_, settings, solvers, _) = self.outlook, self._means
        if outlook.meets_targets:
            self.reserve_levels = yield from released_levels(
                outlook.transfer,
                settings,
                solvers,
                self.effort,
                self.reserve_levels,
                self._to_target,
            )
        shares = np.ones(self._flown.shape[:2])
        if burns := outlook.burns_left:
            shares[:, :burns] = thrust_shares(settings, self.reserve_levels, burns)
        reserving = replace(outlook.transfer, thrust_shares=shares)
        reserving = yield from within_prudence(
            reserving, outlook.prudent_shares, solvers, self.effort, self._to_target
        )
        outlook = replace(outlook, transfer=reserving)
        self._attempts = Attempts(outlook, self._pose, reserving.within_limits(self._to_target))
        yield from self._attempts.steps()
        if self._suspects and (best := self.best()) is not None and will_do(outlook, best):
            self._contingency = yield from plan_contingency(
                outlook, self._pose, self._suspects, best.thrust
            )

    def _without_solver(self) -> Iterator[tuple[Mode, Floats, bool]]:
        """Each with whether it is new, for as long as nothing good enough is in hand."""
        for option in self._plans_in_hand():
            if (best := self.best()) is not None and is_enough(self.outlook, best):
                return
            yield option
        for thrust in ways_out(self.outlook.transfer, self._to_target):
            # Coasting, which comes first, is the only one that passive safety is worth.
            suffices = will_do if thrust.any() else is_enough
            if (best := self.best()) is not None and suffices(self.outlook, best):
                return
            yield Mode.SEPARATE, thrust, False

    def _plans_in_hand(self) -> Iterator[tuple[Mode, Floats, bool]]:
        if (unfinished := self._attempts.unfinished_thrust()) is not None:
            yield self.outlook.mode, unfinished, True
        yield Mode.LAST_PLAN, self._to_target, False
        if not np.array_equal(self._flown, self._to_target):
            yield Mode.SEPARATE, self._flown, False
