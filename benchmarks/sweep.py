"""Plans random scenarios, and has the reference propagator check every plan called safe."""

import argparse
import contextlib
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

import guidance
from benchmarks import reference
from benchmarks.random_scenarios import Ranges, kinds_of_orbit, random_scenario, with_valves
from ground_tools.formats import plan_content
from guidance.mission import plannable_transfer
from guidance.planner import Effort, Subproblems
from guidance.solvers import BACKENDS, shipped_solvers

SPARE_THRUST_TIME = 0.3
SOLVED_SHARE, PASSIVE_SOLVED_SHARE = 0.98, 0.9
_STOPS_IN_A_FIRING = 3
_PASSIVE_RANGES = Ranges(max_deputies=6)


@dataclass(frozen=True)
class Outcome:
    name: str
    status: str
    has_spare: bool = False
    wrongly_safe: bool = False
    final_error_m: float = 0.0
    margin_kept: float = np.inf


def drawn(seed: int, index: int, *, passive: bool = False) -> guidance.Scenario:
    ranges = (_PASSIVE_RANGES if passive else Ranges())._replace(kinds=kinds_of_orbit(seed, index))
    scenario = random_scenario(seed, index, ranges)
    if passive:
        scenario = passively_safe(scenario, index)
    return with_valves(scenario, seed, index)


def passively_safe(scenario: guidance.Scenario, index: int) -> guidance.Scenario:
    """With half of the keep-out as the passive one: from the chief, or every fourth from all.

    It is less where the start or the target would not be passively safe with that.
    """
    against: Literal["chief", "all"] = "all" if index % 4 == 3 else "chief"
    for share in (0.5, 0.25, 0.1):
        wanted = replace(
            scenario, passive_keep_out_m=share * scenario.keep_out_m, passive_against=against
        )
        with contextlib.suppress(guidance.ScenarioError):
            plannable_transfer(wanted)
            break
    return wanted


def has_spare_thrust_time(scenario: guidance.Scenario) -> bool:
    """Whether, ignoring the keep-out, every thruster could idle for 30% of the burn time."""
    transfer = plannable_transfer(scenario)
    costs_m_s = Subproblems(transfer, shipped_solvers(), 0, Effort()).lower_bounds_m_s()
    used = costs_m_s / transfer.max_acceleration_m_s2 / transfer.burn_durations_s.sum()
    return bool(used.max() <= 1 - SPARE_THRUST_TIME)


def try_scenario(
    scenario: guidance.Scenario, formulation: str = "socp", backend: str = "generated"
) -> Outcome:
    try:
        plan = guidance.plan(scenario, formulation=formulation, backend=backend)
    except guidance.ScenarioError:
        return Outcome(scenario.name, "refused")
    has_spare = has_spare_thrust_time(scenario)
    if plan.status != "safe":
        return Outcome(scenario.name, plan.status.value, has_spare)
    flown = reference.fly(plan_content(plan))
    clearance_m = flown.min_separation_m - scenario.keep_out_m
    is_safe = clearance_m >= 0 and flown.final_error_m <= 1 and flown.peak_throttle <= 1
    is_safe = is_safe and flown.can_fire
    if scenario.passive_keep_out_m:
        stops = reference.stop(plan_content(plan), _STOPS_IN_A_FIRING)
        passive_m = min(stops) if scenario.passive_against == "all" else stops.chief_m
        is_safe = is_safe and passive_m >= scenario.passive_keep_out_m
    margin_kept = clearance_m / (0.03 * scenario.keep_out_m)
    return Outcome(scenario.name, "safe", has_spare, not is_safe, flown.final_error_m, margin_kept)


def passes(outcomes: list[Outcome], solved_share: float = SOLVED_SHARE) -> bool:
    """Every random scenario is valid, so a refusal is a fault. So is having nothing to check."""
    statuses = {outcome.status for outcome in outcomes}
    solved = [outcome.status == "safe" for outcome in outcomes if outcome.has_spare]
    return (
        "safe" in statuses
        and "refused" not in statuses
        and not any(outcome.wrongly_safe for outcome in outcomes)
        and sum(solved) >= solved_share * len(solved)
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--formulation", choices=("socp", "lp"), default="socp")
    parser.add_argument("--passive", action="store_true", help="With a passive keep-out.")
    parser.add_argument("--workers", type=int, help="Default: one a core.")
    parser.add_argument("--backend", choices=BACKENDS, default="generated")
    options = parser.parse_args()
    scenarios = [
        drawn(options.seed, index, passive=options.passive) for index in range(options.count)
    ]
    attempt = partial(try_scenario, formulation=options.formulation, backend=options.backend)
    with ProcessPoolExecutor(options.workers) as pool:
        outcomes = list(pool.map(attempt, scenarios))

    spare = [outcome for outcome in outcomes if outcome.has_spare]
    unsolved = [outcome.name for outcome in spare if outcome.status != "safe"]
    wrong = [outcome.name for outcome in outcomes if outcome.wrongly_safe]
    print(f"statuses: {dict(Counter(outcome.status for outcome in outcomes))}")
    print(f"with 30% spare thrust time: {len(spare)}, of which unsolved: {unsolved}")
    print(f"wrongly safe: {wrong}")
    print(f"worst final error: {max(outcome.final_error_m for outcome in outcomes):.3f} m")
    print(f"least share of the margin kept: {min(outcome.margin_kept for outcome in outcomes):.2f}")
    return int(not passes(outcomes, PASSIVE_SOLVED_SHARE if options.passive else SOLVED_SHARE))


if __name__ == "__main__":
    sys.exit(main())
