"""The sources of a bundle's library, with a generated back end or with the structured one."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from codegen.backends import BACKENDS, Backend
from codegen.sizes import SolverSize, workspace_bytes
from codegen.source_tree import cmake_lists, table_source
from guidance import _native
from guidance.installation import DATA_FOLDER

STRUCTURED = "structured"
BUNDLE_BACKENDS = (*BACKENDS, STRUCTURED)
_PRIVATE_HEADERS = ("fg_generated.h", "fg_checks.h")
_LISTED_SOLVER = """
const fg_solver fg_{size.name} = {{
    .shape = {{{size.burns}, {size.cuts}, {size.directions}}},
    .workspace_bytes = {workspace},
}};
"""


class Library(NamedTuple):
    """The last two have an entry for each size."""

    files: dict[str, str]
    licence: str
    workspace_bytes: list[int]
    static_bytes: list[int]


def library_for(sizes: Sequence[SolverSize], backend: str) -> Library:
    return _structured(sizes) if backend == STRUCTURED else _generated(sizes, BACKENDS[backend])


def copied(folder: Path, prefix: str) -> dict[str, str]:
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    return {prefix + path.relative_to(folder).as_posix(): path.read_text("utf-8") for path in paths}


def _with_our_sources(
    names: Sequence[str], generated: dict[str, str], backend_lists: dict[str, Sequence[str]]
) -> dict[str, str]:
    ours = copied(DATA_FOLDER / "solver", "")
    lists = {
        "FG_INTERFACE_SOURCES": [f"src/{name}" for name in names if name.endswith(".c")],
        **backend_lists,
        "FG_GENERATED_SOURCES": list(generated),
    }
    return {
        "include/fg_solver.h": ours["fg_solver.h"],
        **{f"src/{name}": ours[name] for name in (*_PRIVATE_HEADERS, *names)},
        **generated,
        "cmake/sources.cmake": cmake_lists(lists),
    }


def _structured(sizes: Sequence[SolverSize]) -> Library:
    needs = [
        _native.structured_solver(s.burns, s.cuts, s.directions).workspace_bytes for s in sizes
    ]
    entries = "".join(
        _LISTED_SOLVER.format(size=size, workspace=need)
        for size, need in zip(sizes, needs, strict=True)
    )
    names = [
        "fg_solver.c",
        "fg_checks.c",
        *copied(DATA_FOLDER / "solver/structured", "structured/"),
    ]
    files = _with_our_sources(names, {"generated/fg_table.c": table_source(sizes) + entries}, {})
    return Library(files, "Apache-2.0", needs, [0] * len(sizes))


def _generated(sizes: Sequence[SolverSize], backend: Backend) -> Library:
    from codegen.export import solver_source

    root, theirs = f"third_party/{backend.name}", backend.files()
    solvers = {f"generated/{size.name}.c": solver_source(size, backend) for size in sizes}
    lists: dict[str, Sequence[str]] = {
        "FG_BACKEND_SOURCES": [f"{root}/{name}" for name in backend.sources],
        "FG_BACKEND_INCLUDES": [f"{root}/{name}" for name in backend.include_folders],
        "FG_BACKEND_DEFINITIONS": backend.definitions,
    }
    licences = {
        f"licenses/{backend.name}-{name.replace('/', '-').removesuffix('.txt')}.txt": theirs[name]
        for name in (*backend.other_files, *dict(backend.borrowed_licences))
        if name in theirs
    }
    generated = {**solvers, "generated/fg_table.c": table_source(sizes)}
    files = {
        **_with_our_sources(backend.interface_sources, generated, lists),
        **{f"{root}/{name}": text for name, text in theirs.items()},
        **licences,
    }
    needs = [workspace_bytes(size, backend) for size in sizes]
    return Library(files, backend.licence, needs, list(map(_static_bytes, solvers.values())))


def _static_bytes(source: str) -> int:
    """The generated tables, which live in RAM and have their first values in flash."""
    arrays = re.findall(r"^cpg_(float|int) \w+\[(\d+)\] =", source, re.MULTILINE)
    return sum(int(count) * (8 if kind == "float" else 4) for kind, count in arrays)
