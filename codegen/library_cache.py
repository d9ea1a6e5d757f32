"""Compiles generated C into shared libraries, and keeps them for next time.

An entry appears by one atomic rename and carries its own checksum, so an interrupted build or a
damaged file is never loaded. Processes that want the same entry take turns.
"""

import fcntl
import hashlib
import os
import platform
import shlex
import shutil
import subprocess
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from codegen.backends import ECOS
from codegen.source_tree import SourceTree, generator_fingerprint
from guidance import SolverUnavailableError
from guidance.installation import DATA_FOLDER

INTERFACE_FOLDER = DATA_FOLDER / "solver"
_FLAGS = (
    "-std=gnu99",
    "-fPIC",
    "-fvisibility=hidden",
    "-ffp-contract=off",
    "-fno-math-errno",
    "-w",
)


def cache_folder() -> Path:
    if chosen := os.environ.get("FORMATION_CACHE_DIR"):
        return Path(chosen).absolute()
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "formation-guidance"


def cached_library(
    description: str,
    identity: Iterable[bytes],
    write_sources: Callable[[Path], SourceTree],
    announce: Callable[[str], None] | None,
) -> Path:
    """The library that `identity` stands for, built from `write_sources` unless it is cached."""
    entry = cache_folder() / _entry_name(identity)
    try:
        if library := _intact_library(entry):
            return library
        compiler = _compiler()
        entry.mkdir(parents=True, exist_ok=True)
        with (entry / "lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if library := _intact_library(entry):
                return library
            if announce is not None:
                announce(f"Generating and compiling {description}; it will be cached in {entry}")
            return _build(entry, compiler, write_sources)
    except OSError as error:
        raise SolverUnavailableError(
            f"cannot build {description} in {entry}: {error.strerror}. "
            "Set FORMATION_CACHE_DIR to a folder that you can write"
        ) from None


def _entry_name(identity: Iterable[bytes]) -> str:
    shared_inputs = [
        Path(__file__),
        *sorted(INTERFACE_FOLDER.glob("*.[ch]")),
    ]
    digest = hashlib.sha256(f"{generator_fingerprint()} {platform.machine()}".encode())
    for part in (*identity, *(path.read_bytes() for path in shared_inputs)):
        digest.update(hashlib.sha256(part).digest())
    return digest.hexdigest()[:24]


def _checksum(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()[:24]


def _intact_library(entry: Path) -> Path | None:
    return next((path for path in entry.glob("*.so") if path.stem == _checksum(path)), None)


def _compiler() -> list[str]:
    command = shlex.split(os.environ.get("CC", "")) or ["cc"]
    if shutil.which(command[0]) is None:
        raise SolverUnavailableError(
            f"this solver has to be compiled, and there is no C compiler {command[0]!r}. "
            "Install one, or name it in CC"
        )
    return command


def _build(entry: Path, compiler: list[str], write_sources: Callable[[Path], SourceTree]) -> Path:
    work = entry / "work"
    shutil.rmtree(work, ignore_errors=True)  # left by an interrupted build
    try:
        tree = write_sources(work)
        options = [
            *_FLAGS,
            *(f"-D{definition}" for definition in ECOS.definitions),
            *(f"-I{folder}" for folder in (*tree.include_folders, INTERFACE_FOLDER)),
        ]
        jobs = [(path, "-O1") for path in tree.generated_sources]
        jobs += [(path, "-O3") for path in tree.library_sources]
        objects = [str(work / f"{number}.o") for number in range(len(jobs))]
        commands = [
            [*compiler, *options, level, "-c", str(source), "-o", target]
            for (source, level), target in zip(jobs, objects, strict=True)
        ]
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            list(pool.map(_run, commands))
        linked = work / "library.so"
        _run([*compiler, "-shared", *objects, "-lm", "-o", str(linked)])
        return linked.replace(entry / f"{_checksum(linked)}.so")
    finally:
        shutil.rmtree(work, ignore_errors=True)


def _run(command: list[str]) -> None:
    result = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if result.returncode != 0:
        said = result.stderr[-500:].strip()
        raise SolverUnavailableError(f"{command[0]} failed with status {result.returncode}: {said}")
