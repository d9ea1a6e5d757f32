"""Two-line element sets, with or without title lines."""

import re
from collections.abc import Iterator
from datetime import date, timedelta
from fractions import Fraction

from sgp4.api import Satrec
from sgp4.io import compute_checksum

from ground_tools.errors import InputError
from ground_tools.orbit_data import instants
from ground_tools.orbit_data.sources import ElementSet

_LINE_LENGTH = 69
_DATA_LINE = re.compile(r"[12] +[0-9A-Z ]{0,4}[0-9][A-Z]? .{30,}", re.IGNORECASE)
# The columns of each line's decimal points.
_POINTS = {"1": (23, 34), "2": (11, 20, 37, 46, 54)}


def element_sets(text: str) -> Iterator[ElementSet]:
    lines = (
        (number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip()
    )
    title = ""
    for number, line in lines:
        if not _DATA_LINE.match(line):
            title = title if line.startswith("#") else line.removeprefix("0 ")
            continue
        first, (next_number, second) = _checked(number, line, "1"), next(lines, (number + 1, ""))
        second = _checked(next_number, second, "2")
        if first[2:7] != second[2:7]:
            raise InputError(f"line {next_number}: is for another satellite than the line before")
        try:
            record = Satrec.twoline2rv(first, second)
            days, fraction = divmod(Fraction(first[20:32].strip()), 1)
            year = record.epochyr + (2000 if record.epochyr < 57 else 1900)
        except ValueError as error:
            raise InputError(f"line {number}: is not a valid element set: {error}") from None
        catalogue = first[2:7].strip()
        yield ElementSet(
            name=" ".join(title.split()) or catalogue,
            identifiers=(catalogue, catalogue.lstrip("0"), first[9:17].strip()),
            epoch=instants.on_day(date(year, 1, 1) + timedelta(days - 1), fraction * 86_400),
            record=record,
        )
        title = ""


def _checked(number: int, line: str, kind: str) -> str:
    line = line.upper()
    if not line.startswith(f"{kind} "):
        raise InputError(f"line {number}: line {kind} of an element set is missing")
    fits = len(line) in (_LINE_LENGTH - 1, _LINE_LENGTH) and line.isascii()
    if not fits or any(line[column] != "." for column in _POINTS[kind]):
        raise InputError(
            f"line {number}: its columns are not those of an element set, which has {_LINE_LENGTH} "
            f"characters, not {len(line)}. Were spaces added or lost?"
        )
    if len(line) == _LINE_LENGTH and line[-1] != str(compute_checksum(line)):
        raise InputError(f"line {number}: its checksum is wrong, so a digit has been changed")
    return line
