"""Places satellites about a chief at one start, and accounts for those that it leaves out."""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from ground_tools.errors import InputError
from ground_tools.orbit_data.choosing import source_for
from ground_tools.orbit_data.frames import StartFrame
from ground_tools.orbit_data.likely_errors import LikelyError, likely_errors
from ground_tools.orbit_data.mean_elements import chief_at, mean_elements
from ground_tools.orbit_data.satellites import Satellite
from ground_tools.orbit_data.sources import Source
from guidance import ScenarioError, limits
from guidance.arrays import Floats
from guidance.dynamics import LinearModel
from guidance.mission import checked_roe, roe_frame_of

_Answer = TypeVar("_Answer")
_REASONS_SHOWN = 5
# Docked craft share one element set; anything else this alike is one satellite under two names.
_SAME_ORBIT_M = 0.5


class Reach(NamedTuple):
    """The most that a deputy may have of δa, of δλ, and of each other element."""

    axis_m: float
    along_m: float
    other_m: float

    @property
    def distance_m(self) -> float:
        """On a circular orbit, no such elements put a deputy this far from the chief."""
        return self.along_m + 8 * self.other_m

    def holds(self, roe_m: Floats) -> bool:
        return bool((np.abs(roe_m) <= (self.axis_m, self.along_m, *[self.other_m] * 4)).all())


IN_RANGE = Reach(limits.MAX_ROE_M, limits.MAX_ALONG_TRACK_M, limits.MAX_ROE_M)
CLOSE = Reach(30e3, 40e3, 30e3)
# Far along the chief's own orbit, and not just overtaking it.
IN_TRAIN = Reach(2e3, limits.MAX_ALONG_TRACK_M, 10e3)


class Gathering:
    """The chief, the deputies taken so far, and why each other satellite was not."""

    def __init__(self, chief: Satellite, start: StartFrame, reach: Reach) -> None:
        self._name, self._start, self._reach = chief.name, start, reach
        self.roe_m: dict[str, Floats] = {}
        self.errors: list[LikelyError] = []
        self.doubts: list[str] = []
        self._far: list[tuple[float, str, Source]] = []
        self._unplaced: list[str] = []
        try:
            self._source = source_for(chief, start)
            state = _asked(self._source, self._source.state, start)
            self.chief = chief_at(state)
        except InputError as error:
            raise InputError(f"the chief, {chief.name}: {error}") from None
        self._frame = roe_frame_of(self.chief)
        self._position_m, self._mean = state[:3].tolist(), mean_elements(state, self._frame)
        # A formation stretches as it speeds up.
        self._beyond_m = reach.distance_m * LinearModel(self._mean, self._frame).perigee_speed
        self._note_doubts(chief, self._source)

    def consider(self, satellite: Satellite, *, is_named: bool) -> None:
        name, start = satellite.name, self._start
        try:
            source = source_for(satellite, start)
            distance_m = math.dist(_asked(source, source.rough_position_m, start), self._position_m)
            if not is_named and distance_m > self._beyond_m:
                self._far.append((distance_m, name, source))
                return
            errors = likely_errors(name, source, self._source, start, self._mean)
            if not self._reach.holds(roe_m := self._roe_m(source)):
                self._far.append((distance_m, name, source))
                return
            self._check_distinct(name, roe_m, is_named=is_named)
        except InputError as error:
            self._unplaced.append(f"{name}: {error}")
        else:
            self.roe_m[name] = roe_m
            self.errors += errors
            self._note_doubts(satellite, source)

    def _roe_m(self, source: Source) -> Floats:
        state = _asked(source, source.state, self._start)
        return self._frame.roe_of(self._mean, mean_elements(state, self._frame))

    def _check_distinct(self, name: str, roe_m: Floats, *, is_named: bool) -> None:
        for other, other_m in {self._name: np.zeros(6), **self.roe_m}.items():
            if np.abs(roe_m - other_m).max() < _SAME_ORBIT_M:
                doubt = f"it has the orbit of {other}, so it is that, or is docked to it"
                if not is_named:
                    raise InputError(doubt)
                self.doubts.append(f"{name}: {doubt}")

    def _note_doubts(self, satellite: Satellite, source: Source) -> None:
        doubts = source.doubts(self._start.instant)
        if len(satellite.titles) > 1:
            names = sorted({record.label.name for record in satellite.records} - {""})
            doubts.append(f"{' and '.join(names)} have one number or designator, so they are one")
        doubts += [f"a record was passed over: {why}" for why in satellite.unusable[:1]]
        self.doubts += [f"{satellite.name}: {doubt}" for doubt in doubts]

    def _why_far(self, distance_m: float, name: str, source: Source) -> str:
        """Worked out only for the few that are shown."""
        try:
            checked_roe("roe_m", self._roe_m(source))
        except (InputError, ScenarioError) as error:
            return f"{name}: {getattr(error, 'problem', error)}"
        return f"{name}: it is {distance_m / 1e3:.0f} km away. Name it with --deputy to take it"

    def account_for_absentees(self, *, were_named: bool) -> None:
        """Adds to the doubts. Raises `InputError` if a named deputy is absent, or all are."""
        nearest = sorted(self._far, key=lambda far: far[0])[: _REASONS_SHOWN if were_named else 1]
        far, unplaced = [self._why_far(*far) for far in nearest], self._unplaced[:_REASONS_SHOWN]
        if more := len(self._unplaced) - len(unplaced):
            unplaced.append(f"{more} more, which cannot be placed at the start either")
        if were_named and (far or unplaced):
            raise InputError("\n".join(far + unplaced))
        if not self.roe_m:
            reasons = "\n".join([*(f"The nearest is {why}" for why in far), *unplaced])
            problem = (
                f"no satellite can be a deputy of {self._name}. {reasons}"
                if reasons
                else f"{self._name} was read, but the files hold no other satellite to be a deputy"
            )
            raise InputError(f"{problem}\nTo use its orbit alone, run `formation new --orbit FILE`")
        if len(self._far) > 1:
            self.doubts.append(
                f"{len(self._far)} satellites were left out. The nearest of them is {far.pop()}"
            )
        self.doubts += [f"left out {why}" for why in far + unplaced]


def _asked(source: Source, question: Callable[[StartFrame], _Answer], start: StartFrame) -> _Answer:
    """A refusal is given the record's file and line."""
    try:
        return question(start)
    except InputError as error:
        raise InputError(f"{error} ({source.label.place})") from None
