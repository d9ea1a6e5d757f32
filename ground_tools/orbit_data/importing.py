"""Brings satellites from any mix of files to one epoch and frame, as mean ROE about a chief."""

import difflib
import math
import unicodedata
import warnings
from collections.abc import Iterable, Sequence
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ground_tools.errors import InputError, InputWarning
from ground_tools.orbit_data import instants, messages
from ground_tools.orbit_data.element_sets import element_sets
from ground_tools.orbit_data.frames import from_gcrf, rotated
from ground_tools.orbit_data.sources import Ephemeris, Source
from ground_tools.text import read_text
from guidance import Chief, ScenarioError, limits
from guidance.arrays import Floats
from guidance.dynamics import orbit
from guidance.mission import checked_roe

MAX_ORBIT_FILE_BYTES = 32 * 2**20
_REASONS_SHOWN = 5
_CHIEF_WORDS = {"semi_major_axis_m": "semi-major axis", "inclination_rad": "inclination"}


class Formation(NamedTuple):
    """Mean ROE by deputy's name."""

    chief_name: str
    epoch: datetime
    chief: Chief
    roe_m: dict[str, Floats]


def read_sources(path: Path) -> list[Source]:
    text = read_text(path, MAX_ORBIT_FILE_BYTES)
    try:
        sources = list(
            messages.sources_in(text) if messages.is_message(text) else element_sets(text)
        )
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if not sources:
        raise InputError(f"{path}: holds no element set, and is not a CCSDS OMM, OPM or OEM")
    return sources


def _key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _by_satellite(sources: Iterable[Source]) -> dict[str, list[Source]]:
    """Catalogues give one name to many objects; those are told apart by their numbers."""
    named: dict[str, list[Source]] = {}
    for source in sources:
        named.setdefault(_key(source.name), []).append(source)
    satellites: dict[str, list[Source]] = {}
    for records in named.values():
        is_shared = len({r.identifiers[0] for r in records if r.identifiers[0].isdigit()}) > 1
        for record in records:
            name = f"{record.name} ({record.identifiers[0]})" if is_shared else records[0].name
            satellites.setdefault(name, []).append(record)
    return satellites


def _find(satellites: dict[str, list[Source]], wanted: str) -> str:
    found = [name for name in satellites if _key(name) == _key(wanted)] or [
        name
        for name, records in satellites.items()
        if any(
            _key(wanted) == _key(alias)
            for r in records
            for alias in (r.name, *r.identifiers)
            if alias
        )
    ]
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(f"{wanted!r} could be any of {', '.join(found[:_REASONS_SHOWN])}")
    nearest = difflib.get_close_matches(wanted.upper(), satellites, _REASONS_SHOWN, cutoff=0.0)
    raise InputError(f"no satellite is called {wanted!r}; the files have {', '.join(nearest)}")


def _default_start(chief: list[Source], deputies: Iterable[list[Source]]) -> instants.Instant:
    """The chief's epoch, or later if an ephemeris that is needed starts later."""
    if all(isinstance(record, Ephemeris) for record in chief):
        start = min(record.epoch for record in chief)
    else:
        start = max(record.epoch for record in chief)
    tabulated = (records for records in deputies if all(isinstance(r, Ephemeris) for r in records))
    return max([start, *(min(record.epoch for record in records) for records in tabulated)])


def _mean_elements(
    records: list[Source], start: instants.Instant, to_true_of_date: Floats
) -> Floats:
    # Of equally near records, the later wins: an ephemeris's segments meet at manoeuvres.
    record = min(reversed(records), key=lambda record: record.remoteness_s(start))
    osculating = orbit.elements_from_state(rotated(to_true_of_date, record.gcrf_state(start)))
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


def read_formation(
    paths: Sequence[Path], chief: str, deputies: Sequence[str] | None, epoch: datetime | None
) -> Formation:
    """With no `deputies`, they are all the other satellites that are within the model's range."""
    satellites = _by_satellite(source for path in paths for source in read_sources(path))
    chief = _find(satellites, chief)
    named = list(dict.fromkeys(_find(satellites, name) for name in deputies or ()))
    if chief in named:
        raise InputError(f"{chief} cannot be both the chief and a deputy")
    candidates = named or [name for name in satellites if name != chief]
    epoch = epoch or instants.to_datetime(
        _default_start(satellites[chief], map(satellites.__getitem__, candidates))
    )
    start = instants.from_datetime(epoch)
    to_true_of_date = from_gcrf("TOD", start)
    try:
        chief_mean = _mean_elements(satellites[chief], start, to_true_of_date)
        chief_orbit = _chief_from(chief_mean)
    except InputError as error:
        raise InputError(f"the chief, {chief}: {error}") from None

    roe_m, reasons = {}, []
    for name in candidates:
        # Doubts about a satellite's data matter only if it is taken.
        with warnings.catch_warnings(record=True) as doubts:
            try:
                relative_m = orbit.roe_from_elements(
                    chief_mean, _mean_elements(satellites[name], start, to_true_of_date)
                )
                checked_roe("roe_m", relative_m)
            except (InputError, ScenarioError) as error:
                size_m = np.abs(relative_m).max() if isinstance(error, ScenarioError) else math.inf
                reasons.append((size_m, f"{name}: {getattr(error, 'problem', error)}"))
                continue
        roe_m[name] = relative_m
        for doubt in doubts:
            warnings.warn(doubt.message, stacklevel=1)
    _account_for_absentees(
        chief, [reason for _, reason in sorted(reasons)], len(roe_m), were_named=bool(named)
    )
    return Formation(chief, epoch, chief_orbit, roe_m)


def _account_for_absentees(chief: str, reasons: list[str], taken: int, *, were_named: bool) -> None:
    """`reasons` has the nearest satellite first."""
    if not taken and not reasons:
        raise InputError(f"{chief} was read, but the files hold no other satellite to be a deputy")
    if reasons and (were_named or not taken):
        shown = reasons[: _REASONS_SHOWN if were_named else 1]
        opening = "" if were_named else f"no satellite can be a deputy of {chief}. The nearest is "
        raise InputError(opening + "\n".join(shown))
    if reasons:
        message = f"{len(reasons)} satellites were left out. The nearest of them is {reasons[0]}"
        warnings.warn(message, InputWarning, stacklevel=1)
