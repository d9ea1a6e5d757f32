"""`formation export` and `formation report`."""

from pathlib import Path
from typing import Annotated

import typer

from ground_tools import export_plan, load_plan, write_report
from ground_tools.cli import options, terminal
from ground_tools.orbit_data import UnsafePlanError
from ground_tools.text import json_text


def export(
    plan_path: terminal.PlanArgument,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Default: the plan's name, with -export.")
    ] = None,
    epoch: options.EpochOption = None,
    as_json: terminal.JsonOption = False,
) -> None:
    """Write a safe plan as a CSV burn table, and CCSDS OEM and OPM files."""
    folder = out or plan_path.parent / f"{plan_path.stem}-export"
    try:
        with terminal.progress_line("Exporting"):
            paths = export_plan(load_plan(plan_path), folder, epoch=options.epoch_of(epoch))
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
