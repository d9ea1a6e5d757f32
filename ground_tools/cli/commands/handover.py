"""`formation export` and `formation report`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ground_tools import export_plan, load_plan, write_report
from ground_tools.cli import options, terminal
from ground_tools.orbit_data import UnsafePlanError
from ground_tools.text import json_text


class OemVersion(StrEnum):
    FIRST = "1.0"
    SECOND = "2.0"


def export(
    plan_path: terminal.PlanArgument,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Default: the plan's name, with -export.")
    ] = None,
    epoch: options.EpochOption = None,
    as_json: terminal.JsonOption = False,
    oem_version: Annotated[OemVersion, typer.Option(help="GMAT needs 1.0.")] = OemVersion.SECOND,
    specific_impulse_s: Annotated[
        float | None, typer.Option(help="With mass_kg, it gives each burn's mass change.")
    ] = None,
) -> None:
    """Write a safe plan as a CSV burn table, and CCSDS OEM and OPM files."""
    folder = out or plan_path.parent / f"{plan_path.stem}-export"
    try:
        with terminal.progress_line("Exporting"):
            paths = export_plan(
                load_plan(plan_path),
                folder,
                epoch=options.epoch_of(epoch),
                oem_version=oem_version.value,
                specific_impulse_s=specific_impulse_s,
            )
    except UnsafePlanError as error:
        terminal.tell(f"{plan_path}: {error}")
        raise typer.Exit(terminal.EXIT_NOT_SAFE) from None
    if as_json:
        print(json_text({"files": list(map(str, paths))}), end="")
    terminal.tell(f"Wrote {len(paths)} files to {folder}")


def report(
    source: Annotated[
        Path, typer.Argument(metavar="PLAN|DIR", help="A plan, or a simulation's folder.")
    ],
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Ending in .html, .png or .svg. Default: HTML beside it."
        ),
    ] = None,
) -> None:
    """Write one offline page, or a static figure, for a plan or a simulation."""
    out = out or (source / "report.html" if source.is_dir() else source.with_suffix(".html"))
    terminal.refuse_overwriting(source, out)
    with terminal.progress_line("Drawing"):
        write_report(source if source.is_dir() else load_plan(source), out)
    terminal.tell(f"Wrote the report {out}")
