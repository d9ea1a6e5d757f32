"""`formation plan`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import codegen
import guidance
from ground_tools import InputError, load_scenario, save_plan
from ground_tools.cli import terminal
from ground_tools.cli.plan_summary import show_plan
from guidance.limits import DEFAULT_DIRECTIONS, MAX_DIRECTIONS, MIN_DIRECTIONS


class Formulation(StrEnum):
    SOCP = "socp"
    LP = "lp"


def command(
    scenario_path: terminal.ScenarioArgument,
    out: Annotated[
        Path | None, typer.Option(metavar="PLAN", help="Write the plan here, if it is safe.")
    ] = None,
    formulation: Annotated[
        Formulation, typer.Option(case_sensitive=False, help="The convex problem to solve.")
    ] = Formulation.SOCP,
    directions: Annotated[
        int | None,
        typer.Option(
            min=MIN_DIRECTIONS,
            max=MAX_DIRECTIONS,
            help=f"Sides of the LP's thrust polygon ({DEFAULT_DIRECTIONS} unless given).",
        ),
    ] = None,
    time_limit_s: Annotated[
        float | None, typer.Option(min=0, help="Stop searching after this many seconds.")
    ] = None,
    as_json: terminal.JsonOption = False,
) -> None:
    """Plan a reconfiguration, verify it, and print a summary."""
    if directions is not None and formulation is not Formulation.LP:
        raise InputError("--directions applies to the LP; add --formulation lp")
    terminal.refuse_overwriting(scenario_path, out)
    scenario = load_scenario(scenario_path)
    sides = directions or DEFAULT_DIRECTIONS
    with terminal.progress_line("Planning") as progress:
        solvers = codegen.solvers_for(
            scenario, formulation=formulation.value, directions=sides, announce=terminal.tell
        )
        plan = guidance.plan(
            scenario,
            formulation=formulation.value,
            directions=sides,
            solvers=solvers,
            time_limit_s=time_limit_s,
            progress=progress,
        )
    safe = plan.status is guidance.Status.SAFE
    if safe and out is not None:
        save_plan(plan, out)
    show_plan(plan, as_json=as_json)
    if out is not None:
        terminal.tell(f"Wrote {out}" if safe else f"{out} was not written")
    if not safe:
        raise typer.Exit(terminal.EXIT_NOT_SAFE)
