"""Plans that are hard to make cheaply: on/off thrusters, passive safety, and a choice of sides."""

import argparse
import re
import time
from dataclasses import replace
from pathlib import Path
from typing import Literal

import codegen
import guidance
from benchmarks import reference
from ground_tools import load_scenario
from ground_tools.bench.cases import PAPER_CASES, case
from ground_tools.formats import plan_content
from guidance.planner import lasting

_ROOT = Path(__file__).parent.parent
_GRIDS = (1, 2, 3, 7, 40)
_PASSIVE_LIMITS: tuple[tuple[float, Literal["chief", "all"]], ...] = (
    (50, "chief"),
    (100, "chief"),
    (20, "all"),
)


def _timed(scenario: guidance.Scenario, repeats: int) -> tuple[guidance.Plan, float]:
    """With the least processor time of some runs."""
    times_s = []
    for _ in range(repeats):
        started_s = time.process_time()
        plan = guidance.plan(scenario)
        times_s.append(time.process_time() - started_s)
    return plan, min(times_s)


def _stated_m_s(path: Path, words: str) -> float:
    return float(re.findall(rf"{words} (\d+\.\d+)", path.read_text())[0])


def _row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def _over(plan: guidance.Plan, base_m_s: float) -> str:
    return f"{plan.delta_v_m_s / base_m_s - 1:+.1%}" if plan.status == "safe" else plan.status


def published() -> None:
    for path in sorted((_ROOT / "examples" / "published").glob("*.toml")):
        scenario, optimum_m_s = load_scenario(path), _stated_m_s(path, "optimum with J2:")
        grids = [replace(scenario.schedule, burns=n, burn_orbits=None) for n in _GRIDS]
        plans = [guidance.plan(replace(scenario, schedule=s)) for s in (scenario.schedule, *grids)]
        worst = max(plans, key=lambda plan: (plan.status != "safe", plan.delta_v_m_s))
        costs_m_s = optimum_m_s, worst.delta_v_m_s, worst.lower_bound_m_s
        firings = len(worst.deputies[0].acceleration_rtn_m_s2)
        _row(path.stem, *(f"{c:.5g}" for c in costs_m_s), _over(worst, optimum_m_s), firings)


def valves() -> None:
    for name in PAPER_CASES:
        throttled, base_s = _timed(case(name), 7)
        deputies = [replace(deputy, thruster="on_off") for deputy in case(name).deputies]
        plan, taken_s = _timed(replace(case(name), deputies=deputies), 7)
        _row(name, _over(plan, throttled.delta_v_m_s), f"{taken_s / base_s:.1f}")


def passive() -> None:
    """Each cell: extra delta-v; our bound and the reference's closest pass; times as long."""
    for name in PAPER_CASES:
        (plain, base_s), cells = _timed(case(name), 7), []
        for distance_m, against in _PASSIVE_LIMITS:
            limited = replace(case(name), passive_keep_out_m=distance_m, passive_against=against)
            plan, taken_s = _timed(limited, 1)
            stops = reference.stop(plan_content(plan))
            found_m = min(stops) if against == "all" else stops.chief_m
            bound_m = guidance.passive_safety(plan).min_separation_m
            cells.append(
                f"{_over(plan, plain.delta_v_m_s)}; {bound_m:.1f}, {found_m:.1f} m; "
                f"x{taken_s / base_s:.0f}"
            )
        _row(name, *cells)


def sides() -> None:
    for name in ("overtaking_6", "long_8", "crowded_7"):
        path = _ROOT / "tests" / "cases" / "planner" / f"{name}.toml"
        plan, taken_s = _timed(load_scenario(path), 1)
        known_m_s = _stated_m_s(path, "finds")
        _row(name, known_m_s, f"{plan.delta_v_m_s:.4f}", _over(plan, known_m_s), f"{taken_s:.1f}")


def durations() -> None:
    for name in PAPER_CASES:
        orbits = case(name).schedule.duration_orbits or 0.0
        longer = [lasting(case(name), factor * orbits) for factor in (1, 2, 4)]
        plans = [guidance.plan(each, solvers=codegen.solvers_for(each)) for each in longer]
        _row(name, f"{orbits:g}", *(f"{plan.delta_v_m_s:.4f}" for plan in plans))


def main() -> None:
    studies = {study.__name__: study for study in (published, valves, passive, sides, durations)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--study", choices=studies, nargs="+", default=list(studies))
    for name in parser.parse_args().study:
        print(f"\n{name}")
        studies[name]()


if __name__ == "__main__":
    main()
