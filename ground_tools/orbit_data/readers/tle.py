"""Two-line element sets, with or without title lines."""

import re
from collections.abc import Iterator
from datetime import date, timedelta
from fractions import Fraction

from sgp4.api import Satrec

from ground_tools.errors import InputError
from ground_tools.orbit_data import instants
from ground_tools.orbit_data.sources import ElementSet, Label, Record, Unusable

_LINE_LENGTH = 69
_DATA_LINE = re.compile(r"[12] +[0-9A-Z ]{0,4}[0-9][A-Z]? .{30,}", re.IGNORECASE)
# The columns of each line's decimal points, and those that hold nothing but numbers.
_POINTS = {"1": (23, 34), "2": (11, 20, 37, 46, 54)}
_NUMBERS = {"1": slice(18, 61), "2": slice(8, 63)}
_NOT_IN_A_NUMBER = re.compile(r"[^-+. 0-9]")
# A digit counts its value, and a minus 1. The sgp4 package's own sum is too slow for a catalogue.
_CHECKSUM_WORTH = bytes(int(c) if c in "0123456789" else c == "-" for c in map(chr, range(256)))
_SGP4_TYPES = ("", "0", "2")


def why_not_sgp4(ephemeris_type: str) -> str | None:
    if ephemeris_type in _SGP4_TYPES:
        return None
    theory = "SGP4-XP" if ephemeris_type == "4" else "another theory"
    return f"its elements are of ephemeris type {ephemeris_type}, for {theory}, and not for SGP4"


def records_in(text: str, file: str) -> Iterator[Record]:
    stripped = enumerate(map(str.strip, text.split("\n")), 1)
    lines = ((number, line) for number, line in stripped if line and not line.startswith("#"))
    title, number, label = "", 0, None
    for number, line in lines:
        if not _DATA_LINE.match(line):
            title = line
            continue
        first, (next_number, second) = _checked(number, line, "1"), next(lines, (number + 1, ""))
        second = _checked(next_number, second, "2")
        if first[2:7] != second[2:7]:
            raise InputError(f"line {next_number}: is for another satellite than the line before")
        name = " ".join(title.removeprefix("0 ").split())
        label = Label(file, number, name, first[2:7].strip(), first[9:17].strip())
        yield _element_set(label, first, second)
        title = ""
    if title and label and (label.name or title[:2] in ("1", "1 ")):
        raise InputError(f"line {number}: is cut short: no element set follows {title[:40]!r}")


def _element_set(label: Label, first: str, second: str) -> Record:
    if why := why_not_sgp4(first[62].strip()):
        return Unusable(label, f"{why} ({label.place})")
    try:
        satrec = Satrec.twoline2rv(first, second)
        year = satrec.epochyr + (2000 if satrec.epochyr < 57 else 1900)
        day = date(year, 1, 1) + timedelta(int(first[20:23]) - 1)
        seconds = Fraction(int(first[24:32].replace(" ", "0")) * instants.DAY_S, 10**8)
    except ValueError as error:
        raise InputError(f"line {label.line}: is not a valid element set: {error}") from None
    return ElementSet(label=label, epoch=instants.midnight(day) + seconds, satrec=satrec)


def _checked(number: int, line: str, kind: str) -> str:
    line = line.upper()
    if not line.startswith(f"{kind} "):
        raise InputError(f"line {number}: line {kind} of an element set is missing")
    fits = len(line) in (_LINE_LENGTH - 1, _LINE_LENGTH) and line.isascii()
    if fits and (stray := _NOT_IN_A_NUMBER.search(line[_NUMBERS[kind]])):
        raise InputError(f"line {number}: it has {stray[0]!r} in a number")
    if not fits or any(line[column] != "." for column in _POINTS[kind]):
        raise InputError(
            f"line {number}: its columns are not those of an element set, which has {_LINE_LENGTH} "
            f"characters, not {len(line)}. Is it cut short, or were spaces added or lost?"
        )
    checksum = sum(line[: _LINE_LENGTH - 1].encode().translate(_CHECKSUM_WORTH)) % 10
    if len(line) == _LINE_LENGTH and line[-1] != str(checksum):
        raise InputError(f"line {number}: its checksum is wrong, so a digit has been changed")
    return line
