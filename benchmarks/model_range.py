"""Measures how far eccentricity, inclination and separation can go before plans stop holding.

The case study is stretched one way at a time, at several phases, past the accepted limits.
Each plan called safe is flown by the reference propagator.
"""

import math
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np

import guidance
from benchmarks import reference
from ground_tools import load_scenario
from ground_tools.formats import plan_content
from guidance import limits

PHASES = 8
_CASE = Path(__file__).parent.parent / "examples" / "coplanar_to_pco.toml"
_LARGEST_ROE_M = 400.0
# Eccentricity, inclination in degrees, and the largest element in metres.
_POINTS = (
    *((e, 98.0, 400.0) for e in (0.001, 0.01, 0.02, 0.05, 0.1, 0.2)),
    *((0.001, i, 400.0) for i in (177.0, 116.57, 63.43, 10.0, 3.0, 1.0, 0.1)),
    *((0.001, 98.0, size) for size in (3e3, 10e3, 20e3, 30e3, 100e3, 300e3)),
    (0.05, 3.0, 400.0),
    (0.05, 98.0, 30e3),
    (0.001, 3.0, 30e3),
    (0.05, 3.0, 30e3),
)


def _stretched(point: tuple[float, float, float], phase: int) -> guidance.Scenario:
    eccentricity, inclination_deg, size_m = point
    case, scale = load_scenario(_CASE), size_m / _LARGEST_ROE_M
    chief = replace(
        case.chief,
        semi_major_axis_m=case.chief.semi_major_axis_m / (1 - eccentricity),
        eccentricity=eccentricity,
        inclination_rad=math.radians(inclination_deg),
        arg_perigee_rad=2.4 * phase,
        mean_anomaly_rad=math.tau * phase / PHASES,
    )
    deputies = [
        replace(
            deputy,
            initial_roe_m=[scale * value for value in deputy.initial_roe_m],
            target_roe_m=[scale * value for value in deputy.target_roe_m],
            max_acceleration_m_s2=scale * deputy.max_acceleration_m_s2,
        )
        for deputy in case.deputies
    ]
    return replace(case, chief=chief, deputies=deputies)


def measure(point: tuple[float, float, float]) -> str:
    # Lifted in this worker process only, to see what lies beyond them.
    limits.MAX_ECCENTRICITY, limits.MIN_TILT_FROM_EQUATOR_DEG, limits.MAX_ROE_M = 1.0, 0.0, 1e6
    plans = [guidance.plan(_stretched(point, phase)) for phase in range(PHASES)]
    safe = [plan for plan in plans if plan.status == "safe"]
    errors_m = [reference.fly(plan_content(plan)).final_error_m for plan in safe]
    gaps = [plan.delta_v_m_s / (plan.lower_bound_m_s or np.nan) - 1 for plan in safe]
    figures = f"{max(errors_m):.2f} | {max(gaps):+.1%}" if safe else "- | -"
    return f"| {point[0]:g} | {point[1]:g} | {point[2] / 1e3:g} | {len(safe)} | {figures} |"


if __name__ == "__main__":
    print(f"| e | i (deg) | Size (km) | Safe, of {PHASES} | Worst miss (m) | Worst gap |")
    with ProcessPoolExecutor() as pool:
        print(*pool.map(measure, _POINTS), sep="\n")
