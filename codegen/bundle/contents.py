"""Every file of a mission's bundle, as text."""

import hashlib
import json
from importlib.metadata import version

from codegen.bundle.expected_values import case_files
from codegen.bundle.library import BUNDLE_BACKENDS, STRUCTURED, copied, library_for
from codegen.sizes import SolverSize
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
    check.one_of("backend", backend, BUNDLE_BACKENDS)
    sizes = mission_sizes(scenario, polygon_sides(formulation, directions), max_cuts)
    require_extra("codegen", "Writing a flight bundle", "cvxpy", "cvxpygen")
    library = library_for(sizes, backend)
    workspace = max(library.workspace_bytes)
    cases = case_files(sizes, workspace, is_structured=backend == STRUCTURED)
    files = {
        **copied(DATA_FOLDER / "bundle", ""),
        **copied(DATA_FOLDER / "c_tests", "tests/"),
        **{f"tests/{name}": text for name, text in cases.items()},
        **library.files,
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
        "backend_licence": library.licence,
        "versions": {name: version(name) for name in ("formation-guidance", "cvxpy", "cvxpygen")},
        "workspace_bytes": workspace,
        "solvers": [
            {**vars(size), "workspace_bytes": needed, "static_bytes": static}
            for size, needed, static in zip(
                sizes, library.workspace_bytes, library.static_bytes, strict=True
            )
        ],
        "sha256": {name: digest(files[name].encode()) for name in sorted(files)},
    }
    return {**files, MANIFEST: json.dumps(manifest, indent=2) + "\n"}


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
