"""A campaign's runs on disk, saved one by one so that a kill loses none that finished."""

import dataclasses
import fcntl
import json
import os
import zlib
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ground_tools.errors import InputError
from ground_tools.formats import table_from_scenario
from ground_tools.text import json_text, read_json, write_text
from hil_sim import Campaign
from hil_sim.campaign import Run

FORMAT = 1
_OUTPUTS = ("runs.csv", "summary.json", "report.html")


def definition(campaign: Campaign) -> dict[str, Any]:
    """Everything that a run depends on, but its index."""
    content = {
        "format": FORMAT,
        "version": version("formation-guidance"),
        **vars(campaign),
        "scenario": table_from_scenario(campaign.scenario),
        "settings": dataclasses.asdict(campaign.settings),
    }
    return json.loads(json_text(content))


def _difference(old: Any, new: Any, place: str) -> str | None:
    """The first key that differs."""
    if isinstance(old, list) and isinstance(new, list):
        old, new = dict(enumerate(old, 1)), dict(enumerate(new, 1))
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return None if old == new else place.lstrip(".") or "definition"
    found = (_difference(old.get(key), new.get(key), f"{place}.{key}") for key in old | new)
    return next(filter(None, found), None)


def check_is_same(folder: Path, campaign: Campaign) -> None:
    path = folder / "campaign.json"
    if path.exists() and (key := _difference(read_json(path, 2**24), definition(campaign), "")):
        raise InputError(
            f"{folder}: holds a campaign with another {key}, "
            "which cannot be mixed with this one; choose another folder"
        )


def _decoded(line: bytes) -> Run | None:
    checksum, _, body = line.strip().partition(b" ")
    is_whole = body and checksum == b"%08x" % zlib.crc32(body)
    return Run(**json.loads(body)) if is_whole else None


class Journal:
    """A line a run, behind its checksum. A torn or damaged line is a run not yet flown."""

    def __init__(self, folder: Path, campaign: Campaign, runs: int) -> None:
        is_new = not (folder / "campaign.json").exists()
        path = folder / "runs.journal"
        try:
            taken = [name for name in _OUTPUTS if (folder / name).exists()]
            if is_new and (taken or (path.exists() and path.stat().st_size)):
                raise InputError(
                    f"{folder}: has results but no campaign.json; choose another folder"
                )
            folder.mkdir(parents=True, exist_ok=True)
            self._file = path.open("a+b")
        except OSError as error:
            raise InputError(f"{folder}: cannot be written: {error.strerror}") from None
        try:
            self._claim(folder, campaign)
        except InputError:
            self._file.close()
            raise
        self._offsets, offset, line = np.full(runs, -1), 0, b"\n"
        self._file.seek(0)
        for line in self._file:
            if (run := _decoded(line)) and run.run < runs:
                self._offsets[run.run] = offset
            offset += len(line)
        if not line.endswith(b"\n"):
            self._file.write(b"\n")

    def _claim(self, folder: Path, campaign: Campaign) -> None:
        try:
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{folder}: another campaign is running in it") from None
        check_is_same(folder, campaign)
        write_text(folder / "campaign.json", json_text(definition(campaign)))

    def missing(self) -> NDArray[np.intp]:
        return np.flatnonzero(self._offsets < 0)

    def add(self, run: Run) -> None:
        body = json.dumps(run._asdict()).encode()
        offset = self._file.seek(0, os.SEEK_END)
        self._file.write(b"%08x %s\n" % (zlib.crc32(body), body))
        self._file.flush()
        os.fsync(self._file.fileno())
        self._offsets[run.run] = offset

    def __iter__(self) -> Iterator[Run]:
        """In the order of their indices."""
        for offset in self._offsets[self._offsets >= 0]:
            self._file.seek(offset)
            run = _decoded(self._file.readline())
            assert run is not None
            yield run

    def close(self) -> None:
        self._file.close()
