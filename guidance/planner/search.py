"""The whole search for a plan, as a generator that yields progress after each short step."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from guidance.arrays import Floats
from guidance.limits import FINAL_ERROR_LIMIT_M
from guidance.mission import Transfer
from guidance.planner import tuning
from guidance.planner.iterate import Iterate
from guidance.planner.restarts import Restarts, safe_from_the_chief
from guidance.planner.subproblems import Answer, DeadlineError, Subproblems
from guidance.planner.sweeps import Sweeps, converge
from guidance.planner.threads import Steps, for_each
from guidance.solvers import SolveStatus
from guidance.verification import Verification, verify_thrust


class Candidate(NamedTuple):
    """Thrust with its verification. `keeps_margin` is the planner's own view."""

    thrust: Floats
    verification: Verification
    keeps_margin: bool

    @property
    def rank(self) -> tuple[bool, bool, float]:
        """Lower is better."""
        checked = self.verification
        if not checked.safe:
            depth_m = checked.passive_shortfall_m - checked.min_separation_m
            return True, checked.final_error_m > FINAL_ERROR_LIMIT_M, depth_m
        return False, not self.keeps_margin, checked.delta_v_m_s


@dataclass
class Findings:
    """What the search has come to so far."""

    best: Candidate | None = None
    # Each deputy's least delta-v on its timetable, once all are known.
    lower_bounds_m_s: list[float] | None = None
    # Deputies whose target could not be met, with the solver's last word on each.
    failed: dict[int, SolveStatus] = field(default_factory=dict)
    timed_out: bool = False


def search_for_plan(
    problems: Subproblems, search: tuning.Search = tuning.FULL_SEARCH, given: Floats | None = None
) -> Generator[str, None, Findings]:
    """`given` holds the thrust of any deputies that are not to be steered."""
    findings = Findings()
    try:
        plain = yield from _solve_without_keep_out(problems, given, findings)
        if not findings.failed:
            for line in _Searcher(problems, search, plain, findings).steps():
                problems.effort.check_deadline()
                yield line
    except DeadlineError:
        findings.timed_out = True
    return findings


def _solve_without_keep_out(
    problems: Subproblems, given: Floats | None, findings: Findings
) -> Generator[str, None, list[Answer]]:
    transfer = problems.transfer
    steered = range(len(transfer.names)) if given is None else transfer.steered

    def solve(deputy: int) -> Steps[Answer]:
        if given is not None and deputy not in steered:
            return Answer(SolveStatus.OPTIMAL, given[deputy], 0.0, np.zeros(problems.burns))
        answer = problems.lower_bound(deputy)
        yield "finding the lower bound"
        if answer.thrust is not None and (problems.directions or transfer.has_minimum[deputy]):
            answer = problems.solve_alone(deputy)
            yield "solving without the keep-out"
        return answer

    answers = yield from for_each(range(len(transfer.names)), solve, problems.effort.threads)
    for deputy in steered:
        if answers[deputy].thrust is None:
            findings.failed[deputy] = answers[deputy].status
        elif not problems.is_movable(deputy):
            findings.failed[deputy] = SolveStatus.INFEASIBLE
    if not findings.failed:
        findings.lower_bounds_m_s = [problems.lower_bound(deputy).cost_m_s for deputy in steered]
    return answers


