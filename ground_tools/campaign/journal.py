"""A campaign's runs on disk, saved one by one so that a kill loses none that finished.

Each release writes a journal of its own, so every run's release is known, and no release changes
what another wrote.
"""

import fcntl
import json
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from ground_tools.campaign.definition import DEFINITION_FILE, first_release, save_definition
from ground_tools.errors import InputError
from hil_sim import Campaign
from hil_sim.campaign import Run

_FIRST_JOURNAL, _LATER_JOURNAL = "runs.journal", "runs-{}.journal"
_OUTPUTS = ("runs.csv", "summary.json", "report.html", _LATER_JOURNAL.format("*"))


def _journal_paths(folder: Path, first: str) -> dict[str, Path]:
    """By release: the one that began the campaign, then the others from the oldest."""
    before, after = _LATER_JOURNAL.split("{}")
    later = {
        path.name.removeprefix(before).removesuffix(after): path
        for path in folder.glob(_LATER_JOURNAL.format("*"))
    }
    releases = sorted(later.keys() - {first}, key=_age)
    return {first: folder / _FIRST_JOURNAL} | {release: later[release] for release in releases}


def _age(release: str) -> tuple[list[int], str]:
    return [int(number) for number in re.findall(r"\d+", release)], release


def _decoded(line: bytes) -> Run | None:
    checksum, _, body = line.strip().partition(b" ")
    if not body or checksum != b"%08x" % zlib.crc32(body):
        return None
    # A newer release may have recorded more figures.
    return Run(**{key: value for key, value in json.loads(body).items() if key in Run._fields})


def release_that_flew(folder: Path, campaign: Campaign, index: int) -> str | None:
    """None if the run is not in the folder. It takes no lock, as the campaign may be running."""
    if (first := first_release(folder, campaign)) is None:
        return None
    for release, path in _journal_paths(folder, first).items():
        try:
            with path.open("rb") as file:
                if any(run and run.run == index for run in map(_decoded, file)):
                    return release
        except FileNotFoundError:
            continue
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    return None


class Journal:
    """A line a run, behind its checksum. A torn or damaged line is a run not yet flown."""

    def __init__(self, folder: Path, campaign: Campaign, runs: int, release: str) -> None:
        self._folder, self._release = folder, release
        self._files: dict[str, BinaryIO] = {}
        # For each run: which of the files has it, and where.
        self._sources, self._offsets = np.full(runs, -1, np.int16), np.full(runs, -1)
        self._open_files = ExitStack()
        try:
            self._open(campaign)
        except OSError as error:
            self.close()
            raise InputError(f"{folder}: cannot be written: {error.strerror}") from None
        except InputError:
            self.close()
            raise

    def _open(self, campaign: Campaign) -> None:
        first_journal = self._claim()
        if (first := first_release(self._folder, campaign)) is None:
            save_definition(self._folder, campaign, first := self._release)
        for release, path in _journal_paths(self._folder, first).items():
            self._index(release, first_journal if release == first else self._opened(path))

    def _claim(self) -> BinaryIO:
        """Every release locks the first journal, whichever one it writes."""
        folder, path = self._folder, self._folder / _FIRST_JOURNAL
        has_results = any(any(folder.glob(name)) for name in _OUTPUTS)
        has_runs = path.exists() and path.stat().st_size
        if (has_results or has_runs) and not (folder / DEFINITION_FILE).exists():
            raise InputError(f"{folder}: has results but no campaign.json; choose another folder")
        folder.mkdir(parents=True, exist_ok=True)
        file = self._opened(path)
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{folder}: another campaign is running in it") from None
        return file

    def _opened(self, path: Path) -> BinaryIO:
        return self._open_files.enter_context(path.open("a+b"))

    def _index(self, release: str, file: BinaryIO) -> None:
        """A run that two journals hold counts once, for the first."""
        source, offset, line = len(self._files), 0, b"\n"
        self._files[release] = file
        file.seek(0)
        for line in file:
            run = _decoded(line)
            if run and run.run < len(self._sources) and self._sources[run.run] < 0:
                self._sources[run.run], self._offsets[run.run] = source, offset
            offset += len(line)
        if release == self._release and not line.endswith(b"\n"):
            file.write(b"\n")

    def missing(self) -> NDArray[np.intp]:
        return np.flatnonzero(self._sources < 0)

    def runs_by_release(self) -> dict[str, int]:
        counts = np.bincount(self._sources[self._sources >= 0]).tolist()
        return {name: count for name, count in zip(self._files, counts, strict=False) if count}

    def add(self, run: Run) -> None:
        if self._release not in self._files:
            path = self._folder / _LATER_JOURNAL.format(self._release)
            self._files[self._release] = self._opened(path)
        file, body = self._files[self._release], json.dumps(run._asdict()).encode()
        offset = file.seek(0, os.SEEK_END)
        file.write(b"%08x %s\n" % (zlib.crc32(body), body))
        file.flush()
        os.fsync(file.fileno())
        self._sources[run.run] = list(self._files).index(self._release)
        self._offsets[run.run] = offset

    def __iter__(self) -> Iterator[Run]:
        """In the order of their indices."""
        files = list(self._files.values())
        for index in np.flatnonzero(self._sources >= 0):
            file = files[self._sources[index]]
            file.seek(self._offsets[index])
            run = _decoded(file.readline())
            assert run is not None
            yield run

    def close(self) -> None:
        self._open_files.close()
