"""Which records are of one satellite, and which satellite a user means.

A catalogue number settles it, then an international designator. A name counts only where
those say nothing, because catalogues give one name to many objects and rename others.
"""

import difflib
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from sgp4.alpha5 import from_alpha5

from ground_tools.errors import InputError
from ground_tools.orbit_data.sources import Label, Record, Source, Unusable

_NAMES_SHOWN = 5
_PLACEHOLDERS = {"", "unknown", "none", "null", "n/a", "tba", "tbd", "tba - to be assigned"}
# Tools give these to satellites that have no number yet.
_PLACEHOLDER_NUMBERS = (0, 99999)
_NUMBER = re.compile(r"\d{1,9}|[A-HJ-NP-Z]\d{4}", re.ASCII)
_DESIGNATOR = re.compile(r"(?:19|20)?(\d\d)-?(?!000)(\d{3})[- ]*([A-Z]{1,3})", re.ASCII)


@dataclass(eq=False, slots=True)
class Satellite:
    """`name` is unique among the satellites, and `order` is that of its first record."""

    order: int
    number: int | None = None
    designators: set[str] = field(default_factory=set)
    # Object ids of an operator's own making. They tell namesakes apart, but join nothing.
    own_ids: set[str] = field(default_factory=set)
    titles: set[str] = field(default_factory=set)
    records: list[Record] = field(default_factory=list)
    name: str = ""

    @property
    def sources(self) -> list[Source]:
        return [record for record in self.records if isinstance(record, Source)]

    @property
    def unusable(self) -> list[str]:
        """Why each of its other records cannot be used."""
        return [record.reason for record in self.records if isinstance(record, Unusable)]

    def absorb(self, other: "Satellite") -> None:
        self.order, self.number = min(self.order, other.order), self.number or other.number
        self.designators |= other.designators
        self.own_ids |= other.own_ids
        self.titles |= other.titles
        self.records += other.records

    def could_be(self, other: "Satellite") -> bool:
        pairs = ((self.designators, other.designators), (self.own_ids, other.own_ids))
        return not any(ours and theirs and ours.isdisjoint(theirs) for ours, theirs in pairs)


def _key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _number(text: str) -> int | None:
    text = text.strip().upper()
    return from_alpha5(text) if _NUMBER.fullmatch(text) else None


def _designator(text: str) -> str | None:
    """Two-line sets write 2026-901A as 26901A."""
    parts = _DESIGNATOR.fullmatch(text.strip().upper())
    if parts is None:
        return None
    return f"{19 if int(parts[1]) >= 57 else 20}{parts[1]}-{parts[2]}{parts[3]}"


def _alone(order: int, record: Record) -> Satellite:
    label, designator = record.label, _designator(record.label.object_id)
    # An object id of five digits or more is a catalogue number; 1, 2 and 3 are anybody's.
    number = _number(label.number or label.object_id * (len(label.object_id) >= 5))
    return Satellite(
        order,
        None if number in _PLACEHOLDER_NUMBERS else number,
        {designator} if designator else set(),
        set() if designator or number is not None else {_key(label.object_id)} - _PLACEHOLDERS,
        {_key(label.name)} - _PLACEHOLDERS,
        [record],
    )


def _merged_alike(singles: Iterable[Satellite]) -> list[Satellite]:
    merged: dict[object, Satellite] = {}
    for single in singles:
        marks = (*single.designators, *single.titles, *(("id", own) for own in single.own_ids))
        # With nothing else to go by, only the parts of one segment belong together.
        key = single.number or marks or single.records[0].label.place
        if merged.setdefault(key, single) is not single:
            merged[key].absorb(single)
    return list(merged.values())


def satellites_of(records: Iterable[Record]) -> list[Satellite]:
    groups = _merged_alike(_alone(order, record) for order, record in enumerate(records))
    # The best known come first, so that the result does not depend on the order of the files.
    groups.sort(key=lambda group: (group.number is None, not group.designators, not group.own_ids))
    satellites: list[Satellite] = []
    by_designator: dict[str, set[Satellite]] = defaultdict(set)
    by_title: dict[str, set[Satellite]] = defaultdict(set)
    for group in groups:
        matches: set[Satellite] = set()
        if group.number is None:
            alike = {s for designator in group.designators for s in by_designator[designator]}
            namesakes = {s for title in group.titles for s in by_title[title] if s.could_be(group)}
            matches = (alike & namesakes) or alike or namesakes
        satellite = matches.pop() if len(matches) == 1 else group
        if satellite is group:
            satellites.append(group)
        else:
            satellite.absorb(group)
        for designator in group.designators:
            by_designator[designator].add(satellite)
        for title in group.titles:
            by_title[title].add(satellite)
    satellites.sort(key=lambda satellite: satellite.order)
    _give_names(satellites)
    return satellites


def _newest_label(satellite: Satellite) -> Label:
    if len(satellite.records) == 1:
        return satellite.records[0].label
    return max(
        satellite.records,
        key=lambda r: (
            _key(r.label.name) in satellite.titles,
            getattr(r, "epoch", 0),
            r.label.name,
        ),
    ).label


def _give_names(satellites: list[Satellite]) -> None:
    labels = [_newest_label(satellite) for satellite in satellites]
    names = [label.name or label.number or label.object_id or "UNKNOWN" for label in labels]
    keys = list(map(_key, names))
    uses, taken = Counter(keys), set(keys)
    for satellite, name, key in zip(satellites, names, keys, strict=True):
        satellite.name = name
        if uses[key] > 1:
            ids = satellite.designators or satellite.own_ids or {str(satellite.order + 1)}
            satellite.name = f"{name} ({satellite.number or min(ids)})"
            while _key(satellite.name) in taken:
                satellite.name += "'"
            taken.add(_key(satellite.name))


def _aliases(label: Label) -> set[str]:
    return {_key(alias) for alias in (label.name, label.number, label.object_id) if alias}


def find(satellites: list[Satellite], wanted: str) -> Satellite:
    """By any of its names, its catalogue number or its designator."""
    key, number, designator = _key(wanted), _number(wanted), _designator(wanted)
    found = [s for s in satellites if _key(s.name) == key] or [
        s
        for s in satellites
        if (number is not None and s.number == number)
        or designator in s.designators
        or any(key in _aliases(record.label) for record in s.records)
    ]
    if len(found) == 1:
        return found[0]
    if found:
        names = [satellite.name for satellite in found[:_NAMES_SHOWN]]
        raise InputError(f"{wanted!r} could be any of {', '.join(names)}")
    names = [satellite.name for satellite in satellites]
    nearest = difflib.get_close_matches(wanted.upper(), names, _NAMES_SHOWN, cutoff=0.0)
    raise InputError(f"no satellite is called {wanted!r}; the files have {', '.join(nearest)}")
