"""Collects the subcommands, and turns errors into messages and exit codes."""

import io
import os
import sys
import warnings
from importlib.metadata import version
from typing import Annotated

import typer

from ground_tools.cli.commands import (
    bench,
    campaign,
    codegen,
    drafts,
    handover,
    plan,
    simulate,
    trade,
    verify,
)
from ground_tools.cli.terminal import EXIT_BAD_INPUT, EXIT_INTERNAL_ERROR, tell
from ground_tools.errors import InputError
from guidance import ScenarioError, SolverUnavailableError
from guidance.errors import MissingExtraError

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
app.command("new")(drafts.new)
app.command("import")(drafts.import_)
app.command("plan")(plan.command)
app.command("verify")(verify.command)
app.command("trade")(trade.command)
app.command("report")(handover.report)
app.command("export")(handover.export)
app.command("simulate")(simulate.simulate)
app.command("campaign")(campaign.command)
app.command("flight-computer")(simulate.flight_computer)
app.command("xtce")(simulate.xtce)
app.command("codegen")(codegen.command)
app.command("bench")(bench.command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"formation-guidance {version('formation-guidance')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version."),
    ] = False,
) -> None:
    """Safe, least-delta-v reconfiguration of satellite formations.

    Exit 0: done. 2: bad input. 3: no safe plan, or a failed check.
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
    try:
        app(prog_name="formation")
    except (InputError, ScenarioError, SolverUnavailableError, MissingExtraError) as error:
        tell(f"error: {error}")
        sys.exit(EXIT_BAD_INPUT)
    except Exception as error:
        if os.environ.get("FORMATION_TRACEBACK"):
            raise
        tell(f"internal error: {error!r}. Set FORMATION_TRACEBACK=1 to see where, and report it")
        sys.exit(EXIT_INTERNAL_ERROR)
