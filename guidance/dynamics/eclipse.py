"""When the formation is in the Earth's shadow, penumbra included."""

import math
from datetime import datetime

import numpy as np

from guidance.arrays import Floats
from guidance.dynamics import frames, orbit
from guidance.dynamics.linear import LinearModel
from guidance.dynamics.time_scales import J2000

_SUN_RADIUS_M, _ASTRONOMICAL_UNIT_M = 6.957e8, 1.495978707e11
_SAMPLES_PER_ORBIT = 300
# On the cautious side: twice the error of the Sun's position, and a second for the orbit's.
_CAUTION_RAD, _CAUTION_S = math.radians(0.02), 1.0


def sun_positions_m(epoch: datetime, times_s: Floats) -> Floats:
    """About the equator of date, to 0.01°: the Astronomical Almanac's low-precision series."""
    days = ((epoch - J2000).total_seconds() + times_s) / 86_400
    anomaly = np.radians(357.529 + 0.98560028 * days)
    longitude = np.radians(
        280.459 + 0.98564736 * days + 1.915 * np.sin(anomaly) + 0.020 * np.sin(2 * anomaly)
    )
    obliquity = np.radians(23.439 - 3.6e-7 * days)
    distance = 1.00014 - 0.01671 * np.cos(anomaly) - 0.00014 * np.cos(2 * anomaly)
    sine = np.sin(longitude)
    direction = np.column_stack(
        [np.cos(longitude), np.cos(obliquity) * sine, np.sin(obliquity) * sine]
    )
    return _ASTRONOMICAL_UNIT_M * distance[:, None] * direction


def eclipses_s(
    chief_mean: Floats,
    epoch: datetime,
    duration_s: float,
    extent_m: float,
    frame: orbit.RoeFrame = orbit.EQUATOR,
    leads_s: tuple[float, float] = (0.0, 0.0),
) -> Floats:
    """Rows of entry and exit, for anything within `extent_m` of the chief's path.

    `leads_s` are the least and the greatest time by which it may be ahead of the chief.
    """
    model, (least_s, most_s) = LinearModel(chief_mean), leads_s
    chief = frame.formation_states(chief_mean, np.empty((0, 6)))
    if least_s:
        chief = frames.coasted(chief[0], least_s)[None]
    duration_s += most_s - least_s
    if orbit.is_near_circular(chief_mean):
        # Stored plans end their burns on these very edges, so the samples must not change.
        times_s = np.linspace(
            0, duration_s, int(_SAMPLES_PER_ORBIT * duration_s / model.orbit_s) + 2
        )
    else:
        times_s = model.paced_times_s(least_s, least_s + duration_s, _SAMPLES_PER_ORBIT) - least_s
    positions = orbit.propagate(chief, [0.0, 0.0, duration_s], np.empty((0, 1, 3)), times_s)[
        :, 0, :3
    ]
    to_sun = sun_positions_m(epoch, times_s + least_s) - positions
    radius, sun_range = np.linalg.norm(positions, axis=1), np.linalg.norm(to_sun, axis=1)
    # The angle between the limbs of the Earth and the Sun, as the chief sees them.
    clearance = (
        np.arccos(np.clip(-(positions * to_sun).sum(axis=1) / (radius * sun_range), -1, 1))
        - np.arcsin(orbit.EARTH_RADIUS_M / radius)
        - np.arcsin(_SUN_RADIUS_M / sun_range)
        - (_CAUTION_RAD + extent_m / np.sqrt(radius**2 - orbit.EARTH_RADIUS_M**2))
    )
    dark = clearance < 0
    at = np.flatnonzero(dark[1:] != dark[:-1])
    shares = clearance[at] / (clearance[at] - clearance[at + 1])
    crossings_s = times_s[at] + shares * (times_s[at + 1] - times_s[at])
    edges_s = [0.0] * int(dark[0]) + crossings_s.tolist() + [duration_s] * int(dark[-1])
    return np.reshape(edges_s, (-1, 2)) + np.array([least_s - most_s - _CAUTION_S, _CAUTION_S])
