"""`guidance.plan`: from a scenario to a verified plan."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from guidance import field_checks as check
from guidance.arrays import Floats
from guidance.errors import ScenarioError
from guidance.limits import DEFAULT_DIRECTIONS, MAX_DIRECTIONS, MAX_THREADS, MIN_DIRECTIONS
from guidance.mission import (
    Plan,
    Scenario,
    SolverReport,
    Status,
    Transfer,
    plannable_transfer,
)
from guidance.planner import tuning
from guidance.planner.assembly import assemble_plan
from guidance.planner.assignment import cheapest_assignment
from guidance.planner.diagnosis import costly_minimums, diagnose, drag_excess
from guidance.planner.primer import Primer
from guidance.planner.search import Findings, search_for_plan
from guidance.planner.subproblems import DeadlineError, Effort, Subproblems
from guidance.planner.threads import run_to_end
from guidance.planner.timetables import Timetabled, bound_on_any_firings_m_s, with_timetables
from guidance.solvers import SolverSet, chosen_solvers, most_burns
from guidance.verification import verify_thrust


def plan(
    scenario: Scenario,
    *,
    formulation: str = "socp",
    directions: int = DEFAULT_DIRECTIONS,
    assign: bool = False,
    solvers: SolverSet | None = None,
    time_limit_s: float | None = None,
    progress: Callable[[str], None] | None = None,
    backend: str | None = None,
    threads: int = 1,
) -> Plan:
    """Plan the reconfiguration and verify it. Check `status` before using the result.

    `formulation` is "socp", or "lp" with a polygon of `directions` sides. `solvers` defaults to
    those in the wheel for the `backend`: "generated", unless it is "structured". `progress` gets a
    line of text after each step. Without a time limit, a scenario always gives the same plan.

    With more `threads`, what each deputy needs alone is worked out side by side. The plan is the
    same. Threads take turns at a generated solver, so they gain the most with "structured".

    With `assign`, the deputies may swap targets if that is cheaper; the plan's scenario has the
    targets as they were taken.

    Raises `ScenarioError` for a scenario that no plan could make safe, and
    `SolverUnavailableError` if no solver in `solvers` is large enough.
    """
    started_s = time.monotonic()
    sides = polygon_sides(formulation, directions)
    limit_s = math.inf if time_limit_s is None else check.non_negative("time_limit_s", time_limit_s)
    solvers = chosen_solvers(solvers, backend)
    effort = Effort(started_s + limit_s, threads=check.whole("threads", threads, 1, MAX_THREADS))

    def plan_as_given(given: Scenario) -> Plan:
        return _plan(given, solvers, sides, effort, progress)

    best = plan_as_given(scenario)
    if assign and (swapped := _reassigned(scenario, solvers, effort, progress)) != scenario:
        other = plan_as_given(swapped)
        is_cheaper = best.status is not Status.SAFE or other.delta_v_m_s < best.delta_v_m_s
        if other.status is Status.SAFE and is_cheaper:
            best = replace(other, notes=(*other.notes, _swap_note(scenario, swapped, best)))
    report = replace(best.solver, solves=effort.solves, wall_s=time.monotonic() - started_s)
    return replace(best, solver=report)


def _reassigned(
    scenario: Scenario, solvers: SolverSet, effort: Effort, progress: Callable[[str], None] | None
) -> Scenario:
    try:
        problems, _ = _timetabled(plannable_transfer(scenario), solvers, 0, effort, progress)
        order = run_to_end(cheapest_assignment(problems), progress)
    except DeadlineError:
        return scenario
    deputies = [
        replace(deputy, target_roe_m=scenario.deputies[source].target_roe_m)
        for deputy, source in zip(scenario.deputies, order, strict=True)
    ]
    try:
        plannable_transfer(swapped := replace(scenario, deputies=deputies))
    except ScenarioError:
        # With its own drag, a deputy may not be passively safe at another's target.
        return scenario
    return swapped


def _swap_note(given: Scenario, swapped: Scenario, unswapped: Plan) -> str:
    owners = {deputy.target_roe_m: deputy.name for deputy in given.deputies}
    swaps = [(d.name, owners[d.target_roe_m]) for d in swapped.deputies]
    taken = ", ".join(f"{taker} takes {owner}'s" for taker, owner in swaps if taker != owner)
    is_safe = unswapped.status is Status.SAFE
    otherwise = f"costs {unswapped.delta_v_m_s:.4f} m/s" if is_safe else f"is {unswapped.status}"
    return f"targets were assigned: {taken}. The given order {otherwise}"


def _plan(
    scenario: Scenario,
    solvers: SolverSet,
    sides: int,
    effort: Effort,
    progress: Callable[[str], None] | None,
) -> Plan:
    transfer, formulation = plannable_transfer(scenario), "lp" if sides else "socp"
    primers: dict[int, Primer] = {}
    try:
        subproblems, primers = _timetabled(transfer, solvers, sides, effort, progress)
        transfer = subproblems.transfer
        findings = run_to_end(search_for_plan(subproblems), progress)
    except DeadlineError:
        findings = Findings(timed_out=True)

    notes = []
    if findings.best is None:
        thrust = np.zeros((len(transfer.names), transfer.burns, 3))
        verification = verify_thrust(transfer, thrust)
    else:
        thrust, verification, keeps_margin = findings.best
        if verification.safe and not keeps_margin:
            notes.append("the keep-out holds, but no plan was found that keeps half of the margin")
        if verification.safe and findings.timed_out:
            notes.append("the time limit cut short the search for a cheaper plan")
    bounds_m_s = findings.lower_bounds_m_s
    if bounds_m_s is not None:
        if verification.safe and verification.delta_v_m_s < tuning.UNDERCUT * sum(bounds_m_s):
            bounds_m_s = _bounds_as_flown_m_s(subproblems, thrust, bounds_m_s)
        for deputy, primer in primers.items():
            bounds_m_s[deputy] = bound_on_any_firings_m_s(transfer, thrust, deputy, primer)
        notes += costly_minimums(transfer, thrust, bounds_m_s) if verification.safe else []
    excesses = (drag_excess(transfer, deputy) for deputy in range(len(transfer.names)))
    if verification.safe:
        notes += [f"{words}, so it cannot stay at its target" for words in excesses if words]
    status, problems = diagnose(transfer, formulation, findings, verification)
    report = SolverReport(
        backend=solvers.backend,
        formulation=formulation,
        directions=sides or None,
        solves=effort.solves,
        wall_s=0.0,
    )
    return assemble_plan(
        scenario,
        transfer,
        thrust,
        verification,
        report,
        status=status,
        lower_bound_m_s=None if bounds_m_s is None else sum(bounds_m_s),
        problems=problems,
        notes=tuple(notes),
    )


def _bounds_as_flown_m_s(
    problems: Subproblems, thrust: Floats, bounds_m_s: list[float]
) -> list[float]:
    """In a wide formation, the true motion may ask less of the thrust than the linear model did."""
    try:
        as_flown = [problems.lower_bound(*each) for each in enumerate(problems.effect_m(thrust))]
    except DeadlineError:
        return bounds_m_s
    return np.fmin(bounds_m_s, [answer.cost_m_s for answer in as_flown]).tolist()


def _timetabled(
    transfer: Transfer,
    solvers: SolverSet,
    sides: int,
    effort: Effort,
    progress: Callable[[str], None] | None,
) -> Timetabled:
    pose = partial(Subproblems, solvers=solvers, directions=sides, effort=effort)
    return run_to_end(with_timetables(transfer, pose, most_burns(solvers, sides)), progress)


def polygon_sides(formulation: str, directions: int) -> int:
    """The solvers' `directions` for a formulation: 0 for the SOCP."""
    check.one_of("formulation", formulation, ("socp", "lp"))
    sides = check.whole("directions", directions, MIN_DIRECTIONS, MAX_DIRECTIONS)
    return sides if formulation == "lp" else 0
