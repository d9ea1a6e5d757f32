"""Which of a satellite's records to believe, and when to start. File order decides neither."""

import math
from collections.abc import Callable, Sequence

from ground_tools.errors import InputError
from ground_tools.orbit_data.frames import StartFrame
from ground_tools.orbit_data.instants import Instant, clock_time
from ground_tools.orbit_data.satellites import Satellite
from ground_tools.orbit_data.sources import ElementSet, Ephemeris, Source

# Records that differ by less than this are taken to say the same.
_AGREEMENT_M = 1.0


def _issued(source: Source) -> Instant | None:
    try:
        return clock_time(source.label.created).instant("UTC")
    except InputError:
        return None


def _newest_issue(sources: list[Source]) -> list[Source]:
    """One that has no date could be the newest, so it stays."""
    dates = [_issued(source) for source in sources]
    newest = max((date for date in dates if date is not None), default=None)
    return [source for source, date in zip(sources, dates, strict=True) if date in (newest, None)]


def _best(sources: list[Source], rank: Callable[[Source], tuple[float, ...]]) -> list[Source]:
    ranks = list(map(rank, sources))
    best = min(ranks)
    return [source for source, own in zip(sources, ranks, strict=True) if own == best]


def source_for(satellite: Satellite, start: StartFrame) -> Source:
    """The nearest in time, and of those the newest issue. Raises `InputError` if none will do."""
    sources, instant = satellite.sources, start.instant
    if len(sources) > 1:
        sources = _best(
            sources,
            lambda s: (not s.reaches(instant), s.remoteness_s(instant), isinstance(s, ElementSet)),
        )
        # Segments meet at manoeuvres, and it is the state after one that goes on.
        sources = _best(_newest_issue(sources), lambda s: (s.is_over(instant),))
        sources.sort(key=lambda source: source.label)
    if not sources or not sources[0].reaches(instant):
        out_of_reach = [f"{s.why_out_of_reach(instant)} ({s.label.place})" for s in sources[:1]]
        tables = _ephemerides_alone(satellite)
        if {table.is_over(instant) for table in tables} == {True, False}:
            out_of_reach.insert(0, "the start falls in a manoeuvre or a gap")
        raise InputError("; ".join(satellite.unusable[:1] + out_of_reach))
    for rival in sources[1:]:
        _check_agreement(sources[0], rival, start)
    return sources[0]


def _check_agreement(source: Source, rival: Source, start: StartFrame) -> None:
    ours, theirs = source.state(start), rival.state(start)
    radian_s = math.hypot(*ours[:3]) / max(math.hypot(*ours[3:]), 1.0)
    apart_m = max(math.dist(ours[:3], theirs[:3]), radian_s * math.dist(ours[3:], theirs[3:]))
    if apart_m > _AGREEMENT_M:
        raise InputError(
            f"two of its records differ by {apart_m:.0f} m, and no creation date says which is "
            f"newer ({source.label.place}, and {rival.label.place}). Leave one out, or give "
            "each satellite its own object id"
        )


def _ephemerides_alone(satellite: Satellite) -> list[Ephemeris]:
    tables = [source for source in satellite.sources if isinstance(source, Ephemeris)]
    return tables if len(tables) == len(satellite.sources) else []


def _current_from(tables: list[Ephemeris]) -> Instant:
    """Where its ephemerides begin, or where the newest issue does if that overlaps older ones."""
    newest = _newest_issue(list(tables))
    begins = min(table.epoch for table in newest)
    is_reissue = any(table.epoch < begins < table.end for table in tables)
    return begins if is_reissue else min(table.epoch for table in tables)


def default_start(
    chief: Satellite, others: Sequence[Satellite], is_near: Callable[[Satellite, Instant], bool]
) -> Instant:
    """The chief's epoch, or the first time after it at which most ephemerides are current.

    `is_near` says whether a satellite is by the chief at a time: no stranger moves the start.
    """
    if not chief.sources:
        raise InputError(f"the chief, {chief.name}: {chief.unusable[0]}")
    chief_tables = _ephemerides_alone(chief)
    if chief_tables:
        earliest = min(table.epoch for table in chief_tables)
    else:
        earliest = max(source.epoch for source in chief.sources)
    starts = {earliest, _current_from(chief_tables)} if chief_tables else {earliest}
    members = [chief_tables] if chief_tables else []
    for other in others:
        if tables := _ephemerides_alone(other):
            own = {min(table.epoch for table in tables), _current_from(tables)}
            if near := {at for at in (max(earliest, at) for at in own) if is_near(other, at)}:
                starts |= near
                members.append(tables)
    current_from = list(map(_current_from, members))

    def merit(start: Instant) -> tuple[int, int]:
        covered = sum(any(table.reaches(start) for table in tables) for tables in members)
        return covered, sum(start >= begins for begins in current_from)

    return max(sorted(starts), key=merit)
