"""Reads a simulation's CSV logs. A long hold has millions of rows, so numbers go into arrays."""

import csv
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from ground_tools.errors import InputError
from ground_tools.text import read_text
from guidance.arrays import Floats

_MAX_LOG_BYTES = 512 * 2**20


def _lines(path: Path, headings: Sequence[str]) -> tuple[list[str], list[int]]:
    """The lines under the header, and the column of each heading."""
    header, *lines = read_text(path, _MAX_LOG_BYTES).strip().split("\n")
    try:
        found = [name.strip() for name in next(csv.reader([header]))]
    except csv.Error as error:
        raise InputError(f"{path}: is not valid CSV: {error}") from None
    if missing := [name for name in headings if name not in found]:
        raise InputError(
            f"{path}: has no column {missing[0]}. Its first line must be the headings, "
            "with commas between them, as the simulation wrote it"
        )
    return [line for line in lines if line.strip(", ")], list(map(found.index, headings))


def read_words(path: Path, *headings: str) -> list[list[str]]:
    lines, columns = _lines(path, headings)
    try:
        return [[row[column] for column in columns] for row in csv.reader(lines)]
    except (csv.Error, IndexError) as error:
        raise InputError(f"{path}: has a row that is not valid or is cut short: {error}") from None


def read_numbers(path: Path, *headings: str, names: Sequence[str] = ()) -> Floats:
    """[row, heading]. A `deputy` is its index in `names`, or -1 for one that is not there."""
    lines, columns = _lines(path, headings)
    if not lines:
        return np.empty((0, len(headings)))
    # A name that a spreadsheet would run is logged with a leading quote.
    indices = {f"{mark}{name}": at for mark in ("'", "") for at, name in enumerate(names)}
    converters: dict[int | str, Callable[[str], int]] = {
        column: lambda name: indices.get(name.strip(), -1)
        for heading, column in zip(headings, columns, strict=True)
        if heading == "deputy"
    }
    try:
        return np.loadtxt(
            lines,
            delimiter=",",
            quotechar='"',
            comments=None,
            usecols=columns,
            converters=converters,
            ndmin=2,
            encoding=None,
        )
    except ValueError as error:
        raise InputError(f"{path}: is not as the simulation wrote it: {error}") from None


def read_by_deputy(path: Path, names: Sequence[str], *headings: str) -> list[Floats]:
    """For each deputy, its own rows."""
    rows = read_numbers(path, "deputy", *headings, names=names)
    return [rows[rows[:, 0] == deputy, 1:] for deputy in range(len(names))]
