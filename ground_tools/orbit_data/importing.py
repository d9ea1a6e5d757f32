"""Brings satellites from any mix of files to one epoch and frame, as mean ROE about a chief."""

import gc
import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np

from ground_tools.errors import InputError, InputWarning
from ground_tools.orbit_data import instants
from ground_tools.orbit_data.choosing import default_start, source_for
from ground_tools.orbit_data.frames import StartFrame
from ground_tools.orbit_data.likely_errors import LikelyError, check_against, likely_errors
from ground_tools.orbit_data.readers import read_records
from ground_tools.orbit_data.satellites import Satellite, find, satellites_of
from ground_tools.orbit_data.sources import Source
from guidance import Chief, ScenarioError, limits
from guidance.arrays import Floats
from guidance.dynamics import orbit
from guidance.mission import checked_roe

_Answer = TypeVar("_Answer")
_REASONS_SHOWN = 5
_CHIEF_WORDS = {"semi_major_axis_m": "semi-major axis", "inclination_rad": "inclination"}
# No relative elements in the model's range put a deputy this far from the chief.
_OUT_OF_RANGE_M = limits.MAX_ALONG_TRACK_M + 8 * limits.MAX_ROE_M
# Docked craft share one element set; anything else this alike is one satellite under two names.
_SAME_ORBIT_M = 0.5


class Formation(NamedTuple):
    """Mean ROE by deputy's name."""

    chief_name: str
    epoch: datetime
    chief: Chief
    roe_m: dict[str, Floats]
    errors: list[LikelyError]

    def check_errors(self, keep_out_m: float) -> None:
        """Warn of, or refuse, elements that are too rough for this keep-out."""
        check_against(self.errors, keep_out_m)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A catalogue makes many objects and no cycles. Searching them for cycles is wasted time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_collector_paused()
def read_formation(
    paths: Sequence[Path],
    chief: str,
    deputies: Sequence[str] | None,
    epoch: datetime | None,
    orientation_table: Path | None,
    progress: Callable[[str], None],
) -> Formation:
    """With no `deputies`, they are all the other satellites that are within the model's range."""
    records = [record for path in paths for record in read_records(path, progress)]
    satellites = satellites_of(records)
    leader = find(satellites, chief)
    named = list(dict.fromkeys(find(satellites, name) for name in deputies or ()))
    if leader in named:
        raise InputError(f"{leader.name} cannot be both the chief and a deputy")
    candidates = named or [satellite for satellite in satellites if satellite is not leader]
    if epoch is None:
        is_near = (lambda *_: True) if named else partial(_is_near, leader)
        epoch = instants.to_datetime(default_start(leader, candidates, is_near))
    start = StartFrame(instants.from_datetime(epoch), orientation_table)
    if orientation_table:
        _ = start.orientation  # a fault in the table is not to be blamed on a satellite
    gathering = _Gathering(leader, start)
    for count, satellite in enumerate(candidates):
        if count % 500 == 0 or len(candidates) < 500:
            progress(f"satellite {count + 1} of {len(candidates)}")
        gathering.consider(satellite, is_named=bool(named))
    gathering.account_for_absentees(were_named=bool(named))
    return Formation(leader.name, epoch, gathering.chief, gathering.roe_m, gathering.errors)


def _is_near(chief: Satellite, other: Satellite, instant: instants.Instant) -> bool:
    start = StartFrame(instant)
    try:
        positions_m = [source_for(s, start).rough_position_m(start) for s in (chief, other)]
    except InputError:
        return False
    return math.dist(*positions_m) <= _OUT_OF_RANGE_M


