"""The CSV and JSON in which CelesTrak and Space-Track serve element sets, under an OMM's keys."""

import csv
import io
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass

from ground_tools.errors import InputError
from ground_tools.orbit_data.readers.segments import Segment

# The catalogues leave these out, since they never vary.
_IMPLIED = {
    "CENTER_NAME": "EARTH",
    "REF_FRAME": "TEME",
    "TIME_SYSTEM": "UTC",
    "MEAN_ELEMENT_THEORY": "SGP4",
}
_DELIMITERS = ",;\t|"
_MEAN_MOTION = re.compile(r"\bMEAN[ _]MOTION\b", re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"[-+]?\d*,\d+(E[-+]?\d+)?", re.IGNORECASE)
_SPACE = re.compile(r"\s*")


def csv_heading(text: str) -> tuple[int, str] | None:
    """Where the row of column names begins, and its delimiter."""
    if (found := _MEAN_MOTION.search(text)) is None:
        return None
    start = text.rfind("\n", 0, found.start()) + 1
    heading = text[start : found.end()] + text[found.end() : found.end() + 2]
    delimiter = max(_DELIMITERS, key=heading.count)
    return (start, delimiter) if delimiter in heading else None


def csv_segments(text: str) -> Iterator[Segment]:
    start, delimiter = csv_heading(text) or (0, ",")
    above, last_line = text.count("\n", 0, start), text.rstrip().count("\n") + 1
    rows = csv.reader(io.StringIO(text[start:]), delimiter=delimiter, skipinitialspace=True)
    try:
        heading = _keys(next(rows), above + 1)
        for row in rows:
            line, cells = above + rows.line_num, [cell.strip() for cell in row]
            if not any(cells) or cells[0].startswith("#") or _as_key(cells[0]) == heading[0] != "":
                continue
            if any(heading[len(cells) :]) or any(cells[len(heading) :]):
                cut = line == last_line and len(cells) < len(heading)
                raise InputError(
                    f"line {line}: has {len(cells)} cells, but there are {len(heading)} columns"
                    + (". Is the file cut short?" if cut else "")
                )
            if delimiter != ",":  # as spreadsheets save it where the comma marks decimals
                cells = [c.replace(",", ".") if _DECIMAL_COMMA.fullmatch(c) else c for c in cells]
            segment = Segment("OMM", line, _IMPLIED | dict(zip(heading, cells, strict=False)))
            if line == last_line and not text[-1].isspace():
                segment.last_line, segment.ends_mid_line = line, True
                segment.lines[heading[-1]] = line
            yield segment
    except csv.Error as error:
        raise InputError(f"line {above + rows.line_num}: is not valid CSV: {error}") from None


def _as_key(name: str) -> str:
    return "_".join(name.upper().split())


def _keys(names: list[str], line: int) -> list[str]:
    keys = list(map(_as_key, names))
    if repeated := [key for index, key in enumerate(keys) if key and key in keys[:index]]:
        raise InputError(f"line {line}: {repeated[0]} appears twice")
    return keys


@dataclass
class _JsonSegment(Segment):
    source: str = ""

    def line_of(self, key: str) -> int:
        """Looked for only when there is a fault to report."""
        return self.line + self.source.count("\n", 0, max(self.source.upper().find(f'"{key}"'), 0))


def json_segments(text: str) -> Iterator[Segment]:
    """A list of objects, or objects one after another. They are decoded singly, for their lines."""
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, object_pairs_hook=tuple)
    at = _after_space(text, 0)
    is_list, line, counted = text[at] == "[", 1, 0
    at = _after_space(text, at + is_list)
    while at < len(text) and not (is_list and text[at] == "]"):
        line, counted = line + text.count("\n", counted, at), at
        try:
            pairs, end = decoder.raw_decode(text, at)
        except json.JSONDecodeError as error:
            fault = "is not valid JSON" if "}" in text[error.pos :] else "is cut short"
            raise InputError(f"line {error.lineno}: {fault}: {error.msg}") from None
        except RecursionError:
            raise InputError(f"line {line}: is nested too deeply to be an element set") from None
        if not isinstance(pairs, tuple):
            raise InputError(f"line {line}: each element set must be a JSON object")
        values = {key.upper(): "" if value is None else str(value).strip() for key, value in pairs}
        if len(values) < len(pairs):
            _keys([key for key, _ in pairs], line)
        yield _JsonSegment("OMM", line, _IMPLIED | values, source=text[at:end])
        at = _after_space(text, end)
        at = _after_space(text, at + text.startswith(",", at))
    if is_list and text[at:].strip() != "]":
        fault = "there is more after the list" if at < len(text) else "is cut short: ] is missing"
        line += text.rstrip().count("\n", counted, at)
        raise InputError(f"line {line}: {fault}")


def _after_space(text: str, at: int) -> int:
    space = _SPACE.match(text, at)
    return space.end() if space else at
