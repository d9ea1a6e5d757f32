"""Options that several subcommands share."""

from enum import StrEnum
from typing import Annotated

import typer

from ground_tools.errors import InputError
from guidance.limits import DEFAULT_DIRECTIONS, MAX_DIRECTIONS, MIN_DIRECTIONS


class Formulation(StrEnum):
    SOCP = "socp"
    LP = "lp"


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


def polygon_directions(formulation: str, directions: int | None) -> int:
    if directions is not None and not formulation.startswith("lp"):
        raise InputError("--directions applies to the LP; add --formulation lp")
    return directions or DEFAULT_DIRECTIONS
