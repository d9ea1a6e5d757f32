"""Brings satellites from any mix of files to one epoch and frame, as mean ROE about a chief."""

import gc
import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ground_tools.errors import InputError, InputWarning
from ground_tools.orbit_data import instants
from ground_tools.orbit_data.choosing import default_start, source_for
from ground_tools.orbit_data.frames import StartFrame
from ground_tools.orbit_data.gathering import CLOSE, IN_RANGE, IN_TRAIN, Gathering, Reach
from ground_tools.orbit_data.likely_errors import LikelyError, check_against
from ground_tools.orbit_data.readers import read_records
from ground_tools.orbit_data.satellites import Satellite, find, satellites_of
from guidance import Chief, limits
from guidance.arrays import Floats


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
    """With no `deputies`, they are the satellites that fly with the chief."""
    satellites = _satellites_in(paths, progress)
    leader = find(satellites, chief)
    named = list(dict.fromkeys(find(satellites, name) for name in deputies or ()))
    if leader in named:
        raise InputError(f"{leader.name} cannot be both the chief and a deputy")
    candidates = named or [satellite for satellite in satellites if satellite is not leader]

    def within(reach: Reach) -> tuple[datetime, Gathering]:
        is_near = (lambda *_: True) if named else partial(_is_near, reach, leader)
        start = epoch or instants.to_datetime(default_start(leader, candidates, is_near))
        gathering = Gathering(leader, _frame_at(start, orientation_table), reach)
        for count, satellite in enumerate(candidates):
            if count % 500 == 0 or len(candidates) < 500:
                progress(f"satellite {count + 1} of {len(candidates)}")
            gathering.consider(satellite, is_named=bool(named))
        return start, gathering

    start, found = within(IN_RANGE) if named else _companions(within, len(candidates))
    found.account_for_absentees(were_named=bool(named))
    _warn_of(found.doubts)
    return Formation(leader.name, start, found.chief, found.roe_m, found.errors)


@_collector_paused()
def read_chief(
    paths: Sequence[Path], chief: str | None, epoch: datetime | None
) -> tuple[Chief, datetime]:
    """One satellite's orbit, and its time. It needs no name if it is the only one."""
    satellites = _satellites_in(paths, lambda _: None)
    if chief is None and len(satellites) != 1:
        raise InputError(
            f"the orbit files hold {len(satellites)} satellites; name one with --chief"
        )
    leader = satellites[0] if chief is None else find(satellites, chief)
    start = epoch or instants.to_datetime(default_start(leader, [], lambda *_: False))
    found = Gathering(leader, _frame_at(start, None), IN_RANGE)
    _warn_of(found.doubts)
    return found.chief, start


def _companions(
    within: Callable[[Reach], tuple[datetime, Gathering]], others: int
) -> tuple[datetime, Gathering]:
    """The model's range is wide enough to hold passing strangers, so it is not the test."""
    if (close := within(CLOSE))[1].roe_m:
        return close
    # Files that hold nothing out of range are a formation's own, and not a catalogue.
    if others <= limits.MAX_DEPUTIES and len((every := within(IN_RANGE))[1].roe_m) == others:
        return every
    return within(IN_TRAIN)


def _satellites_in(paths: Sequence[Path], progress: Callable[[str], None]) -> list[Satellite]:
    return satellites_of([record for path in paths for record in read_records(path, progress)])


def _frame_at(epoch: datetime, orientation_table: Path | None) -> StartFrame:
    start = StartFrame(instants.from_datetime(epoch), orientation_table)
    if orientation_table:
        _ = start.orientation  # a fault in the table is not to be blamed on a satellite
    return start


def _is_near(reach: Reach, chief: Satellite, other: Satellite, instant: instants.Instant) -> bool:
    start = StartFrame(instant)
    try:
        positions_m = [source_for(s, start).rough_position_m(start) for s in (chief, other)]
    except InputError:
        return False
    return math.dist(*positions_m) <= reach.distance_m


def _warn_of(doubts: list[str]) -> None:
    for doubt in doubts:
        warnings.warn(doubt, InputWarning, stacklevel=1)
