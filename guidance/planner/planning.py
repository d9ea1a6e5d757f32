"""`guidance.plan`: from a scenario to a verified plan."""

import math
import time
from collections.abc import Callable, Generator
from dataclasses import replace
from typing import TypeVar

import numpy as np

from guidance import field_checks as check
from guidance.arrays import Floats
from guidance.limits import DEFAULT_DIRECTIONS, MAX_DIRECTIONS, MIN_DIRECTIONS
from guidance.mission import (
    DeputyPlan,
    Plan,
    Scenario,
    SolverReport,
    Status,
    Transfer,
    plannable_transfer,
)
from guidance.planner.assignment import cheapest_assignment
from guidance.planner.diagnosis import diagnose, drag_excess
from guidance.planner.search import search_for_plan
from guidance.planner.subproblems import DeadlineError, Effort, Subproblems
from guidance.solvers import SolverSet, shipped_solvers
from guidance.verification import Verification, verify_thrust

Result = TypeVar("Result")


def plan(
    scenario: Scenario,
    *,
    formulation: str = "socp",
    directions: int = DEFAULT_DIRECTIONS,
    assign: bool = False,
    solvers: SolverSet | None = None,
    time_limit_s: float | None = None,
    progress: Callable[[str], None] | None = None,
) -> Plan:
    """Plan the reconfiguration and verify it. Check `status` before using the result.

    `formulation` is "socp", or "lp" with a polygon of `directions` sides. `solvers` defaults to
    those in the wheel. `progress` gets a line of text after each step. Without a time limit,
    the same scenario always gives the same plan.

    With `assign`, the deputies may swap targets if that is cheaper; the plan's scenario has the
    targets as they were taken.

    Raises `ScenarioError` for a scenario that no plan could make safe, and
    `SolverUnavailableError` if no solver in `solvers` is large enough.
    """
    started_s = time.monotonic()
    sides = polygon_sides(formulation, directions)
    limit_s = math.inf if time_limit_s is None else check.non_negative("time_limit_s", time_limit_s)
    solvers = solvers or shipped_solvers()
    effort = Effort(deadline_s=started_s + limit_s)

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
    problems = Subproblems(plannable_transfer(scenario), solvers, 0, effort)
    try:
        order = run_to_end(cheapest_assignment(problems), progress)
    except DeadlineError:
        return scenario
    deputies = [
        replace(deputy, target_roe_m=scenario.deputies[source].target_roe_m)
        for deputy, source in zip(scenario.deputies, order, strict=True)
    ]
    return replace(scenario, deputies=deputies)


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
    findings = run_to_end(search_for_plan(Subproblems(transfer, solvers, sides, effort)), progress)

    notes = []
    if findings.best is None:
        thrust = np.zeros((len(transfer.names), len(transfer.burn_durations_s), 3))
        verification = verify_thrust(transfer, thrust)
    else:
        thrust, verification, keeps_margin = findings.best
        if verification.safe and not keeps_margin:
            notes.append("the keep-out holds, but no plan was found that keeps half of the margin")
        if verification.safe and findings.timed_out:
            notes.append("the time limit cut short the search for a cheaper plan")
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
        lower_bound_m_s=findings.lower_bound_m_s,
        problems=problems,
        notes=tuple(notes),
    )


def polygon_sides(formulation: str, directions: int) -> int:
    """The solvers' `directions` for a formulation: 0 for the SOCP."""
    check.one_of("formulation", formulation, ("socp", "lp"))
    sides = check.whole("directions", directions, MIN_DIRECTIONS, MAX_DIRECTIONS)
    return sides if formulation == "lp" else 0


def run_to_end(
    steps: Generator[str, None, Result], progress: Callable[[str], None] | None = None
) -> Result:
    while True:
        try:
            line = next(steps)
        except StopIteration as end:
            return end.value
        if progress is not None:
            progress(line)


def assemble_plan(
    scenario: Scenario,
    transfer: Transfer,
    thrust: Floats,
    verification: Verification,
    solver: SolverReport,
    *,
    status: Status,
    lower_bound_m_s: float | None,
    problems: tuple[str, ...],
    notes: tuple[str, ...] = (),
) -> Plan:
    """Every figure in the plan but the lower bound is the verifier's."""
    delta_v_m_s = transfer.delta_v_m_s(thrust)
    return Plan(
        status=status,
        scenario=scenario,
        switch_times_s=transfer.switch_times_s,
        deputies=tuple(
            DeputyPlan(
                name=name,
                delta_v_m_s=float(delta_v_m_s[index]),
                target_roe_m=transfer.target_roe_m[index],
                acceleration_rtn_m_s2=thrust[index],
                roe_m=verification.roe_m[index],
            )
            for index, name in enumerate(transfer.names)
        ),
        delta_v_m_s=verification.delta_v_m_s,
        lower_bound_m_s=lower_bound_m_s,
        min_separation_m=verification.min_separation_m,
        final_error_m=verification.final_error_m,
        solver=solver,
        problems=problems,
        notes=notes,
    )
