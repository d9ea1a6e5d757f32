"""Plans random scenarios, and has the reference propagator check every plan called safe."""

import argparse
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np

import guidance
from benchmarks import reference
from benchmarks.random_scenarios import random_scenario, with_valves
from ground_tools.formats import plan_content
from guidance.mission import plannable_transfer
from guidance.planner import Effort, Subproblems
from guidance.solvers import shipped_solvers

SPARE_THRUST_TIME = 0.3
SOLVED_SHARE = 0.98


@dataclass(frozen=True)
class Outcome:
    name: str
    status: str
    has_spare: bool = False
    wrongly_safe: bool = False
    final_error_m: float = 0.0
    margin_kept: float = np.inf


def drawn(seed: int, index: int) -> guidance.Scenario:
    return with_valves(random_scenario(seed, index), seed, index)


def has_spare_thrust_time(scenario: guidance.Scenario) -> bool:
    """Whether, ignoring the keep-out, every thruster could idle for 30% of the burn time."""
    transfer = plannable_transfer(scenario)
    costs_m_s = Subproblems(transfer, shipped_solvers(), 0, Effort()).lower_bounds_m_s()
    used = costs_m_s / transfer.max_acceleration_m_s2 / transfer.burn_durations_s.sum()
    return bool(used.max() <= 1 - SPARE_THRUST_TIME)


def try_scenario(scenario: guidance.Scenario, formulation: str = "socp") -> Outcome:
    try:
        plan = guidance.plan(scenario, formulation=formulation)
    except guidance.ScenarioError:
        return Outcome(scenario.name, "refused")
    has_spare = has_spare_thrust_time(scenario)
    if plan.status != "safe":
        return Outcome(scenario.name, plan.status.value, has_spare)
    flown = reference.fly(plan_content(plan))
    clearance_m = flown.min_separation_m - scenario.keep_out_m
    is_safe = clearance_m >= 0 and flown.final_error_m <= 1 and flown.peak_throttle <= 1
    is_safe = is_safe and flown.can_fire
    margin_kept = clearance_m / (0.03 * scenario.keep_out_m)
    return Outcome(scenario.name, "safe", has_spare, not is_safe, flown.final_error_m, margin_kept)


def passes(outcomes: list[Outcome]) -> bool:
    """Every random scenario is valid, so a refusal is a fault. So is having nothing to check."""
    statuses = {outcome.status for outcome in outcomes}
    solved = [outcome.status == "safe" for outcome in outcomes if outcome.has_spare]
    return (
        "safe" in statuses
        and "refused" not in statuses
        and not any(outcome.wrongly_safe for outcome in outcomes)
        and sum(solved) >= SOLVED_SHARE * len(solved)
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--formulation", choices=("socp", "lp"), default="socp")
    options = parser.parse_args()
    scenarios = [drawn(options.seed, index) for index in range(options.count)]
    with ProcessPoolExecutor() as pool:
        outcomes = list(pool.map(partial(try_scenario, formulation=options.formulation), scenarios))

    spare = [outcome for outcome in outcomes if outcome.has_spare]
    unsolved = [outcome.name for outcome in spare if outcome.status != "safe"]
    wrong = [outcome.name for outcome in outcomes if outcome.wrongly_safe]
    print(f"statuses: {dict(Counter(outcome.status for outcome in outcomes))}")
    print(f"with 30% spare thrust time: {len(spare)}, of which unsolved: {unsolved}")
    print(f"wrongly safe: {wrong}")
    print(f"worst final error: {max(outcome.final_error_m for outcome in outcomes):.3f} m")
    print(f"least share of the margin kept: {min(outcome.margin_kept for outcome in outcomes):.2f}")
    return int(not passes(outcomes))


if __name__ == "__main__":
    sys.exit(main())
