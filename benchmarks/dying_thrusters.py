"""Flies the paper's cases passively safe, while one thruster dies at a random instant."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicHermiteSpline

from benchmarks.reference import closest_distance
from ground_tools.bench.cases import PAPER_CASES, case
from guidance import Scenario
from guidance.arrays import Floats
from guidance.mission import orbit_s_of, scheduled_switch_times
from guidance.onboard import Event, EventId
from hil_sim import Fault, Recorder, SimulationSettings, simulate
from hil_sim.campaign import DEFAULT_ERRORS

PASSIVE_KEEP_OUT_M = 50.0
_SAMPLE_S = 5.0


class Outcome(NamedTuple):
    flight: int
    # The dead deputy from the chief, within the horizon; and any pair in which one can thrust.
    passive_m: float
    working_m: float
    gave_up: bool
    # It came inside the chief's keep-out, and no alarm had said that it would.
    is_unannounced: bool


class _Log(Recorder):
    def __init__(self) -> None:
        self.states: dict[float, Floats] = {}
        self.first_s: dict[EventId, float] = {}

    def event(self, event: Event) -> None:
        self.first_s.setdefault(event.id, event.time_s)

    def truth(self, time_s: float, states: Floats) -> None:
        self.states[time_s] = states - states[0]


def drawn(seed: int, index: int) -> tuple[Scenario, SimulationSettings]:
    """The hold lasts until the horizon has passed."""
    scenario = case(PAPER_CASES[index % len(PAPER_CASES)])
    scenario = replace(scenario, passive_keep_out_m=PASSIVE_KEEP_OUT_M)
    rng, end_s = np.random.default_rng([seed, index]), scheduled_switch_times(scenario)[-1]
    deputy = scenario.deputies[int(rng.integers(len(scenario.deputies)))]
    fault = Fault(kind="thruster_dead", time_s=rng.uniform(0, end_s), deputy=deputy.name)
    hold_orbits = scenario.passive_orbits - (end_s - fault.time_s) / orbit_s_of(scenario)
    return scenario, replace(DEFAULT_ERRORS, faults=[fault], hold_orbits=max(hold_orbits, 0.0))


def fly(seed: int, index: int) -> Outcome:
    (scenario, settings), log = drawn(seed, index), _Log()
    simulate(scenario, settings, seed=1000 * seed + index, recorder=log)
    fault, logged_s, states = settings.faults[0], list(log.states), np.array([*log.states.values()])
    times_s = np.arange(logged_s[0], logged_s[-1], _SAMPLE_S)
    positions = CubicHermiteSpline(logged_s, states[..., :3], states[..., 3:])(times_s)
    dead = 1 + [deputy.name for deputy in scenario.deputies].index(str(fault.deputy))
    adrift = positions[times_s >= fault.time_s - 2 * _SAMPLE_S][:, [0, dead]]
    horizon = int(scenario.passive_orbits * orbit_s_of(scenario) / _SAMPLE_S)
    pairs = set(combinations(range(positions.shape[1]), 2)) - {(0, dead)}
    alarms = (EventId.DEAD_DEPUTY_CLOSING, EventId.KEEP_OUT_AT_RISK)
    alarm_s = min(log.first_s.get(alarm, np.inf) for alarm in alarms)
    is_inside = np.linalg.norm(positions[:, dead], axis=1) < scenario.keep_out_m
    is_late = times_s > fault.time_s + horizon * _SAMPLE_S
    return Outcome(
        index,
        closest_distance(adrift[:horizon]),
        min(closest_distance(positions[:, pair]) for pair in pairs),
        EventId.PASSIVE_SAFETY_GIVEN_UP in log.first_s,
        bool((is_inside & is_late & (times_s < alarm_s)).any()),
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--workers", type=int, help="Default: one a core.")
    options = parser.parse_args()
    keep_out_m, outcomes, failures = case(PAPER_CASES[0]).keep_out_m, [], 0
    with ProcessPoolExecutor(options.workers) as pool:
        for outcome in pool.map(partial(fly, options.seed), range(options.count)):
            outcomes.append(outcome)
            if outcome.passive_m < PASSIVE_KEEP_OUT_M or outcome.working_m < keep_out_m:
                failures += 1
                print(outcome, flush=True)
    print(f"{len(outcomes)} flights, {failures} failures")
    print(f"dead deputy to the chief, at least: {min(o.passive_m for o in outcomes):.1f} m")
    print(f"other pairs, at least: {min(o.working_m for o in outcomes):.1f} m")
    print(f"gave up passive safety for a time: {sum(o.gave_up for o in outcomes)}")
    print(f"later passes with no alarm before: {sum(o.is_unannounced for o in outcomes)}")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
