"""The plan made before the manoeuvre, with room for the errors that the task expects."""

from collections.abc import Generator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from guidance.arrays import Floats
from guidance.mission import PassiveLimit, Scenario, Transfer
from guidance.onboard import tuning
from guidance.onboard.messages import Mode
from guidance.onboard.replanning.decisions import Decision
from guidance.onboard.replanning.margins import (
    margin_for_errors_m,
    passive_limit_for_errors,
    prudent_shares,
)
from guidance.onboard.replanning.reserve import affordable_levels, thrust_shares, within_prudence
from guidance.onboard.replanning.slots import Slots
from guidance.onboard.settings import TaskSettings, execution_sigma
from guidance.planner import BRIEF_SEARCH, Effort, Subproblems, diagnose, search_for_plan
from guidance.solvers import SolverSet
from guidance.verification import verify_thrust


class FirstPlan(NamedTuple):
    decision: Decision | None
    problems: tuple[str, ...]
    margin_m: float
    reserve_levels: Floats
    solves: int
    passive: PassiveLimit | None = None


def make_first_plan(
    scenario: Scenario, nominal: Transfer, settings: TaskSettings, solvers: SolverSet, sides: int
) -> Generator[str, None, FirstPlan]:
    """Tries with the wider margin and the reserve, then gives them up one at a time."""
    effort, nominal = Effort(), Slots(nominal).on(nominal.switch_times_s, nominal.burns)
    burn_m_s = _largest_burn_m_s(Subproblems(nominal, solvers, sides, effort))
    wider = replace(
        nominal,
        margin_m=_margin_m(nominal, settings, burn_m_s)
        if scenario.margin_m is None
        else nominal.margin_m,
        passive=passive_limit_for_errors(nominal, settings, burn_m_s),
    )
    none = np.zeros(len(nominal.names))
    is_wider = (wider.margin_m, wider.passive) != (nominal.margin_m, nominal.passive)
    attempts = [(wider, none)] + [(nominal, none)] * is_wider
    wanted = none + bool(settings.thrust_error or settings.pointing_error_rad)
    levels = yield from affordable_levels(nominal, settings, solvers, effort, wanted)
    if levels.any():
        shares = thrust_shares(settings, levels, nominal.burns)
        attempts.insert(0, (replace(wider, thrust_shares=shares), levels))
    sigma = none + execution_sigma(settings, settings.thrust_error**2)
    prudent = prudent_shares(nominal, sigma, nominal.cycle_s, nominal.burns)
    careful = yield from within_prudence(attempts[0][0], prudent, solvers, effort, None)
    if careful is not attempts[0][0]:
        attempts.insert(0, (careful, attempts[0][1]))
    adrift = None if all(nominal.can_thrust) else np.zeros((len(none), nominal.burns, 3))
    for transfer, levels in attempts:
        findings = yield from search_for_plan(
            Subproblems(transfer, solvers, sides, effort), BRIEF_SEARCH, adrift
        )
        if findings.best is not None and findings.best.verification.safe:
            thrust, checked, _ = findings.best
            closest_m = checked.min_separation_m
            decision = Decision(Mode.MANOEUVRE, thrust, checked, closest_m, closest_m)
            return FirstPlan(
                decision, (), transfer.margin_m, levels, effort.solves, transfer.passive
            )
    if findings.best is None:
        checked = verify_thrust(nominal, np.zeros((len(nominal.names), nominal.burns, 3)))
    else:
        checked = findings.best.verification
    _, problems = diagnose(nominal, "lp" if sides else "socp", findings, checked)
    return FirstPlan(None, problems, nominal.margin_m, none, effort.solves)


def _largest_burn_m_s(problems: Subproblems) -> float:
    transfer = problems.transfer
    answers = [problems.lower_bound(deputy) for deputy in transfer.steered]
    return max(
        (
            float((answer.merit * durations_s).max())
            for answer, durations_s in zip(
                answers, transfer.slot_durations_s[transfer.steered], strict=True
            )
            if answer.thrust is not None
        ),
        default=0.0,
    )


def _margin_m(transfer: Transfer, settings: TaskSettings, largest_burn_m_s: float) -> float:
    derived_m = margin_for_errors_m(settings, transfer.model, largest_burn_m_s, transfer.cycle_s)
    return max(transfer.margin_m, min(derived_m, tuning.MAX_MARGIN_SHARE * transfer.keep_out_m))
