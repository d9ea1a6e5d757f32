"""What to plan: the chief's orbit, the deputies, the schedule and the keep-out.

Each type checks its own fields. Checks that span them are in `resolving.py`.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal

import numpy as np

from guidance import field_checks as check
from guidance import limits
from guidance.arrays import Floats
from guidance.dynamics import orbit
from guidance.errors import ScenarioError
from guidance.mission.schedule import Schedule

DEFAULT_MARGIN_FRACTION = 0.03
THRUSTERS = ("throttled", "on_off")
ELEMENT_NAMES = ("δa", "δλ", "δex", "δey", "δix", "δiy")


@dataclass(frozen=True, kw_only=True)
class Chief:
    """The chief's orbit at the start, about the true-of-date equator."""

    elements: Literal["osculating", "mean"]
    semi_major_axis_m: float
    eccentricity: float
    inclination_rad: float
    raan_rad: float
    arg_perigee_rad: float
    mean_anomaly_rad: float

    def __post_init__(self) -> None:
        check.one_of("elements", self.elements, ("osculating", "mean"))
        check.store(self, check.positive, "semi_major_axis_m")
        check.store(self, check.non_negative, "eccentricity")
        angles = ("inclination_rad", "raan_rad", "arg_perigee_rad", "mean_anomaly_rad")
        check.store(self, check.finite, *angles)
        self._check_shape()
        self._check_inclination()

    def _check_shape(self) -> None:
        axis_km = self.semi_major_axis_m / 1e3
        if self.semi_major_axis_m > limits.MAX_SEMI_MAJOR_AXIS_M:
            raise ScenarioError(
                "semi_major_axis_m",
                f"{axis_km:.8g} km is past the limit of {limits.MAX_SEMI_MAJOR_AXIS_M / 1e3:g} km. "
                "Were metres typed as kilometres?",
            )
        if self.eccentricity > limits.MAX_ECCENTRICITY:
            raise ScenarioError(
                "eccentricity",
                f"{self.eccentricity:.4g} is outside the model's range of "
                f"0 to {limits.MAX_ECCENTRICITY}",
            )
        altitude_m = self.semi_major_axis_m * (1 - self.eccentricity) - orbit.EARTH_RADIUS_M
        if altitude_m < limits.MIN_PERIGEE_ALTITUDE_M:
            where = "inside the Earth" if altitude_m < 0 else f"only {altitude_m / 1e3:.0f} km up"
            raise ScenarioError(
                "semi_major_axis_m",
                f"{axis_km:.8g} km puts the chief's perigee {where}. Measure from the Earth's "
                f"centre, and keep perigee above {limits.MIN_PERIGEE_ALTITUDE_M / 1e3:g} km",
            )

    def _check_inclination(self) -> None:
        if not 0 <= round(degrees := math.degrees(self.inclination_rad), 9) <= 180:
            raise ScenarioError("inclination_rad", f"{degrees:.6g}° is not between 0° and 180°")


@dataclass(frozen=True, kw_only=True)
class Deputy:
    """A satellite with one thruster. ROE are mean, and scaled by the chief's semi-major axis."""

    name: str
    initial_roe_m: Sequence[float]
    target_roe_m: Sequence[float]
    max_acceleration_m_s2: float
    max_slew_rate_rad_s: float
    mass_kg: float | None = None
    min_acceleration_m_s2: float = 0.0
    # Steady, transversal, and relative to the chief. Negative is more drag than the chief has.
    drag_acceleration_m_s2: float = 0.0
    thruster: Literal["throttled", "on_off"] = "throttled"
    # Giving it, even as 0, lets a throttled deputy fire for part of a burn.
    min_firing_s: float | None = None

    def __post_init__(self) -> None:
        check.store(self, check.label, "name")
        try:
            check.store(self, checked_roe, "initial_roe_m", "target_roe_m")
            check.store(self, check.positive, "mass_kg", optional=True)
            check.store(self, _checked_acceleration, "max_acceleration_m_s2")
            check.store(self, check.positive, "max_slew_rate_rad_s")
            check.store(self, check.non_negative, "min_acceleration_m_s2")
            check.store(self, _checked_drag, "drag_acceleration_m_s2")
            self._check_thruster()
        except ScenarioError as error:
            raise ScenarioError(error.key, error.problem, self.name) from None

    def _check_thruster(self) -> None:
        check.one_of("thruster", self.thruster, THRUSTERS)
        check.store(self, check.non_negative, "min_firing_s", optional=True)
        least, most = self.min_acceleration_m_s2, self.max_acceleration_m_s2
        if least > most:
            raise ScenarioError("min_acceleration_m_s2", "must not be above the maximum")
        if self.thruster == "on_off" and least not in (0, most):
            raise ScenarioError(
                "min_acceleration_m_s2", "does not apply to an on/off thruster; remove one of them"
            )
        if (self.min_firing_s or 0) > limits.MAX_FIRING_S:
            raise ScenarioError("min_firing_s", f"must be at most {limits.MAX_FIRING_S:g} s")


def weakest_thrust_m_s2(deputy: Deputy) -> float:
    """The least acceleration with which it can fire."""
    is_on_off = deputy.thruster == "on_off"
    return deputy.max_acceleration_m_s2 if is_on_off else deputy.min_acceleration_m_s2


