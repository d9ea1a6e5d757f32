"""Flies a plan afresh and judges it. Its own status and figures are not taken on trust."""

import math
from dataclasses import replace

import numpy as np

from ground_tools.formats import plan_facts, plan_summary
from ground_tools.report.flight import Flight, firings_of
from ground_tools.report.verdicts import (
    Approach,
    Judgement,
    Outcome,
    Verdict,
    element_limit,
    passive_verdict,
    separation_verdict,
)
from guidance import Plan, Status, verify
from guidance.arrays import Floats
from guidance.dynamics import LinearModel, orbit
from guidance.limits import FINAL_ERROR_LIMIT_M
from guidance.verification import actuator_problems, thrust_of, transfer_of

_SAMPLES_PER_ORBIT, _LEAST_SAMPLES_PER_ORBIT, _ENOUGH_SAMPLES = 120, 30, 2000
# The verdicts give the other facts.
_FACTS = ("Delta-v", "Schedule", "Solver")


def flight_of_plan(plan: Plan) -> Flight:
    found, scenario = verify(plan), plan.scenario
    if plan.status is Status.SAFE and not found.safe:
        plan = replace(plan, status=Status.UNSAFE, problems=found.problems)
    transfer, thrust, summary = transfer_of(plan), thrust_of(plan), plan_summary(plan)
    closest = Approach(found.min_separation_m, found.closest_time_s, found.closest_pair)
    verdicts = [
        separation_verdict(closest, scenario.keep_out_m),
        Verdict(
            "Arrival",
            Outcome.of(found.final_error_m <= FINAL_ERROR_LIMIT_M),
            f"{found.final_error_m:.3f} m from target",
            element_limit(FINAL_ERROR_LIMIT_M),
        ),
        Verdict("Hold", Outcome.ABSENT, "only a simulation has one"),
        passive_verdict(summary["passive_safety"], scenario),
        Verdict("Timing", Outcome.ABSENT, "only a simulation has a flight computer"),
        _thrusters(list(actuator_problems(transfer, thrust))),
    ]
    problems = plan.problems
    if plan.status is not Status.SAFE and not problems:
        problems = ("only a safe plan may be flown",)

    end_s, firings = float(plan.switch_times_s[-1]), firings_of(plan)
    times_s = _sample_times_s(end_s, transfer.model, closest)
    flown = transfer.states_at(thrust, times_s)
    facts = plan_facts(plan, summary)
    count = sum(len(each.times_s) for each in firings)
    facts["Schedule"] = f"{count} firing{'s' * (count != 1)} in {end_s:.0f} s"
    return Flight(
        scenario=scenario,
        judgement=Judgement(plan.status.value, verdicts, problems),
        facts={key: facts[key] for key in _FACTS},
        notes=plan.notes,
        closest=closest,
        end_s=end_s,
        firings=firings,
        times_s=times_s,
        positions_m=np.array([orbit.relative_positions(states) for states in flown]),
        roe_m=np.array([transfer.frame.mean_formation(states)[1] for states in flown]),
        targets_m=np.broadcast_to(
            transfer.target_roe_m, (len(times_s), *transfer.target_roe_m.shape)
        ),
    )


def _thrusters(problems: list[str]) -> Verdict:
    return Verdict(
        "Thrusters",
        Outcome.of(not problems),
        problems[0] if problems else "every firing can be flown",
        "thrust, shortest firing, time to turn and windows",
    )


def _sample_times_s(end_s: float, model: LinearModel, closest: Approach) -> Floats:
    orbits = end_s / model.orbit_s
    count = min(
        _SAMPLES_PER_ORBIT * orbits, max(_ENOUGH_SAMPLES, _LEAST_SAMPLES_PER_ORBIT * orbits)
    )
    times_s = model.paced_times_s(0.0, end_s, math.ceil(count / orbits))
    return np.union1d(times_s, [closest.time_s]) if 0 < closest.time_s < end_s else times_s
