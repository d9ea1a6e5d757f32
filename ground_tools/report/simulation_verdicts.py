"""Judges a simulation from its summary."""

from collections.abc import Collection
from typing import Any

from ground_tools.report.verdicts import (
    Approach,
    Judgement,
    Outcome,
    Verdict,
    element_limit,
    passive_verdict,
    separation_verdict,
)
from guidance import Scenario
from guidance.onboard import EventId

_NO_LIMIT = "none was recorded"


def simulation_verdict(summary: dict[str, Any]) -> str:
    if not summary["completed"]:
        return "not flown to the end"
    if not summary["keep_out_held"]:
        return "KEEP-OUT BROKEN"
    # A folder from release 0.1 has no verdict on arrival.
    return "keep-out held" + ("" if summary.get("arrived", True) else ", but TARGET MISSED")


def closest_of(summary: dict[str, Any]) -> Approach:
    first, second = summary["closest_pair"]
    return Approach(summary["min_separation_m"], summary["closest_time_s"], (first, second))


def judge_simulation(
    summary: dict[str, Any], scenario: Scenario, event_names: Collection[str]
) -> Judgement:
    verdicts = [
        _separation(summary),
        _arrival(summary),
        _hold(summary),
        _passive_safety(summary, scenario, event_names),
        _timing(summary),
    ]
    if not summary["completed"]:
        verdicts = list(map(_cut_short, verdicts))
    return Judgement(simulation_verdict(summary), verdicts, tuple(map(str, summary["problems"])))


def _cut_short(verdict: Verdict) -> Verdict:
    """Part of a flight can break a limit, but cannot show that the whole would keep it."""
    if verdict.outcome not in (Outcome.GOOD, Outcome.ABSENT):
        return verdict
    return verdict._replace(outcome=Outcome.UNKNOWN, finding=f"{verdict.finding}, as far as flown")


def _separation(summary: dict[str, Any]) -> Verdict:
    """Only the simulation knows the keep-out at each time, since a command may change it."""
    verdict = separation_verdict(closest_of(summary), summary["keep_out_m"])
    if (outcome := Outcome.of(summary["keep_out_held"])) is verdict.outcome:
        return verdict
    return verdict._replace(outcome=outcome, limit=f"{verdict.limit}, until a command changed it")


def _arrival(summary: dict[str, Any]) -> Verdict:
    limit = element_limit(summary["arrival_m"]) if "arrival_m" in summary else _NO_LIMIT
    if not summary["completed"]:
        return Verdict("Arrival", Outcome.BAD, "the flight stopped early", limit)
    if "arrived" not in summary:
        finding = f"{summary['final_error_m']:.2f} m from target when the manoeuvre ends"
        return Verdict("Arrival", Outcome.UNKNOWN, finding, limit)
    finding = f"{summary['end_error_m']:.2f} m from target when the flight ends"
    return Verdict("Arrival", Outcome.of(summary["arrived"]), finding, limit)


def _hold(summary: dict[str, Any]) -> Verdict:
    if (error_m := summary["hold_error_m"]) is None:
        return Verdict("Hold", Outcome.ABSENT, "no hold was flown")
    finding = f"{error_m:.2f} m from target at worst, on "
    if "arrival_m" not in summary:
        finding += f"{summary['hold_delta_v_m_s']:.4f} m/s"
        return Verdict("Hold", Outcome.UNKNOWN, finding, _NO_LIMIT)
    firings, limit_m = summary["hold_firings"], summary["arrival_m"]
    finding += (
        f"{summary['hold_delta_v_m_s_per_day']:.4f} m/s a day "
        f"in {firings} firing{'s' * (firings != 1)}"
    )
    return Verdict("Hold", Outcome.of(error_m <= limit_m), finding, element_limit(limit_m))


def _passive_safety(
    summary: dict[str, Any], scenario: Scenario, event_names: Collection[str]
) -> Verdict:
    """The figure is the first manoeuvre's. Of the rest there is only the flight computer's word."""
    verdict = passive_verdict(summary["passive_safety"], scenario)
    if summary["hold_error_m"] is not None:
        verdict = verdict._replace(finding=f"{verdict.finding} (holds not counted)")
    if verdict.outcome is Outcome.GOOD and EventId.PASSIVE_SAFETY_GIVEN_UP.name in event_names:
        finding = f"{verdict.finding}; the flight computer gave it up for a time"
        return verdict._replace(outcome=Outcome.CAUTION, finding=finding)
    if verdict.outcome is Outcome.GOOD and len(summary.get("manoeuvres", ())) > 1:
        finding = f"{verdict.finding}; later manoeuvres have no figure"
        return verdict._replace(outcome=Outcome.UNKNOWN, finding=finding)
    return verdict


def _timing(summary: dict[str, Any]) -> Verdict:
    worst_s, budgets_s = summary["worst_task_s"], summary["budgets_s"]
    tightest = max(budgets_s, key=lambda task: worst_s[task] / budgets_s[task])
    is_late = summary["overruns"] or summary["slips"] or worst_s[tightest] > budgets_s[tightest]
    times = ", ".join(f"{task} {worst_s[task]:.3g} s of {budgets_s[task]:g}" for task in budgets_s)
    return Verdict(
        "Timing",
        Outcome.of(not is_late),
        f"{summary['overruns']} overruns and {summary['slips']} slips; at worst, {times}",
        "no overrun or slip, and each task within its budget",
    )