def checked_roe(key: str, values: object) -> tuple[float, ...]:
    roe_m = check.finite_tuple(key, values)
    if len(roe_m) != 6:
        raise ScenarioError(key, f"needs 6 numbers ({', '.join(ELEMENT_NAMES)}), not {len(roe_m)}")
    for name, value_m, limit_m in zip(ELEMENT_NAMES, roe_m, limits.ROE_LIMITS_M, strict=True):
        if abs(value_m) > limit_m:
            raise ScenarioError(
                key,
                f"{name} = {value_m:.8g} m is outside the model's range: the separation may be "
                f"at most {limits.MAX_ALONG_TRACK_M / 1e3:g} km in δλ, and "
                f"{limits.MAX_ROE_M / 1e3:g} km in each other element",
            )
    return roe_m


def _checked_acceleration(key: str, value: object) -> float:
    acceleration = check.positive(key, value)
    if not limits.MIN_ACCELERATION_M_S2 <= acceleration <= limits.MAX_ACCELERATION_M_S2:
        raise ScenarioError(
            key,
            f"gives {acceleration:.4g} m/s², outside the range of {limits.MIN_ACCELERATION_M_S2:g} "
            f"to {limits.MAX_ACCELERATION_M_S2:g} m/s². Check the units",
        )
    return acceleration


def _checked_drag(key: str, value: object) -> float:
    drag_m_s2 = check.finite(key, value)
    if abs(drag_m_s2) > limits.MAX_DRAG_M_S2:
        raise ScenarioError(
            key,
            f"must be within ±{limits.MAX_DRAG_M_S2:g} m/s², not {drag_m_s2:g}. Check the units",
        )
    return drag_m_s2


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A reconfiguration to plan. With no `margin_m`, the margin is 3% of the keep-out.

    `passive_keep_out_m` is kept for `passive_orbits` even if thrust stops for good at any instant.
    """

    name: str
    chief: Chief
    deputies: Sequence[Deputy]
    schedule: Schedule
    keep_out_m: float
    margin_m: float | None = None
    epoch: datetime | None = None
    passive_keep_out_m: float | None = None
    passive_orbits: float = 2.0
    passive_against: Literal["chief", "all"] = "chief"

    def __post_init__(self) -> None:
        check.store(self, check.label, "name")
        check.store(self, _checked_deputies, "deputies")
        check.store(self, _checked_radius, "keep_out_m")
        check.store(self, _checked_radius, "margin_m", "passive_keep_out_m", optional=True)
        check.store(self, _checked_horizon, "passive_orbits")
        check.one_of("passive_against", self.passive_against, ("chief", "all"))
        check.store(self, _checked_epoch, "epoch", optional=True)
        for key, kind in (("chief", Chief), ("schedule", Schedule)):
            if not isinstance(getattr(self, key), kind):
                raise ScenarioError(key, f"must be a guidance.{kind.__name__}")
        if self.schedule.no_thrust_in_eclipse and self.epoch is None:
            raise ScenarioError("epoch", "is needed for no_thrust_in_eclipse: it places the Sun")


def _checked_radius(key: str, value: object) -> float:
    radius_m = check.non_negative(key, value)
    if radius_m > limits.MAX_KEEP_OUT_M:
        raise ScenarioError(key, f"must be at most {limits.MAX_KEEP_OUT_M:g} m")
    return radius_m


def _checked_horizon(key: str, value: object) -> float:
    orbits = check.positive(key, value)
    if orbits > limits.MAX_PASSIVE_ORBITS:
        raise ScenarioError(key, f"must be at most {limits.MAX_PASSIVE_ORBITS:g}, not {orbits:g}")
    return orbits


def _checked_deputies(key: str, values: object) -> tuple[Deputy, ...]:
    if not isinstance(values, Sequence) or not all(isinstance(item, Deputy) for item in values):
        raise ScenarioError(key, "must be a list of guidance.Deputy")
    if not 1 <= len(values) <= limits.MAX_DEPUTIES:
        raise ScenarioError(key, f"there are {len(values)}; give 1 to {limits.MAX_DEPUTIES}")
    seen = set()
    for deputy in values:
        if deputy.name in seen:
            raise ScenarioError("name", "is a duplicate; every deputy needs its own", deputy.name)
        seen.add(deputy.name)
    return tuple(values)


def _checked_epoch(key: str, value: object) -> datetime:
    if not isinstance(value, datetime):
        raise ScenarioError(key, f"must be a date and time, not {value!r}")
    return value.replace(tzinfo=UTC) if value.tzinfo is None else value.astimezone(UTC)


def margin_of(scenario: Scenario) -> float:
    if scenario.margin_m is None:
        return DEFAULT_MARGIN_FRACTION * scenario.keep_out_m
    return scenario.margin_m


def roe_frame_of(chief: Chief) -> orbit.RoeFrame:
    return roe_frame_for(chief.inclination_rad, chief.raan_rad)


def roe_frame_for(inclination_rad: float, raan_rad: float) -> orbit.RoeFrame:
    """Near the equator, it is turned about the stated line of nodes until the chief is polar."""
    degrees, tilt = round(math.degrees(inclination_rad), 9), limits.EQUATORIAL_TILT_DEG
    if tilt <= degrees <= 180 - tilt:
        return orbit.EQUATOR
    return orbit.RoeFrame(raan_rad, inclination_rad)


def chief_mean_elements(chief: Chief) -> Floats:
    """The chief's mean elements, in the order that `guidance.dynamics.orbit` uses."""
    elements = np.array(
        [
            chief.semi_major_axis_m,
            math.remainder(chief.arg_perigee_rad + chief.mean_anomaly_rad, math.tau),
            chief.eccentricity * math.cos(chief.arg_perigee_rad),
            chief.eccentricity * math.sin(chief.arg_perigee_rad),
            chief.inclination_rad,
            math.remainder(chief.raan_rad, math.tau),
        ]
    )
    return elements if chief.elements == "mean" else roe_frame_of(chief).to_mean(elements)
