"""From true-of-date states to a scenario's chief, and to a deputy's mean ROE about it."""

import math
from typing import Literal

from ground_tools.errors import InputError
from guidance import Chief, ScenarioError, limits
from guidance.arrays import Floats
from guidance.dynamics import orbit
from guidance.mission import roe_frame_of

_CHIEF_WORDS = {"semi_major_axis_m": "semi-major axis", "inclination_rad": "inclination"}


def mean_elements(state: Floats, frame: orbit.RoeFrame) -> Floats:
    osculating = _osculating(state)
    is_inside = osculating[0] * (1 - math.hypot(*osculating[2:4])) < orbit.EARTH_RADIUS_M
    return osculating if is_inside else frame.to_mean(osculating)


def chief_at(state: Floats) -> Chief:
    """Its stated inclination picks the frame, and the frame defines its mean inclination.

    At the very edge of the equatorial band no mean elements pick their own frame, so it is stated
    in osculating ones.
    """
    osculating = _osculating(state)
    *_, inclination_rad, raan_rad = osculating.tolist()
    frames = [orbit.RoeFrame(raan_rad, inclination_rad)]
    # The true equator's mean elements are singular on the equator itself.
    if math.sin(inclination_rad) > math.sin(math.radians(limits.EQUATORIAL_TILT_DEG / 2)):
        frames.insert(0, orbit.EQUATOR)
    for frame in frames:
        chief = _chief_from(mean_elements(state, frame), "mean")
        if roe_frame_of(chief).is_turned == frame.is_turned:
            return chief
    return _chief_from(osculating, "osculating")


def _osculating(state: Floats) -> Floats:
    elements = orbit.elements_from_state(state)
    if not (elements[0] > 0 and math.hypot(*elements[2:4]) < 1):
        raise InputError("its state is not that of a closed Earth orbit")
    return elements


def _chief_from(elements: Floats, kind: Literal["osculating", "mean"]) -> Chief:
    axis_m, latitude, ex, ey, inclination, raan = elements.tolist()
    perigee = math.atan2(ey, ex)
    try:
        if math.hypot(ex, ey) > limits.MAX_ECCENTRICITY:
            axis_m = min(axis_m, limits.MAX_SEMI_MAJOR_AXIS_M)  # eccentricity is the reason to give
        return Chief(
            elements=kind,
            semi_major_axis_m=axis_m,
            eccentricity=math.hypot(ex, ey),
            inclination_rad=inclination,
            raan_rad=raan % math.tau,
            arg_perigee_rad=perigee % math.tau,
            mean_anomaly_rad=(latitude - perigee) % math.tau,
        )
    except ScenarioError as error:
        # The advice after the first sentence is for someone who typed the elements.
        problem = error.problem.partition(". ")[0]
        raise InputError(f"its {_CHIEF_WORDS.get(error.key, error.key)} {problem}") from None
