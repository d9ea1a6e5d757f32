"""One satellite's orbit from one record of a file, at any time that the record can vouch for."""

import warnings
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from sgp4.api import SGP4_ERRORS

from ground_tools.errors import InputError, InputWarning
from ground_tools.orbit_data.frames import from_gcrf, rotated
from ground_tools.orbit_data.instants import Instant, utc_text
from guidance.arrays import Floats
from guidance.dynamics import orbit

_DAY_S, _HOUR_S = 86_400, 3600
_INTERPOLATION_POINTS = 8
# Past a sixteenth of an orbit between points, interpolation is off by metres.
_MAX_SPACING_RAD = 0.4


@dataclass(frozen=True, kw_only=True)
class Source(ABC):
    """`identifiers` are its other names: catalogue number and international designator."""

    name: str
    identifiers: tuple[str, ...]
    epoch: Instant

    @abstractmethod
    def gcrf_state(self, instant: Instant) -> Floats:
        """In metres and seconds. Raises `InputError` for a time out of its reach."""

    def remoteness_s(self, instant: Instant) -> float:
        return abs(float(instant - self.epoch))

    def _check_age(self, instant: Instant, doubtful_s: float, limit_s: float) -> None:
        age_s = self.remoteness_s(instant)
        said = (
            f"its epoch, {utc_text(self.epoch, 3)} UTC, is {age_s / _HOUR_S:.1f} h from the start"
        )
        if age_s > limit_s:
            raise InputError(f"{said}; the limit is {limit_s / _HOUR_S:g} h")
        if age_s > doubtful_s:
            message = f"{self.name}: {said}, so its place along the orbit is rough"
            warnings.warn(message, InputWarning, stacklevel=1)


@dataclass(frozen=True, kw_only=True)
class ElementSet(Source):
    """Its elements mean something only to SGP4, which gives TEME."""

    record: Any

    def gcrf_state(self, instant: Instant) -> Floats:
        self._check_age(instant, _DAY_S, 7 * _DAY_S)
        error, position_km, velocity_km_s = self.record.sgp4_tsince(
            float(instant - self.epoch) / 60
        )
        if error:
            raise InputError(f"SGP4 fails: {SGP4_ERRORS[error]}")
        return rotated(from_gcrf("TEME", instant).T, 1e3 * np.array([*position_km, *velocity_km_s]))


@dataclass(frozen=True, kw_only=True)
class StateVector(Source):
    """An osculating state in GCRF, moved in time by J2 alone."""

    state: Floats
    manoeuvres: Sequence[tuple[Instant, Instant]] = ()

    def gcrf_state(self, instant: Instant) -> Floats:
        self._check_age(instant, _HOUR_S, _DAY_S)
        earlier, later = sorted((instant, self.epoch))
        for start, end in self.manoeuvres:
            if start < later and end >= earlier and earlier < later:
                raise InputError(
                    f"it manoeuvres at {utc_text(start, 3)} UTC, between its epoch and the start"
                )
        if earlier == later:
            return self.state
        if not np.hypot(*orbit.elements_from_state(self.state)[2:4]) < 0.9:
            raise InputError("its state is not that of a closed Earth orbit")
        to_true_of_date = from_gcrf("TOD", self.epoch)
        # Going back in time is going forward with the velocity reversed.
        sense = np.repeat([1.0, 1.0 if instant > self.epoch else -1.0], 3)
        moved = orbit.coast(
            rotated(to_true_of_date, self.state)[None] * sense, float(later - earlier)
        )
        return rotated(to_true_of_date.T, moved[0] * sense)


@dataclass(frozen=True, kw_only=True)
class Ephemeris(Source):
    """States in their own frame, usable from `epoch` to `end`. No `frame_epoch` means "of date"."""

    end: Instant
    instants: Sequence[Instant]
    states: Floats
    frame: str
    frame_epoch: Instant | None

    def remoteness_s(self, instant: Instant) -> float:
        return max(float(self.epoch - instant), float(instant - self.end), 0.0)

    def gcrf_state(self, instant: Instant) -> Floats:
        if self.remoteness_s(instant) > 1e-6:
            span = f"{utc_text(self.epoch, 3)} to {utc_text(self.end, 3)} UTC"
            raise InputError(f"its ephemeris covers only {span}, not {utc_text(instant, 3)}")
        last_start = max(len(self.instants) - _INTERPOLATION_POINTS, 0)
        start = min(
            max(bisect_left(self.instants, instant) - _INTERPOLATION_POINTS // 2, 0), last_start
        )
        near = slice(start, start + _INTERPOLATION_POINTS)
        offsets_s = np.array([float(time - instant) for time in self.instants[near]])
        states, nearest = self.states[near], int(np.abs(offsets_s).argmin())
        if abs(offsets_s[nearest]) <= 1e-6:
            state = states[nearest] - offsets_s[nearest] * np.append(
                states[nearest, 3:], np.zeros(3)
            )
        else:
            state = _interpolated(offsets_s, states)
        return rotated(from_gcrf(self.frame, self.frame_epoch or instant).T, state)


def _interpolated(offsets_s: Floats, states: Floats) -> Floats:

    rate_rad_s = np.linalg.norm(states[0, 3:]) / np.linalg.norm(states[0, :3])
    if (
        len(states) < _INTERPOLATION_POINTS - 2
        or np.diff(offsets_s).max() * rate_rad_s > _MAX_SPACING_RAD
    ):
        raise InputError(
            "its ephemeris is too sparse to interpolate; start at one of its own times"
        )
    gaps_s = offsets_s[None, :] - offsets_s[:, None]
    np.fill_diagonal(gaps_s, offsets_s)
    return (offsets_s / gaps_s).prod(axis=1) @ states  # Lagrange weights at offset zero
