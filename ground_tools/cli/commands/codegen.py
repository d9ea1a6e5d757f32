"""`formation codegen`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import codegen
from ground_tools import load_scenario
from ground_tools.cli import options, terminal


class Backend(StrEnum):
    ECOS = "ecos"
    QOCO = "qoco"
    STRUCTURED = "structured"


def command(
    scenario_path: terminal.ScenarioArgument,
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="An empty folder, or an earlier bundle.")
    ],
    formulation: options.FormulationOption = options.Formulation.SOCP,
    directions: options.DirectionsOption = None,
    backend: Annotated[
        Backend,
        typer.Option(
            case_sensitive=False, help="ECOS is GPL-3; QOCO is BSD; structured is ours, and Apache."
        ),
    ] = Backend.ECOS,
    max_cuts: Annotated[
        int | None, typer.Option(help="Cuts in the largest solver: 32, or 64 past 8 deputies.")
    ] = None,
    as_json: terminal.JsonOption = False,
) -> None:
    """Write a self-contained C99 library of the solvers, sized for this mission."""
    from codegen.bundle.contents import MANIFEST
    from ground_tools.formats.bundle_folder import write_bundle

    sides = options.polygon_directions(formulation, directions)
    scenario = load_scenario(scenario_path)
    terminal.prepare_folder(out)
    with terminal.progress_line("Generating C"):
        files = codegen.bundle_files(
            scenario,
            formulation=formulation.value,
            directions=sides,
            backend=backend.value,
            max_cuts=max_cuts,
        )
    write_bundle(out, files)
    if as_json:
        print(files[MANIFEST], end="")
    terminal.tell(
        f"Wrote {len(files)} files to {out}; its README.md says how to build and test them"
    )
