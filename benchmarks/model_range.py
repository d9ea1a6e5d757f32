"""Plans at the edges of the range, and has the reference propagator fly each plan.

The case study is moved to each orbit, at several phases. It is also flown open loop in the `full`
plant, with no errors and with like satellites, to show what a plan leaves out.
"""

import math
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from typing import NamedTuple

import numpy as np

import guidance
from benchmarks import reference
from ground_tools.bench.cases import CASE_STUDY, case
from ground_tools.formats import plan_content
from guidance.mission import orbit_s_of
from hil_sim import SimulationSettings
from hil_sim.simulation import fly_open_loop

PHASES = 4
_LARGEST_ROE_M = 400.0


class Place(NamedTuple):
    """`size_km` is the formation's largest element, and `ahead_km` is added to every δλ."""

    perigee_km: float
    eccentricity: float
    inclination_deg: float
    size_km: float = 0.4
    ahead_km: float = 0.0


_PLACES = (
    Place(7000, 0.001, 98),
    Place(7000, 0.05, 3),
    Place(7000, 0.001, 0),
    Place(7000, 0.001, 180),
    Place(7000, 0.001, 98, ahead_km=200),
    Place(7000, 0.001, 98, ahead_km=999),
    Place(7000, 0.001, 98, size_km=100),
    Place(7000, 0.001, 3, size_km=100),
    Place(42164, 0.0, 0),
    Place(42164, 0.0, 0, ahead_km=999),
    Place(7000, 0.4, 60),
    Place(7000, 0.85, 60),
    Place(7000, 0.85, 0, ahead_km=999),
    Place(7000, 0.85, 60, size_km=100),
)


def moved(place: Place, phase: int) -> guidance.Scenario:
    """With the thrust that it would need there, and half as much again."""
    given, scale = case(CASE_STUDY), 1e3 * place.size_km / _LARGEST_ROE_M
    chief = replace(
        given.chief,
        elements="mean",
        semi_major_axis_m=1e3 * place.perigee_km / (1 - place.eccentricity),
        eccentricity=place.eccentricity,
        inclination_rad=math.radians(place.inclination_deg),
        arg_perigee_rad=2.4 * phase,
        mean_anomaly_rad=math.tau * phase / PHASES,
    )
    scenario, offset_m = replace(given, chief=chief), np.eye(6)[1] * 1e3 * place.ahead_km
    thrust_scale = 1.5 * scale * (orbit_s_of(given) / orbit_s_of(scenario)) ** 2
    deputies = [
        replace(
            deputy,
            initial_roe_m=(scale * np.array(deputy.initial_roe_m) + offset_m).tolist(),
            target_roe_m=(scale * np.array(deputy.target_roe_m) + offset_m).tolist(),
            max_acceleration_m_s2=thrust_scale
            * deputy.max_acceleration_m_s2
            / (1 - place.eccentricity),
        )
        for deputy in given.deputies
    ]
    # At apogee, an eccentric formation is at its smallest.
    return replace(scenario, deputies=deputies, keep_out_m=100 * (1 - place.eccentricity) ** 2)


def measure(place: Place) -> str:
    plans = [guidance.plan(moved(place, phase)) for phase in range(PHASES)]
    safe = [plan for plan in plans if plan.status == "safe"]
    figures = "- | - | -"
    if safe:
        error_m = max(reference.fly(plan_content(plan)).final_error_m for plan in safe)
        gap = max(plan.delta_v_m_s / (plan.lower_bound_m_s or np.nan) - 1 for plan in safe)
        alike = SimulationSettings(ballistic_spread=0.0)
        miss_m = max(fly_open_loop(plan, alike, "full", 0).final_error_m for plan in safe)
        figures = f"{error_m:.2f} | {gap:+.1%} | {miss_m:.3g}"
    return f"| {' | '.join(f'{value:g}' for value in place)} | {len(safe)} | {figures} |"


if __name__ == "__main__":
    print(
        f"| Perigee radius (km) | e | i (deg) | Size (km) | Ahead (km) | Safe, of {PHASES} "
        "| Worst miss (m) | Worst gap | Worst miss in full (m) |"
    )
    with ProcessPoolExecutor() as pool:
        print(*pool.map(measure, _PLACES), sep="\n")
