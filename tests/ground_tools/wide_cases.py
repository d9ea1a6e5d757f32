"""Plans far from the chief, on the equator and on an eccentric orbit."""

import math
from dataclasses import replace
from functools import cache

import guidance
from tests.ground_tools.orbit_data.orbit_files import EPOCH
from tests.support import example

# Semi-major axis in km, eccentricity, inclination in degrees, and the deputies' δλ in km.
ORBITS = {
    "far": (6978, 0.001, 97.8, 990),
    "equatorial": (42_164, 0.0002, 0.0, 500),
    "retrograde": (7200, 0.001, 180.0, 5),
    "eccentric": (37_000, 0.8, 59.0, 300),
}


def chief_of(case):
    axis_km, eccentricity, degrees, _ = ORBITS[case]
    return guidance.Chief(
        elements="mean",
        semi_major_axis_m=1e3 * axis_km,
        eccentricity=eccentricity,
        inclination_rad=math.radians(degrees),
        raan_rad=1.0,
        arg_perigee_rad=0.5,
        mean_anomaly_rad=-0.3,
    )


@cache
def wide_plan(case):
    along_m = 1e3 * ORBITS[case][3]
    deputies = [
        replace(
            deputy,
            max_acceleration_m_s2=2e-3,
            mass_kg=20.0,
            initial_roe_m=[0, along_m + side * 1000, 0, 0, 0, 0],
            target_roe_m=[0, along_m, side * 600, side * 300, side * 600, side * 300],
        )
        for deputy, side in zip(example().deputies, (1, -1), strict=False)
    ]
    schedule = guidance.Schedule(duration_orbits=2, burns=12)
    return guidance.plan(
        replace(example(), chief=chief_of(case), deputies=deputies, schedule=schedule, epoch=EPOCH)
    )
