"""Every file of a mission's bundle, as text."""

import hashlib
import json
import re
from importlib.metadata import version
from pathlib import Path

from codegen.backends import BACKENDS, Backend
from codegen.bundle.expected_values import case_files
from codegen.sizes import SolverSize, workspace_bytes
from codegen.source_tree import cmake_lists, table_source
from guidance import Scenario
from guidance import field_checks as check
from guidance.installation import DATA_FOLDER, require_extra
from guidance.limits import DEFAULT_DIRECTIONS
from guidance.mission import scheduled_switch_times
from guidance.onboard.timeline import most_burns_on_board
from guidance.planner import polygon_sides

MANIFEST = "manifest.json"
MAX_CUTS = 256
# A softened target takes two more burns.
_MISS_BURNS = 2
_SMALL_FORMATION, _FEW_CUTS, _MANY_CUTS = 8, 32, 64

_SIZES_HEADER = """/* The solver interface, with this bundle's sizes. Generated. */
#ifndef FG_BUNDLE_H
#define FG_BUNDLE_H

#include "fg_solver.h"

#define FG_SOLVERS {solvers}u
#define FG_MAX_BURNS {burns}u
#define FG_MAX_CUTS {cuts}u
#define FG_WORKSPACE_BYTES {workspace}u /* enough for any of the solvers */

#endif
"""


def mission_sizes(scenario: Scenario, sides: int, max_cuts: int | None) -> list[SolverSize]:
    """No cuts, half of the most, and the most. The SOCP without cuts gives the lower bound."""
    burns = max(len(scheduled_switch_times(scenario)) // 2, most_burns_on_board(scenario))
    burns += _MISS_BURNS
    if max_cuts is None:
        max_cuts = _FEW_CUTS if len(scenario.deputies) <= _SMALL_FORMATION else _MANY_CUTS
    check.whole("max_cuts", max_cuts, 2, MAX_CUTS)
    sizes = {SolverSize(burns, cuts, sides) for cuts in (0, max_cuts // 2, max_cuts)}
    return sorted(sizes | {SolverSize(burns, 0)})


def bundle_files(
    scenario: Scenario,
    *,
    formulation: str = "socp",
    directions: int = DEFAULT_DIRECTIONS,
    backend: str = "ecos",
    max_cuts: int | None = None,
) -> dict[str, str]:
    """The flight C bundle, by relative path. The same inputs give the same text."""
    check.one_of("backend", backend, tuple(BACKENDS))
    sizes = mission_sizes(scenario, polygon_sides(formulation, directions), max_cuts)
    require_extra("codegen", "Writing a flight bundle", "cvxpy", "cvxpygen")
    workspace = max(workspace_bytes(size, BACKENDS[backend]) for size in sizes)
    files = {
        **_copied(DATA_FOLDER / "bundle", ""),
        **_copied(DATA_FOLDER / "c_tests", "tests/"),
        **{f"tests/{name}": text for name, text in case_files(sizes, workspace).items()},
        **_library(sizes, BACKENDS[backend]),
        "include/fg_bundle.h": _SIZES_HEADER.format(
            solvers=len(sizes), burns=sizes[-1].burns, cuts=sizes[-1].cuts, workspace=workspace
        ),
    }
    manifest = {
        "format": 1,
        "generator": "formation-guidance",
        "mission": scenario.name,
        "formulation": formulation,
        "backend": backend,
        "backend_licence": BACKENDS[backend].licence,
        "versions": {name: version(name) for name in ("formation-guidance", "cvxpy", "cvxpygen")},
        "workspace_bytes": workspace,
        "solvers": [
            {
                **vars(size),
                "workspace_bytes": workspace_bytes(size, BACKENDS[backend]),
                "static_bytes": _static_bytes(files[f"generated/{size.name}.c"]),
            }
            for size in sizes
        ],
        "sha256": {name: digest(files[name].encode()) for name in sorted(files)},
    }
    return {**files, MANIFEST: json.dumps(manifest, indent=2) + "\n"}


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _copied(folder: Path, prefix: str) -> dict[str, str]:
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    return {prefix + path.relative_to(folder).as_posix(): path.read_text("utf-8") for path in paths}


def _library(sizes: list[SolverSize], backend: Backend) -> dict[str, str]:
    from codegen.export import solver_source

    ours, root = _copied(DATA_FOLDER / "solver", ""), f"third_party/{backend.name}"
    theirs = backend.files()
    generated = {f"generated/{size.name}.c": solver_source(size, backend) for size in sizes}
    generated["generated/fg_table.c"] = table_source(sizes)
    lists = {
        "FG_INTERFACE_SOURCES": [f"src/{name}" for name in backend.interface_sources],
        "FG_BACKEND_SOURCES": [f"{root}/{name}" for name in backend.sources],
        "FG_BACKEND_INCLUDES": [f"{root}/{name}" for name in backend.include_folders],
        "FG_BACKEND_DEFINITIONS": backend.definitions,
        "FG_GENERATED_SOURCES": list(generated),
    }
    licences = {
        f"licenses/{backend.name}-{name.replace('/', '-').removesuffix('.txt')}.txt": theirs[name]
        for name in (*backend.other_files, *dict(backend.borrowed_licences))
        if name in theirs
    }
    return {
        "include/fg_solver.h": ours["fg_solver.h"],
        **{f"src/{name}": ours[name] for name in ("fg_generated.h", *backend.interface_sources)},
        **{f"{root}/{name}": text for name, text in theirs.items()},
        **generated,
        **licences,
        "cmake/sources.cmake": cmake_lists(lists),
    }


def _static_bytes(source: str) -> int:
    """The generated tables, which live in RAM and have their first values in flash."""
    arrays = re.findall(r"^cpg_(float|int) \w+\[(\d+)\] =", source, re.MULTILINE)
    return sum(int(count) * (8 if kind == "float" else 4) for kind, count in arrays)
