"""Judges a campaign. What its runs do not record is not judged."""

from collections.abc import Iterable
from typing import Any

from ground_tools.formats import plan_summary
from ground_tools.report.verdicts import Outcome, Verdict, element_limit, passive_verdict
from guidance import Plan
from hil_sim import SimulationSettings
from hil_sim.campaign import Run
from hil_sim.settings import arrival_m


def judge_campaign(
    summary: dict[str, Any], runs: Iterable[Run], nominal: Plan | None
) -> list[Verdict]:
    judged = timed = late = 0
    for run in runs:
        judged += run.arrived is not None
        timed += run.overruns is not None
        late += bool(run.overruns)
    limit = "arrival_m"
    if nominal is not None:
        stated = SimulationSettings(arrival_m=summary["settings"].get("arrival_m"))
        limit = element_limit(arrival_m(nominal.scenario, stated))
    return [
        _separation(summary),
        _counted("Arrival", summary, summary["missed_targets"], judged, "missed the target", limit),
        _hold(summary),
        _passive_safety(nominal),
        _counted("Timing", summary, late, timed, "had an overrun", "no overrun in any run"),
    ]


def _counted(
    topic: str, summary: dict[str, Any], broke: int, judged: int, what: str, limit: str
) -> Verdict:
    """Met only if every run was judged, and none broke the limit."""
    runs = summary["runs"]
    if not (broke or judged):
        return Verdict(topic, Outcome.UNKNOWN, "no run has a record of it", limit)
    finding = f"{broke} of {runs} runs {what}"
    if broke or judged == runs:
        return Verdict(topic, Outcome.of(not broke), finding, limit)
    return Verdict(topic, Outcome.UNKNOWN, f"{finding}, but {runs - judged} have no record", limit)


def _separation(summary: dict[str, Any]) -> Verdict:
    what, flown = "broke the keep-out", summary["runs"] - summary["failed_runs"]
    if flown:
        what += f" (the closest was {summary['percentiles']['min_separation_m']['min']:.2f} m)"
    limit = f"at least {summary['keep_out_m']:g} m"
    return _counted("Separation", summary, summary["keep_out_violations"], flown, what, limit)


def _hold(summary: dict[str, Any]) -> Verdict:
    if not summary["settings"]["hold_orbits"]:
        return Verdict("Hold", Outcome.ABSENT, "no hold was flown")
    return Verdict("Hold", Outcome.UNKNOWN, "runs record only its end, which counts as arrival")


def _passive_safety(nominal: Plan | None) -> Verdict:
    if nominal is None:
        return Verdict("Passive safety", Outcome.UNKNOWN, "runs do not record it")
    verdict = passive_verdict(plan_summary(nominal)["passive_safety"], nominal.scenario)
    # A limit is a promise about every run, which the nominal plan cannot vouch for.
    is_unproven = verdict.outcome is Outcome.GOOD and nominal.scenario.passive_keep_out_m
    return verdict._replace(
        outcome=Outcome.UNKNOWN if is_unproven else verdict.outcome,
        finding=f"runs do not record it; in the nominal plan, {verdict.finding}",
    )