class _Gathering:
    """The chief, the deputies taken so far, and why each other satellite was not."""

    def __init__(self, chief: Satellite, start: StartFrame) -> None:
        self._name, self._start = chief.name, start
        self.roe_m: dict[str, Floats] = {}
        self.errors: list[LikelyError] = []
        self._far: list[tuple[float, str, Source]] = []
        self._unplaced: list[str] = []
        try:
            self._source = source_for(chief, start)
            state = _asked(self._source, self._source.state, start)
            self._position_m, self._mean = state[:3].tolist(), _mean_elements(state)
            self.chief = _chief_from(self._mean)
        except InputError as error:
            raise InputError(f"the chief, {chief.name}: {error}") from None
        self._warn_of_doubts(chief, self._source)

    def consider(self, satellite: Satellite, *, is_named: bool) -> None:
        name, start = satellite.name, self._start
        try:
            source = source_for(satellite, start)
            distance_m = math.dist(_asked(source, source.rough_position_m, start), self._position_m)
            if not is_named and distance_m > _OUT_OF_RANGE_M:
                self._far.append((distance_m, name, source))
                return
            errors = likely_errors(name, source, self._source, start, self._mean[0])
            roe_m = self._roe_m(source)
            self._check_distinct(name, roe_m, is_named=is_named)
        except InputError as error:
            self._unplaced.append(f"{name}: {error}")
        except ScenarioError:
            self._far.append((distance_m, name, source))
        else:
            self.roe_m[name] = roe_m
            self.errors += errors
            self._warn_of_doubts(satellite, source)

    def _roe_m(self, source: Source) -> Floats:
        state = _asked(source, source.state, self._start)
        roe_m = orbit.roe_from_elements(self._mean, _mean_elements(state))
        checked_roe("roe_m", roe_m)
        return roe_m

    def _check_distinct(self, name: str, roe_m: Floats, *, is_named: bool) -> None:
        for other, other_m in {self._name: np.zeros(6), **self.roe_m}.items():
            if np.abs(roe_m - other_m).max() < _SAME_ORBIT_M:
                doubt = f"it has the orbit of {other}, so it is that, or is docked to it"
                if not is_named:
                    raise InputError(doubt)
                _warn(f"{name}: {doubt}")

    def _warn_of_doubts(self, satellite: Satellite, source: Source) -> None:
        doubts = source.doubts(self._start.instant)
        if len(satellite.titles) > 1:
            names = sorted({record.label.name for record in satellite.records} - {""})
            doubts.append(f"{' and '.join(names)} have one number or designator, so they are one")
        doubts += [f"a record was passed over: {why}" for why in satellite.unusable[:1]]
        for doubt in doubts:
            _warn(f"{satellite.name}: {doubt}")

    def _why_far(self, distance_m: float, name: str, source: Source) -> str:
        """Worked out only for the few that are shown."""
        why = f"it is {distance_m / 1e3:.0f} km away"
        try:
            self._roe_m(source)
        except (InputError, ScenarioError) as error:
            why = getattr(error, "problem", str(error))
        return f"{name}: {why}"

    def account_for_absentees(self, *, were_named: bool) -> None:
        nearest = sorted(self._far, key=lambda far: far[0])[: _REASONS_SHOWN if were_named else 1]
        far, unplaced = [self._why_far(*far) for far in nearest], self._unplaced[:_REASONS_SHOWN]
        if more := len(self._unplaced) - len(unplaced):
            unplaced.append(f"{more} more, which cannot be placed at the start either")
        if were_named and (far or unplaced):
            raise InputError("\n".join(far + unplaced))
        if not (self.roe_m or far or unplaced):
            raise InputError(
                f"{self._name} was read, but the files hold no other satellite to be a deputy"
            )
        if not self.roe_m:
            reasons = "\n".join([*(f"The nearest is {why}" for why in far), *unplaced])
            raise InputError(f"no satellite can be a deputy of {self._name}. {reasons}")
        if len(self._far) > 1:
            _warn(f"{len(self._far)} satellites were left out. The nearest of them is {far.pop()}")
        for why in far + unplaced:
            _warn(f"left out {why}")


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=1)


def _asked(source: Source, question: Callable[[StartFrame], _Answer], start: StartFrame) -> _Answer:
    """A refusal is given the record's file and line."""
    try:
        return question(start)
    except InputError as error:
        raise InputError(f"{error} ({source.label.place})") from None


def _mean_elements(state: Floats) -> Floats:
    osculating = orbit.elements_from_state(state)
    if not (osculating[0] > 0 and math.hypot(*osculating[2:4]) < 1):
        raise InputError("its state is not that of a closed Earth orbit")
    is_inside = osculating[0] * (1 - math.hypot(*osculating[2:4])) < orbit.EARTH_RADIUS_M
    return osculating if is_inside else orbit.mean_from_osculating(osculating)


def _chief_from(mean: Floats) -> Chief:
    axis_m, latitude, ex, ey, inclination, raan = mean.tolist()
    perigee = math.atan2(ey, ex)
    try:
        if math.hypot(ex, ey) > limits.MAX_ECCENTRICITY:
            axis_m = min(axis_m, limits.MAX_SEMI_MAJOR_AXIS_M)  # eccentricity is the reason to give
        return Chief(
            elements="mean",
            semi_major_axis_m=axis_m,
            eccentricity=math.hypot(ex, ey),
            inclination_rad=inclination,
            raan_rad=raan % math.tau,
            arg_perigee_rad=perigee % math.tau,
            mean_anomaly_rad=(latitude - perigee) % math.tau,
        )
    except ScenarioError as error:
        raise InputError(f"its {_CHIEF_WORDS.get(error.key, error.key)} {error.problem}") from None
