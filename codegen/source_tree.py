"""Lays out the C for a set of solver sizes, regenerating only what changed.

The build runs `python -m codegen.source_tree FOLDER` before the extension exists, so nothing
that this module imports may import `guidance`.
"""

import hashlib
import os
import sys
from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from codegen.backends import ECOS
from codegen.sizes import SolverSize, shipped_sizes

_GENERATOR_FILES = (
    "backends.py",
    "sizes.py",
    "cvxpygen_sparse.py",
    "deputy_problem.py",
    "export.py",
    "polyhedron.py",
)
_MAX_WORKERS = 4


@dataclass(frozen=True)
class SourceTree:
    """Files to compile: a library is worth optimising fully, generated tables are not."""

    library_sources: list[Path]
    generated_sources: list[Path]
    include_folders: list[Path]


def generator_fingerprint() -> str:
    """Changes whenever the C generated for a given size could."""
    digest = hashlib.sha256(f"{version('cvxpy')} {version('cvxpygen')}".encode())
    for name in _GENERATOR_FILES:
        digest.update(Path(__file__).with_name(name).read_bytes())
    return digest.hexdigest()


def write_if_changed(path: Path, text: str) -> Path:
    """An unchanged file keeps its time stamp, and so is not compiled again."""
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
    return path


def write_ecos(folder: Path) -> SourceTree:
    """Copy ECOS below `folder`."""
    root = folder / "ecos"
    for name, text in ECOS.files().items():
        write_if_changed(root / name, text)
    return SourceTree(
        [root / name for name in ECOS.sources],
        [],
        [root / name for name in ECOS.include_folders],
    )


def _solver_path(folder: Path, size: SolverSize) -> Path:
    return folder / "solvers" / f"{size.name}.c"


def _is_current(path: Path, fingerprint: str) -> bool:
    stamp = path.with_suffix(".stamp")
    return path.exists() and stamp.exists() and stamp.read_text() == fingerprint


def _generate(path: Path, size: SolverSize, fingerprint: str) -> None:
    from codegen.export import solver_source

    stamp = path.with_suffix(".stamp")
    stamp.unlink(missing_ok=True)
    write_if_changed(path, solver_source(size))
    stamp.write_text(fingerprint)


def table_source(sizes: Sequence[SolverSize]) -> str:
    declarations = "".join(f"extern const fg_solver fg_{size.name};\n" for size in sizes)
    entries = "".join(f"    &fg_{size.name},\n" for size in sizes)
    return (
        f'#include "fg_generated.h"\n\n{declarations}\n'
        f"const fg_solver *const fg_generated_solvers[] = {{\n{entries}}};\n"
        f"const size_t fg_generated_solver_count = {len(sizes)};\n"
    )


def write_source_tree(folder: Path, sizes: Sequence[SolverSize], workers: int = 1) -> SourceTree:
    """Write ECOS, one C file per size and the table of them all."""
    fingerprint = generator_fingerprint()
    paths = [_solver_path(folder, size) for size in sizes]
    stale = [
        (path, size, fingerprint)
        for path, size in zip(paths, sizes, strict=True)
        if not _is_current(path, fingerprint)
    ]
    if workers > 1 and stale:
        with ProcessPoolExecutor(workers) as pool:
            list(pool.map(_generate, *zip(*stale, strict=True)))
    else:
        for job in stale:
            _generate(*job)
    table = write_if_changed(folder / "fg_table.c", table_source(sizes))
    ecos = write_ecos(folder)
    return SourceTree(ecos.library_sources, [*paths, table], ecos.include_folders)


def cmake_lists(lists: Mapping[str, Sequence[object]]) -> str:
    return "".join(
        f"set({name}" + "".join(f"\n  [==[{item}]==]" for item in items) + ")\n"
        for name, items in lists.items()
    )


def _write_shipped_ladder(folder: Path) -> None:
    tree = write_source_tree(folder, shipped_sizes(), min(os.cpu_count() or 1, _MAX_WORKERS))
    lists: dict[str, Sequence[object]] = {
        "FG_ECOS_SOURCES": tree.library_sources,
        "FG_ECOS_INCLUDES": tree.include_folders,
        "FG_ECOS_DEFINITIONS": ECOS.definitions,
        "FG_GENERATED_SOURCES": tree.generated_sources,
    }
    write_if_changed(folder / "sources.cmake", cmake_lists(lists))


if __name__ == "__main__":
    _write_shipped_ladder(Path(sys.argv[1]).resolve())
