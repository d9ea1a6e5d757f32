"""The whole search for a plan, as a generator that yields progress after each short step."""

from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from guidance.arrays import Floats
from guidance.limits import FINAL_ERROR_LIMIT_M
from guidance.mission import Transfer
from guidance.planner import tuning
from guidance.planner.iterate import Iterate
from guidance.planner.subproblems import Answer, DeadlineError, Subproblems
from guidance.planner.sweeps import Sweeps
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
    problems: Subproblems, strategies: Sequence[tuning.Strategy] = tuning.STRATEGIES
) -> Generator[str, None, Findings]:
    findings = Findings()
    try:
        answers = yield from _solve_without_keep_out(problems, findings)
        if not findings.failed:
            yield from _try_strategies(problems, strategies, answers, findings)
    except DeadlineError:
        findings.timed_out = True
    return findings


def _solve_without_keep_out(
    problems: Subproblems, findings: Findings
) -> Generator[str, None, list[Answer]]:
    answers, bounds_m_s = [], []
    for deputy, demand_m in enumerate(problems.linear_demand_m):
        answer = problems.lower_bound(deputy)
        bounds_m_s.append(answer.cost_m_s)
        yield "finding the lower bound"
        is_restricted = problems.directions or problems.transfer.has_minimum[deputy]
        if is_restricted and answer.thrust is not None:
            answer = problems.solve(problems.solver_for(problems.burns, 0), deputy, demand_m)
            yield "solving without the keep-out"
        if answer.thrust is None:
            findings.failed[deputy] = answer.status
        elif problems.models[deputy].terminal.immovable_m(demand_m) > FINAL_ERROR_LIMIT_M:
            findings.failed[deputy] = SolveStatus.INFEASIBLE
        answers.append(answer)
    if not findings.failed:
        findings.lower_bounds_m_s = bounds_m_s
    return answers


def _try_strategies(
    problems: Subproblems,
    strategies: Sequence[tuning.Strategy],
    answers: list[Answer],
    findings: Findings,
) -> Iterator[str]:
    start = np.array([answer.thrust for answer in answers])
    good_m_s = problems.transfer.delta_v_m_s(start).sum() * (1 + _usual_gap(problems.transfer))
    for attempt, strategy in enumerate(strategies, 1):
        starts = answers
        if strategy.front_loading:
            starts = yield from _front_loaded_starts(problems, strategy.front_loading, answers)
        iterate = Iterate(problems, np.array([answer.thrust for answer in starts]))
        sweeps = Sweeps(iterate, strategy, np.array([answer.merit for answer in starts]))
        for _ in converge(iterate, sweeps, findings):
            problems.effort.check_deadline()
            yield f"clearing the keep-out: attempt {attempt}, sweep {sweeps.count + 1}"
        thrust = iterate.thrust()
        candidate = Candidate(thrust, verify_thrust(problems.transfer, thrust), iterate.is_clear())
        if findings.best is None or candidate.rank < findings.best.rank:
            findings.best = candidate
        best = findings.best
        if sweeps.count == 0 or findings.failed:
            return  # no other strategy would do anything different
        cheap_enough = (
            best.verification.delta_v_m_s <= good_m_s or attempt >= tuning.STRATEGIES_FOR_COST
        )
        if best.verification.safe and best.keeps_margin and cheap_enough:
            return


def _usual_gap(transfer: Transfer) -> float:
    """What the keep-out tends to add to the cost. More deputies and orbits mean more passes."""
    orbits = transfer.switch_times_s[-1] / transfer.model.orbit_s
    return (
        tuning.USUAL_GAP
        + tuning.USUAL_GAP_PER_DEPUTY * len(transfer.names)
        + tuning.USUAL_GAP_PER_ORBIT * max(orbits - tuning.ORBITS_WITHOUT_GAP, 0)
    )


def _front_loaded_starts(
    problems: Subproblems, front_loading: float, plain: list[Answer]
) -> Generator[str, None, list[Answer]]:
    solver, starts = problems.solver_for(problems.burns, 0), []
    for deputy, demand_m in enumerate(problems.linear_demand_m):
        answer = problems.solve(solver, deputy, demand_m, front_loading=front_loading)
        starts.append(plain[deputy] if answer.thrust is None else answer)
        yield "solving for another start"
    return starts


def converge(iterate: Iterate, sweeps: Sweeps, findings: Findings) -> Iterator[None]:
    """Alternate nonlinear flights with linear corrections until a flight needs none."""
    for flight in range(tuning.MAX_FLIGHTS):
        miss_m = np.abs(iterate.fly())
        if miss_m.max() <= tuning.MISS_GOAL_M and (sweeps.exhausted or iterate.is_clear()):
            return
        if not miss_m.max() < tuning.DIVERGED_M:
            return  # the correction diverges; the verifier will say so
        yield
        findings.failed.clear()
        for deputy in iterate.deputies:
            if (status := sweeps.meet_demand(deputy, miss_m[deputy].sum())) is not None:
                yield
                if status > SolveStatus.INACCURATE:
                    findings.failed[deputy] = status
        if findings.failed and flight:
            return
        yield from sweeps.clear_conflicts()
