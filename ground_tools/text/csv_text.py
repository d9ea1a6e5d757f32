"""CSV that is safe to open in a spreadsheet."""

import csv
from collections.abc import Iterable
from enum import Enum
from typing import TextIO

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _cell(value: object) -> object:
    if isinstance(value, Enum):
        return value.name
    if isinstance(value, str) and value.startswith(_FORMULA_STARTS):
        return f"'{value}"  # or a spreadsheet would run it
    return value


class CsvWriter:
    def __init__(self, file: TextIO, headings: Iterable[str] | None = None) -> None:
        self._writer = csv.writer(file, lineterminator="\n")
        if headings is not None:
            self._writer.writerow(headings)

    def row(self, *values: object) -> None:
        self._writer.writerow(map(_cell, values))
