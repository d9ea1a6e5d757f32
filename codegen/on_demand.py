"""Solvers for problems that the wheel's ladder does not cover."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path

from codegen.backends import ECOS
from codegen.library_cache import INTERFACE_FOLDER, cached_library
from codegen.sizes import rounded_burns, rung
from codegen.source_tree import SourceTree, write_source_tree
from guidance import Scenario, SolverSet
from guidance.installation import require_extra
from guidance.limits import DEFAULT_DIRECTIONS
from guidance.mission import scheduled_switch_times
from guidance.planner import polygon_sides
from guidance.solvers import chosen_solvers, load_solvers, most_burns, shipped_solvers


def solvers_for(
    scenario: Scenario,
    *,
    formulation: str = "socp",
    directions: int = DEFAULT_DIRECTIONS,
    announce: Callable[[str], None] | None = None,
    backend: str = "generated",
) -> SolverSet:
    """Solvers that fit the scenario, to hand to `guidance.plan`.

    If the wheel has none, they are generated, compiled and cached, and `announce` is told first.
    That needs the `codegen` extra and a C compiler. The "structured" `backend` fits any scenario.
    """
    sides = polygon_sides(formulation, directions)
    burns = len(scheduled_switch_times(scenario)) // 2
    shipped = chosen_solvers(None, backend)
    if most_burns(shipped, sides) >= burns:
        return shipped

    sizes = rung(rounded_burns(burns), sides)
    kind = f"{sides}-direction LP" if sides else "SOCP"
    description = f"the {kind} for up to {sizes[-1].burns} burns"
    require_extra("codegen", f"Generating {description}", "cvxpy", "cvxpygen")

    def write_sources(folder: Path) -> SourceTree:
        tree = write_source_tree(folder, sizes)
        interface = [INTERFACE_FOLDER / name for name in ECOS.interface_sources]
        return replace(tree, library_sources=[*tree.library_sources, *interface])

    identity = [size.name.encode() for size in sizes]
    return _with_shipped(cached_library(description, identity, write_sources, announce))


@cache
def _with_shipped(library: Path) -> SolverSet:
    return SolverSet(shipped_solvers().solvers + load_solvers(str(library)).solvers)
