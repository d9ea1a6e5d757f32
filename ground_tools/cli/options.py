"""Options that several subcommands share."""

from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ground_tools.errors import InputError
from ground_tools.report import check_report_path
from ground_tools.text import parse_utc
from guidance.limits import DEFAULT_DIRECTIONS, MAX_DIRECTIONS, MIN_DIRECTIONS


class Formulation(StrEnum):
    SOCP = "socp"
    LP = "lp"


class Backend(StrEnum):
    GENERATED = "generated"
    STRUCTURED = "structured"


BackendOption = Annotated[
    Backend,
    typer.Option(case_sensitive=False, help="Generated ECOS, or our own faster solver."),
]
FormulationOption = Annotated[
    Formulation, typer.Option(case_sensitive=False, help="The convex problem to solve.")
]
DirectionsOption = Annotated[
    int | None,
    typer.Option(
        min=MIN_DIRECTIONS,
        max=MAX_DIRECTIONS,
        help=f"Sides of the LP's thrust polygon ({DEFAULT_DIRECTIONS} unless given).",
    ),
]


def _checked_report(path: Path | None) -> Path | None:
    if path is not None:
        check_report_path(path)
    return path


ReportOption = Annotated[
    Path | None,
    typer.Option(
        metavar="HTML", callback=_checked_report, help="Write a report: .html, .png or .svg."
    ),
]
EpochOption = Annotated[
    str | None, typer.Option(metavar="UTC", help="The start, such as 2026-03-18T12:00:00Z.")
]


def epoch_of(text: str | None) -> datetime | None:
    try:
        return None if text is None else parse_utc(text)
    except ValueError as error:
        raise InputError(f"--epoch: {error}, not {text!r}") from None


def polygon_directions(formulation: str, directions: int | None) -> int:
    if directions is not None and not formulation.startswith("lp"):
        raise InputError("--directions applies to the LP; add --formulation lp")
    return directions or DEFAULT_DIRECTIONS
