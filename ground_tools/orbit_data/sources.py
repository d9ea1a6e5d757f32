"""One satellite's orbit from one record of a file, at any time that the record can vouch for."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np
from sgp4.api import SGP4_ERRORS

from ground_tools.errors import InputError
from ground_tools.orbit_data import bridging
from ground_tools.orbit_data.frames import StartFrame, rotated
from ground_tools.orbit_data.instants import DAY_S, Instant, seconds_between, utc_text
from ground_tools.orbit_data.interpolation import (
    POINTS_EACH_SIDE,
    SAME_TIME_S,
    rough_state,
    state_at_start,
)
from guidance.arrays import Floats

_HOUR_S = 3600


class Label(NamedTuple):
    """What a record says of itself, and where it stands. Any but the place may be blank."""

    file: str
    line: int
    name: str
    number: str = ""
    object_id: str = ""
    created: str = ""

    @property
    def place(self) -> str:
        return f"{self.file}: line {self.line}"


@dataclass(frozen=True)
class Unusable:
    """A well-formed record that we cannot use. It stops an import only if it is needed."""

    label: Label
    reason: str


@dataclass(frozen=True, kw_only=True, eq=False)
class Source(ABC):
    label: Label
    epoch: Instant
    frame: str

    REACH_S: ClassVar[float]

    @abstractmethod
    def state(self, start: StartFrame) -> Floats:
        """At the start and in its frame, in metres and seconds. The start must be in reach."""

    @abstractmethod
    def rough_position_m(self, start: StartFrame) -> Sequence[float]:
        """Quick, and good enough to tell whether it is anywhere near."""

    def remoteness_s(self, instant: Instant) -> float:
        return abs(seconds_between(self.epoch, instant))

    def is_over(self, instant: Instant) -> bool:
        return self.epoch < instant

    def reaches(self, instant: Instant) -> bool:
        return self.remoteness_s(instant) <= self.REACH_S

    def why_out_of_reach(self, instant: Instant) -> str:
        return f"{self._age(instant)}; the limit is {self.REACH_S / _HOUR_S:g} h"

    def doubts(self, instant: Instant) -> list[str]:
        return []

    def _age(self, instant: Instant) -> str:
        hours = self.remoteness_s(instant) / _HOUR_S
        return f"its epoch, {utc_text(self.epoch, 3)} UTC, is {hours:.1f} h from the start"


Record = Source | Unusable


@dataclass(frozen=True, kw_only=True, eq=False)
class ElementSet(Source):
    """Its elements mean something only to SGP4, which gives TEME."""

    satrec: Any
    frame: str = "TEME"

    REACH_S = 7 * DAY_S

    def state(self, start: StartFrame) -> Floats:
        return rotated(
            start.from_inertial("TEME", start.instant), 1e3 * np.array(self._teme_km(start))
        )

    def rough_position_m(self, start: StartFrame) -> Sequence[float]:
        """TEME is within 20 arcseconds of the start's frame."""
        return [1e3 * km for km in self._teme_km(start)[:3]]

    def _teme_km(self, start: StartFrame) -> tuple[float, ...]:
        minutes = seconds_between(self.epoch, start.instant) / 60
        error, position_km, velocity_km_s = self.satrec.sgp4_tsince(minutes)
        if error or not math.isfinite(position_km[0]):
            raise InputError(f"SGP4 fails: {SGP4_ERRORS.get(error, 'its result is not finite')}")
        return position_km + velocity_km_s

    def doubts(self, instant: Instant) -> list[str]:
        doubts = []
        if self.remoteness_s(instant) > DAY_S:
            doubts.append(f"{self._age(instant)}, so its place along the orbit is rough")
        if self.satrec.method == "d":
            doubts.append(
                "on so high an orbit, SGP4 has only a rough Sun and Moon, "
                "and its place may be off by many kilometres"
            )
        return doubts


@dataclass(frozen=True, kw_only=True, eq=False)
class StateVector(Source):
    """An osculating state in its own frame."""

    vector: Floats
    frame_epoch: Instant
    manoeuvres: Sequence[tuple[Instant, Instant]] = ()
    ballistic_m2_kg: float = bridging.USUAL_BALLISTIC_M2_KG

    REACH_S = DAY_S

    def offset_s(self, start: StartFrame) -> float:
        return float(self.epoch - start.instant)

    def state(self, start: StartFrame) -> Floats:
        earlier, later = sorted((start.instant, self.epoch))
        if later - earlier <= SAME_TIME_S:
            return self._coasted(start)
        for ignition, end in self.manoeuvres:
            if ignition < later and end >= earlier:
                raise InputError(
                    f"it manoeuvres at {utc_text(ignition, 3)} UTC, between its epoch and the start"
                )
        if not bridging.has_full_model():
            return self._coasted(start)
        state, offset_s = self._at_epoch(start), self.offset_s(start)
        return bridging.flown_in_full(state, offset_s, np.zeros(1), start, self.ballistic_m2_kg)[0]

    def rough_position_m(self, start: StartFrame) -> Sequence[float]:
        return self._coasted(start)[:3].tolist()

    def _coasted(self, start: StartFrame) -> Floats:
        return bridging.coasted(self._at_epoch(start), self.offset_s(start), np.zeros(1))[0]

    def _at_epoch(self, start: StartFrame) -> Floats:
        offsets_s = np.array([self.offset_s(start)])
        state = start.converted(self.vector[None], offsets_s, self.frame, self.frame_epoch)[0]
        if self.epoch != start.instant:
            bridging.check_can_fly(state)
        return state


@dataclass(frozen=True, kw_only=True, eq=False)
class Ephemeris(Source):
    """States at `times_s` after `first`, usable from `epoch` to `end`.

    With no `frame_epoch`, a frame of date is that of each point.
    """

    end: Instant
    first: Instant
    times_s: Floats
    states: Floats
    frame_epoch: Instant | None = None
    has_velocity: bool = True

    REACH_S = SAME_TIME_S

    def remoteness_s(self, instant: Instant) -> float:
        return max(float(self.epoch - instant), float(instant - self.end), 0.0)

    def is_over(self, instant: Instant) -> bool:
        return self.end - instant <= SAME_TIME_S

    def why_out_of_reach(self, instant: Instant) -> str:
        span = f"{utc_text(self.epoch, 3)} to {utc_text(self.end, 3)} UTC"
        return f"its ephemeris covers only {span}, not {utc_text(instant, 3)}"

    def state(self, start: StartFrame) -> Floats:
        return state_at_start(*self._near(start), start, has_velocity=self.has_velocity)

    def rough_position_m(self, start: StartFrame) -> Sequence[float]:
        return rough_state(*self._near(start), has_velocity=self.has_velocity)[:3].tolist()

    def _near(self, start: StartFrame) -> tuple[Floats, Floats]:
        """The points around the start: their times after it, and their states in its frame."""
        times_s = self.times_s - seconds_between(self.first, start.instant)
        middle = int(np.searchsorted(times_s, 0.0))
        near = slice(max(middle - POINTS_EACH_SIDE, 0), middle + POINTS_EACH_SIDE)
        frame_epoch = start.instant if self.frame_epoch is None else self.frame_epoch
        return times_s[near], start.converted(
            self.states[near], times_s[near], self.frame, frame_epoch
        )
