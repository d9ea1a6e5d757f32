"""Flies random missions closed loop, mixed over all that the product does, and counts the outcomes.

Each mission has a safe ground plan. Its world has the standard errors at up to twice their size.
"""

import argparse
import itertools
import math
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

import guidance
from benchmarks.harsh_campaign import random_fault, scaled_errors
from benchmarks.random_scenarios import FLEETS, Ranges, random_scenario, with_valves
from guidance.mission import orbit_s_of
from guidance.onboard.timeline import onboard_transfer
from guidance.solvers import BACKENDS, chosen_solvers
from hil_sim import ScriptedCommand, SimulationSettings, simulate
from hil_sim.settings import arrival_m

ARRIVING_SHARE = 0.98
_RANGES = Ranges(
    perigee_altitude_m=(450e3, 900e3),
    max_eccentricity=0.02,
    max_deputies=4,
    keep_out_m=(50.0, 500.0),
    least_acceleration_m_s2=2e-5,
    orbits=(3.0, 4.5),
)
# A flight takes as long to simulate as its orbit's period, so the high orbits have the fewest.
_ORBIT_SHARES = {
    "low": 0.5,
    "equatorial": 0.18,
    "far": 0.14,
    "closing": 0.1,
    "eccentric": 0.06,
    "equatorial high": 0.01,
    "eccentric far": 0.01,
}
_COMMANDS = ("none", "reconfigure", "abort", "inhibit")
_COMMAND_SHARES = (0.79, 0.07, 0.07, 0.07)
_MAX_ERROR_SCALE, _MAX_DRAG_M_S2, _HOLD_ORBITS = 2.0, 1e-6, 2.0
_LONG_COAST_ORBITS = 0.3
_LOW_ORBIT_S, _SWING_SHARE = 5800.0, 2e-4


class Mission(NamedTuple):
    """`kinds` has the mission's kind under each heading of the table."""

    scenario: guidance.Scenario
    settings: SimulationSettings
    kinds: dict[str, str]
    planned_m_s: float


class Outcome(NamedTuple):
    flight: int
    kinds: dict[str, str]
    problems: tuple[str, ...]
    keep_out_held: bool
    arrived: bool
    # The closest approach over the keep-out, and the first manoeuvre's delta-v over the ground
    # plan's. The second is NaN if a command cut the manoeuvre short.
    clearance: float
    cost: float


def kinds_of(seed: int, index: int) -> dict[str, str]:
    rng = np.random.default_rng([seed, index, 5])
    return {
        "Orbit": str(rng.choice(list(_ORBIT_SHARES), p=list(_ORBIT_SHARES.values()))),
        "Thrusters": FLEETS[index % len(FLEETS)],
        "Plant": str(rng.choice(["j2", "full"])),
        "Back end": str(rng.choice(BACKENDS)),
        "Drag": str(rng.choice(["none", "stated", "unknown"])),
        "Command": str(rng.choice(_COMMANDS, p=_COMMAND_SHARES)),
    }


def drawn(seed: int, index: int) -> Mission:
    rng, kinds = np.random.default_rng([seed, index, 4]), kinds_of(seed, index)
    ranges = _RANGES._replace(kinds=frozenset(kinds["Orbit"].split()) - {"low"})
    for attempt in itertools.count():
        scenario = with_valves(random_scenario(seed + 1000 * attempt, index, ranges), seed, index)
        orbit_s = orbit_s_of(scenario)
        # As much drift in an orbit, whatever its period.
        drag_m_s2 = rng.uniform(0, _MAX_DRAG_M_S2) * (_LOW_ORBIT_S / orbit_s) ** 2
        if kinds["Drag"] == "stated":
            drags = drag_m_s2 * rng.normal(size=len(scenario.deputies))
            deputies = [
                replace(deputy, drag_acceleration_m_s2=drag)
                for deputy, drag in zip(scenario.deputies, drags.tolist(), strict=True)
            ]
            scenario = replace(scenario, deputies=deputies)
        if (plan := _safe_plan(scenario)) is not None:
            break
    assert plan is not None
    end_s, has_fault = float(plan.switch_times_s[-1]), rng.random() < 0.4
    faults = [random_fault(rng, scenario, end_s)] * has_fault
    # To recover from what may go wrong at the last moment, or from a very large burn's error.
    needs_time = has_fault or kinds["Command"] == "inhibit" or kinds["Orbit"] == "closing"
    settings = replace(
        scaled_errors(rng.uniform(1, _MAX_ERROR_SCALE)),
        differential_drag_m_s2=drag_m_s2 * (kinds["Drag"] == "unknown"),
        hold_orbits=_HOLD_ORBITS * (needs_time or rng.random() < 0.2),
        faults=faults,
        arrival_m=_arrival_m(scenario),
        commands=_commands(rng, kinds["Command"], scenario, end_s),
    )
    longest_coast_s = np.diff(onboard_transfer(scenario).switch_times_s)[1::2].max()
    kinds["Longest coast"] = "long" if longest_coast_s > _LONG_COAST_ORBITS * orbit_s else "short"
    kinds["Fault"] = faults[0].kind if faults else "none"
    return Mission(scenario, settings, kinds, plan.delta_v_m_s)