class _Searcher:
    """Spends effort only while there is no safe plan, or it costs far more than the plain ones."""

    def __init__(
        self, problems: Subproblems, search: tuning.Search, plain: list[Answer], findings: Findings
    ) -> None:
        self._problems, self._search, self._plain = problems, search, plain
        self._findings, transfer = findings, problems.transfer
        least_m_s = float(transfer.delta_v_m_s(_thrust_of(plain)).sum())
        self._good_m_s = least_m_s * (1 + _usual_gap(transfer))
        self._fair_excess_m_s = (self._good_m_s - least_m_s) / len(plain)
        self._merit = np.array([answer.merit for answer in plain])
        # Nobody was in the way, so no other start would do better.
        self._is_unhindered = False

    def steps(self) -> Iterator[str]:
        search = self._search
        if self._problems.transfer.passive is None or not search.rounds:
            yield from self._try_strategies(search.strategies)
            yield from self._restart()
            return
        yield from self._start_passively_safe()
        yield from self._restart()
        if self._findings.best is None or not self._findings.best.verification.safe:
            yield from self._try_strategies(search.strategies_for_cost)

    def _is_done(self, *, may_save: bool) -> bool:
        best = self._findings.best
        if best is None or not (best.verification.safe and best.keeps_margin):
            return bool(self._findings.failed)
        return best.verification.delta_v_m_s <= self._good_m_s or not may_save

    def _try_strategies(self, count: int) -> Iterator[str]:
        problems = self._problems
        for attempt, strategy in enumerate(tuning.STRATEGIES[:count], 1):
            starts = self._plain
            if strategy.timing:
                start = partial(self._timed_start, strategy.timing)
                starts = yield from for_each(range(len(starts)), start, problems.effort.threads)
            iterate = Iterate(problems, _thrust_of(starts))
            merit = np.array([answer.merit for answer in starts])
            sweeps = Sweeps(iterate, _for_crowd(strategy, len(starts)), merit)
            for _ in converge(iterate, sweeps, self._findings.failed):
                yield f"clearing the keep-out: attempt {attempt}, sweep {sweeps.count + 1}"
            yield from self._offer(iterate)
            if attempt == 1 and sweeps.count == 0:
                self._is_unhindered = True
                return
            if self._is_done(may_save=attempt < self._search.strategies_for_cost):
                return

    def _timed_start(self, timing: tuning.Timing, deputy: int) -> Steps[Answer]:
        if deputy not in self._problems.transfer.steered:
            return self._plain[deputy]
        answer = self._problems.solve_alone(deputy, timing)
        yield "solving for another start"
        return self._plain[deputy] if answer.thrust is None else answer

    def _start_passively_safe(self) -> Iterator[str]:
        problems, thrust = self._problems, _thrust_of(self._plain)
        steered = problems.transfer.steered

        def alone(deputy: int) -> Steps[Floats]:
            return safe_from_the_chief(problems, deputy, self._plain[deputy], self._fair_excess_m_s)

        thrust[steered] = yield from for_each(steered, alone, problems.effort.threads)
        iterate = Iterate(problems, thrust)
        sweeps = Sweeps(iterate, tuning.REJOIN_STRATEGY, self._merit)
        for _ in converge(iterate, sweeps, self._findings.failed):
            yield f"clearing the keep-out: sweep {sweeps.count + 1}"
        yield from self._offer(iterate)

    def _restart(self) -> Iterator[str]:
        restarts: Restarts | None = None
        fruitless = 0
        for number in range(0 if self._is_unhindered else self._search.rounds):
            before = self._findings.best
            if before is None or self._is_done(may_save=number < self._search.rounds_for_cost):
                return
            if restarts is None:
                restarts = Restarts(self._problems, self._plain, before.thrust)
            for _ in restarts.round(self._fair_excess_m_s):
                yield f"trying other sides: round {number + 1}"
            best = yield from self._offer(restarts.iterate)
            saving = 1 - best.verification.delta_v_m_s / max(
                before.verification.delta_v_m_s, 1e-300
            )
            is_fruitful = (
                saving > tuning.FRUITFUL_SAVING if before.verification.safe else best is not before
            )
            fruitless = 0 if is_fruitful else fruitless + 1
            if fruitless == tuning.FRUITLESS_ROUNDS:
                return

    def _offer(self, iterate: Iterate) -> Generator[str, None, Candidate]:
        """Gives the best so far. Only what could beat it is verified.

        The planner's picture of a drift is a little off, most of all in a large formation. If the
        verifier finds a pass that it missed, the margin is widened by that much.
        """
        transfer, best = self._problems.transfer, self._findings.best
        for widening in range(tuning.PASSIVE_WIDENINGS + 1):
            thrust, is_clear = iterate.thrust(), iterate.is_clear()
            hoped = False, not is_clear, float(transfer.delta_v_m_s(thrust).sum())
            if best is not None and hoped >= best.rank:
                break
            candidate = Candidate(thrust, verify_thrust(transfer, thrust), is_clear)
            best = candidate if best is None or candidate.rank < best.rank else best
            self._findings.best, shortfall_m = best, candidate.verification.passive_shortfall_m
            if not (is_clear and shortfall_m) or widening == tuning.PASSIVE_WIDENINGS:
                break
            iterate.widen_passive_margin(shortfall_m)
            sweeps = Sweeps(iterate, tuning.REJOIN_STRATEGY, self._merit)
            for _ in converge(iterate, sweeps, {}):
                yield "widening the passive margin"
        assert best is not None
        return best


def _thrust_of(answers: list[Answer]) -> Floats:
    return np.array([answer.thrust for answer in answers])


def _for_crowd(strategy: tuning.Strategy, deputies: int) -> tuning.Strategy:
    raised = strategy.first_penalty * (deputies / tuning.CROWD_DEPUTIES) ** tuning.CROWD_POWER
    penalty = max(strategy.first_penalty, min(raised, tuning.MAX_CROWD_PENALTY))
    return replace(strategy, first_penalty=penalty)


def _usual_gap(transfer: Transfer) -> float:
    """What the keep-out tends to add to the cost. More deputies and orbits mean more passes."""
    orbits = transfer.switch_times_s[-1] / transfer.model.orbit_s
    return (
        tuning.USUAL_GAP
        + tuning.USUAL_GAP_PER_DEPUTY * len(transfer.names)
        + tuning.USUAL_GAP_PER_ORBIT * max(orbits - tuning.ORBITS_WITHOUT_GAP, 0)
        + tuning.USUAL_PASSIVE_GAP * (transfer.passive is not None)
    )
