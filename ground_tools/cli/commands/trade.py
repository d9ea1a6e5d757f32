"""`formation trade`."""

import dataclasses
from functools import partial
from pathlib import Path
from typing import Annotated

import typer
from rich import box
from rich.table import Table

import codegen
import guidance
from ground_tools import load_scenario
from ground_tools.cli import options, terminal
from ground_tools.text import CsvWriter, json_text, replacing


def command(
    scenario_path: terminal.ScenarioArgument,
    orbits: Annotated[
        list[float] | None, typer.Option(help="A duration to try. May be repeated.")
    ] = None,
    formulation: options.FormulationOption = options.Formulation.SOCP,
    out: Annotated[Path | None, typer.Option(metavar="CSV", help="Write the table here.")] = None,
    backend: options.BackendOption = options.Backend.GENERATED,
    as_json: terminal.JsonOption = False,
    passive_m: Annotated[
        list[float] | None, typer.Option(help="A passive keep-out to try. May be repeated.")
    ] = None,
) -> None:
    """Show delta-v against duration and passive distance, and the shortest duration that works."""
    terminal.refuse_overwriting(scenario_path, out)
    solvers_for = partial(
        codegen.solvers_for,
        formulation=formulation.value,
        announce=terminal.tell,
        backend=backend.value,
    )
    with terminal.progress_line("Planning") as progress:
        trade = guidance.trade(
            load_scenario(scenario_path),
            orbits,
            formulation=formulation.value,
            solvers_for=solvers_for,
            progress=progress,
            passive_distances_m=passive_m,
        )
    if out is not None:
        with replacing(out, "w") as file:
            writer = CsvWriter(
                file, (field.name for field in dataclasses.fields(guidance.TradePoint))
            )
            for point in (*trade.points, *trade.passive_points):
                writer.row(*dataclasses.astuple(point))
    if as_json:
        print(json_text(dataclasses.asdict(trade)), end="")
    else:
        _show(trade)
    if trade.shortest is None:
        terminal.tell(f"no duration was found that works: {trade.points[0].problem}")
        raise typer.Exit(terminal.EXIT_NOT_SAFE)


def _show(trade: guidance.Trade) -> None:
    screen = terminal.console()
    screen.print(_table("Orbits", [(point.duration_orbits, point) for point in trade.points]))
    if best := trade.shortest:
        screen.print(
            f"Shortest: {best.duration_orbits:g} orbits with {best.burns} burns, "
            f"{best.delta_v_m_s:.4f} m/s"
        )
    if rows := [(point.passive_keep_out_m or 0.0, point) for point in trade.passive_points]:
        screen.print(_table("Passive keep-out (m)", rows))


def _table(heading: str, rows: list[tuple[float, guidance.TradePoint]]) -> Table:
    table = Table(heading, "Burns", "Status", "Delta-v (m/s)", "Lower bound", box=box.SIMPLE_HEAD)
    for value, point in rows:
        costs = (point.delta_v_m_s, point.lower_bound_m_s)
        shown = ("-" if cost_m_s is None else f"{cost_m_s:.4f}" for cost_m_s in costs)
        table.add_row(f"{value:g}", str(point.burns), point.status, *shown)
    return table