def _arrival_m(scenario: guidance.Scenario) -> float:
    """As docs/orbits.md advises: the Earth's harmonics make a far deputy's elements swing."""
    farthest_m = max(abs(deputy.target_roe_m[1]) for deputy in scenario.deputies)
    return max(arrival_m(scenario, SimulationSettings()), _SWING_SHARE * farthest_m)


def _safe_plan(scenario: guidance.Scenario) -> guidance.Plan | None:
    try:
        plan = guidance.plan(scenario, backend="structured")
    except guidance.ScenarioError:
        return None
    return plan if plan.status is guidance.Status.SAFE else None


def _commands(
    rng: np.random.Generator, kind: str, scenario: guidance.Scenario, end_s: float
) -> list[ScriptedCommand]:
    command = partial(ScriptedCommand, kind=kind, time_s=round(rng.uniform(0.1, 0.8) * end_s))
    if kind == "reconfigure":
        starts_m = {deputy.name: deputy.initial_roe_m for deputy in scenario.deputies}
        return [command(duration_orbits=end_s / orbit_s_of(scenario), target_roe_m=starts_m)]
    if kind == "inhibit":
        name = scenario.deputies[int(rng.integers(len(scenario.deputies)))].name
        return [command(deputy=name, duration_s=rng.uniform(0.1, 0.5) * orbit_s_of(scenario))]
    return [command()] if kind == "abort" else []


def fly(seed: int, index: int) -> Outcome:
    scenario, settings, kinds, planned_m_s = drawn(seed, index)
    solvers = chosen_solvers(None, kinds["Back end"])
    result = simulate(scenario, settings, plant=kinds["Plant"], seed=index, solvers=solvers)
    is_whole = result.completed and len(result.manoeuvres) == 1 and planned_m_s > 0
    return Outcome(
        index,
        kinds,
        result.problems,
        result.keep_out_held,
        result.arrived,
        result.min_separation_m / scenario.keep_out_m,
        result.delta_v_m_s / planned_m_s if is_whole else math.nan,
    )


def _row(heading: str, kind: str, outcomes: list[Outcome]) -> str:
    costs = [outcome.cost for outcome in outcomes if math.isfinite(outcome.cost)]
    violations = sum(not outcome.keep_out_held for outcome in outcomes)
    return (
        f"| {heading} | {kind} | {len(outcomes)} | {violations} "
        f"| {sum(outcome.arrived for outcome in outcomes)} "
        f"| {f'{np.median(costs) - 1:+.0%}' if costs else '-'} |"
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=3000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", type=int, nargs="+", help="Fly these flights alone.")
    parser.add_argument("--workers", type=int, help="Default: one a core.")
    options = parser.parse_args()
    outcomes = []
    with ProcessPoolExecutor(options.workers) as pool:
        for outcome in pool.map(partial(fly, options.seed), options.only or range(options.count)):
            outcomes.append(outcome)
            for problem in outcome.problems:
                print(
                    f"flight {outcome.flight} ({', '.join(outcome.kinds.values())}): {problem}",
                    flush=True,
                )
    print(*table(outcomes), sep="\n")
    arrivals = sum(outcome.arrived for outcome in outcomes)
    has_held = all(outcome.keep_out_held for outcome in outcomes)
    return int(not has_held or arrivals < ARRIVING_SHARE * len(outcomes))


def table(outcomes: list[Outcome]) -> list[str]:
    lines = ["| | Kind | Flights | Violations | Arrived | Median delta-v |", "|---" * 6 + "|"]
    lines.append(_row("All", "", outcomes))
    for heading in outcomes[0].kinds:
        for number, kind in enumerate(sorted({outcome.kinds[heading] for outcome in outcomes})):
            own = [outcome for outcome in outcomes if outcome.kinds[heading] == kind]
            lines.append(_row("" if number else heading, kind, own))
    return lines


if __name__ == "__main__":
    sys.exit(main())
