"""`formation bench`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ground_tools.cli import terminal
from ground_tools.text import json_text, write_bytes, write_text
from guidance import field_checks as check
from guidance.installation import require_extra


class Study(StrEnum):
    COMPARISON = "comparison"
    SCALING = "scaling"
    BURNS = "burns"
    SOLVERS = "solvers"
    SOLVES = "solves"


def command(
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Folder for bench.json and the plots.")
    ] = Path("out/bench"),
    study: Annotated[
        list[Study] | None, typer.Option(help="Run only this study. May be repeated.")
    ] = None,
    solver: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Put only this solver in the table. May be repeated."),
    ] = None,
    time_limit_s: Annotated[
        float, typer.Option(max=86_400, help="Stop a run of the published method after this long.")
    ] = 15.0,
    max_deputies: Annotated[int, typer.Option(min=1, help="Leave out larger formations.")] = 100,
    as_json: terminal.JsonOption = False,
) -> None:
    """Repeat the paper's benchmarks, and measure our planner against its method."""
    require_extra("bench", "formation bench", "cvxpy", "matplotlib")
    from codegen.published.catalogue import CATALOGUE, entry_named
    from ground_tools.bench import plots, studies, tables

    entries = list(dict.fromkeys(map(entry_named, solver))) if solver else CATALOGUE
    check.positive("--time-limit-s", time_limit_s)
    terminal.prepare_folder(out)
    results = {}
    for name in dict.fromkeys(study or Study):
        with terminal.progress_line(f"Study {name}") as progress:
            settings = studies.Settings(entries, time_limit_s, max_deputies, progress)
            results[name.value] = studies.STUDIES[name](settings)
        write_text(out / "bench.json", json_text(results))
    for file_name, image in plots.figures(results):
        write_bytes(out / file_name, image)
    if as_json:
        print(json_text(results), end="")
    else:
        screen = terminal.console()
        screen.width = screen.width if screen.is_terminal else 140
        for block in tables.blocks(results):
            screen.print(block)
    terminal.tell(f"Wrote {out / 'bench.json'} and the plots beside it")
