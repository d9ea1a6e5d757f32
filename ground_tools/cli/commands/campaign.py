"""`formation campaign`."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer
from rich import box
from rich.table import Table

from ground_tools.cli import options, terminal
from ground_tools.cli.commands.simulate import PlantKind, PlantOption, SeedOption
from ground_tools.errors import InputError
from ground_tools.text import json_text

_EXIT_INTERRUPTED = 130
_RESUME = "Finished runs are saved; the same command resumes"


def command(
    scenario_path: terminal.ScenarioArgument,
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Folder for the results. An unfinished one resumes.")
    ],
    runs: Annotated[int, typer.Option(min=1, help="How many runs in all.")] = 100,
    seed: SeedOption = 0,
    plant: PlantOption = PlantKind.J2,
    formulation: options.FormulationOption = options.Formulation.SOCP,
    workers: Annotated[
        int | None, typer.Option(min=1, help="Local processes. Default: one a core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Use this Dask scheduler's workers.")
    ] = None,
    replay: Annotated[
        int | None,
        typer.Option(
            min=0, metavar="RUN", help="Fly this run alone, with its logs, into DIR/run-RUN."
        ),
    ] = None,
    backend: options.BackendOption = options.Backend.GENERATED,
    as_json: terminal.JsonOption = False,
) -> None:
    """Fly many dispersed closed-loop runs, and sum them up."""
    from ground_tools.campaign import loading, page, releases, running
    from ground_tools.cli import simulation_run
    from ground_tools.cli.onboard import Onboard
    from hil_sim.campaign import WorkerError

    campaign = replace(
        loading.load_campaign(scenario_path),
        seed=seed,
        plant=plant.value,
        formulation=formulation.value,
        backend=backend.value,
    )
    if replay is not None:
        releases.check_replay(out, campaign, replay)
        settings, run_seed = campaign.drawn(replay)
        onboard = Onboard(scenario_path, campaign.formulation, backend=campaign.backend)
        request = simulation_run.Request(onboard, campaign.plant, run_seed, settings=settings)
        is_good = simulation_run.run(request, out / f"run-{replay}", None, as_json=as_json)
        raise typer.Exit(0 if is_good else terminal.EXIT_NOT_SAFE)

    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the workers fill the cores already
    try:
        with terminal.progress_bar("Runs", runs) as progress:
            summary = running.run_campaign(
                campaign, runs, out, workers=workers, scheduler=scheduler, progress=progress
            )
    except running.NoNominalPlanError as error:
        terminal.tell(f"failed: {error}")
        raise typer.Exit(terminal.EXIT_NOT_SAFE) from None
    except WorkerError as error:
        raise InputError(f"{error}. {_RESUME}") from None
    except KeyboardInterrupt:
        terminal.tell(f"Interrupted. {_RESUME}")
        raise typer.Exit(_EXIT_INTERRUPTED) from None
    if as_json:
        print(json_text(summary), end="")
    else:
        _show(summary)
    terminal.tell(f"Wrote summary.json, runs.csv and report.html to {out}")
    if not page.is_clean(summary):
        raise typer.Exit(terminal.EXIT_NOT_SAFE)


def _show(summary: dict[str, Any]) -> None:
    from ground_tools.campaign import page

    screen, colour = terminal.console(), "green" if page.is_clean(summary) else "red"
    screen.print(
        f"{summary['name']}: {page.verdict(summary)}", style=f"bold {colour}", soft_wrap=True
    )
    for name, words in page.facts(summary).items():
        screen.print(f"{name}: {words}")
    groups = Table(*page.GROUP_HEADINGS, box=box.SIMPLE_HEAD, collapse_padding=True, pad_edge=False)
    groups.columns[0].no_wrap = True
    for row in page.group_rows(summary):
        groups.add_row(*row)
    screen.print(groups)
