"""Flies random scenarios closed loop, with drag, large errors, faults and a hold."""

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
from benchmarks.random_scenarios import FLEETS, Ranges, random_scenario, with_valves
from guidance.mission import orbit_s_of
from hil_sim import Fault, SimulationSettings, simulate
from hil_sim.campaign import DEFAULT_ERRORS
from hil_sim.script import FAULT_KINDS, THRUSTER_FAULTS

ARRIVING_SHARE = 0.98
_RANGES = Ranges(
    perigee_altitude_m=(350e3, 630e3),
    max_eccentricity=0.005,
    max_deputies=10,
    keep_out_m=(50.0, 300.0),
    least_acceleration_m_s2=2e-5,
)
_MAX_DRAG_M_S2, _MAX_ERROR_SCALE, _HOLD_ORBITS = 2e-6, 3.0, (2.0, 4.0)
_FAULTS = [kind for kind in FAULT_KINDS if kind != "thruster_dead"]
_SCALED_ERRORS = (
    "position_noise_m",
    "velocity_noise_m_s",
    "thrust_error",
    "pointing_error_rad",
    "initial_error_m",
)


class Flight(NamedTuple):
    scenario: guidance.Scenario
    settings: SimulationSettings
    plant: str
    seed: int
    planned_m_s: float


class Outcome(NamedTuple):
    flight: int
    problems: tuple[str, ...]
    keep_out_held: bool
    arrived: bool
    # The closest approach over the keep-out, and the manoeuvre's delta-v over the ground plan's.
    clearance: float
    cost: float


def drawn(seed: int, index: int) -> Flight:
    """A scenario that has a safe ground plan, in a world that the plan knows nothing of."""
    for attempt in itertools.count():
        scenario = with_valves(random_scenario(seed + 1000 * attempt, index, _RANGES), seed, index)
        if (plan := guidance.plan(scenario)).status is guidance.Status.SAFE:
            break
    rng = np.random.default_rng([seed, index, 1])
    scale, hold_orbits = rng.uniform(1, _MAX_ERROR_SCALE), rng.uniform(*_HOLD_ORBITS)
    # Faults end an orbit before the flight does, so that there is time to recover.
    last_fault_s = plan.switch_times_s[-1] + (hold_orbits - 1.6) * orbit_s_of(scenario)
    settings = replace(
        scaled_errors(scale),
        differential_drag_m_s2=rng.uniform(0, _MAX_DRAG_M_S2),
        cpu_slowdown=DEFAULT_ERRORS.cpu_slowdown * math.exp(0.3 * rng.normal()),
        hold_orbits=hold_orbits,
        faults=[random_fault(rng, scenario, last_fault_s) for _ in range(rng.integers(3))],
    )
    plant = "full" if index % 10 == 9 else "j2"
    return Flight(scenario, settings, plant, index, plan.delta_v_m_s)


def scaled_errors(scale: float) -> SimulationSettings:
    return SimulationSettings(
        **{key: scale * getattr(DEFAULT_ERRORS, key) for key in _SCALED_ERRORS}
    )


def random_fault(rng: np.random.Generator, scenario: guidance.Scenario, latest_s: float) -> Fault:
    kind = _FAULTS[rng.integers(len(_FAULTS))]
    deputy = scenario.deputies[int(rng.integers(len(scenario.deputies)))].name
    return Fault(
        kind=kind,
        time_s=round(rng.uniform(0, latest_s)),
        deputy=deputy if kind in (*THRUSTER_FAULTS, "nan_navigation") else None,
        factor=rng.uniform(0.5, 0.95) if kind == "thruster_weak" else None,
    )


def fly(seed: int, index: int) -> Outcome:
    flight = drawn(seed, index)
    result = simulate(flight.scenario, flight.settings, plant=flight.plant, seed=flight.seed)
    return Outcome(
        index,
        result.problems,
        result.keep_out_held and result.completed,
        result.arrived,
        result.min_separation_m / flight.scenario.keep_out_m,
        result.delta_v_m_s / max(flight.planned_m_s, 1e-9),
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", type=int, nargs="+", help="Fly these flights alone.")
    parser.add_argument("--workers", type=int, help="Default: one a core.")
    options = parser.parse_args()
    outcomes = []
    with ProcessPoolExecutor(options.workers) as pool:
        for outcome in pool.map(partial(fly, options.seed), options.only or range(options.count)):
            outcomes.append(outcome)
            for problem in outcome.problems:
                print(f"flight {outcome.flight}: {problem}", flush=True)
    print("| Fleet | Flights | Violations | Arrived | Closest | Median delta-v |")
    print("|---|---|---|---|---|---|")
    for number, fleet in enumerate(FLEETS):
        if own := [outcome for outcome in outcomes if outcome.flight % len(FLEETS) == number]:
            print(
                f"| {fleet} | {len(own)} | {sum(not o.keep_out_held for o in own)} "
                f"| {sum(o.arrived for o in own)} | {min(o.clearance for o in own):.3f} "
                f"| {np.median([o.cost for o in own]) - 1:+.1%} |"
            )
    arrivals = sum(outcome.arrived for outcome in outcomes)
    has_held = all(outcome.keep_out_held for outcome in outcomes)
    return int(not has_held or arrivals < ARRIVING_SHARE * len(outcomes))


if __name__ == "__main__":
    sys.exit(main())
