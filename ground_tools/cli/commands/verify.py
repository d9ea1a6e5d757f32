"""`formation verify`."""

import typer

from ground_tools import load_plan
from ground_tools.cli import terminal
from ground_tools.cli.plan_summary import show_plan
from guidance import Status


def command(plan_path: terminal.PlanArgument, as_json: terminal.JsonOption = False) -> None:
    """Fly a plan file through nonlinear J2 and check it, trusting none of its figures."""
    with terminal.progress_line("Verifying"):
        plan = load_plan(plan_path)
    show_plan(plan, as_json=as_json)
    if plan.status is not Status.SAFE:
        raise typer.Exit(terminal.EXIT_NOT_SAFE)
