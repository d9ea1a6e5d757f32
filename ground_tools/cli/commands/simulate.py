"""`formation simulate`, `formation flight-computer` and `formation xtce`."""

from contextlib import closing
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ground_tools.cli import options, terminal


class PlantKind(StrEnum):
    J2 = "j2"
    FULL = "full"
    BASILISK = "basilisk"


_TWO_PROCESSES = "Two processes"
PlantOption = Annotated[PlantKind, typer.Option(case_sensitive=False, help="The true dynamics.")]
SeedOption = Annotated[int, typer.Option(min=0, help="Seed of all random errors.")]
SolverCommandOption = Annotated[
    str | None,
    typer.Option(
        metavar="COMMAND",
        help="Solve in a bundle's server, such as 'qemu-arm b/fg_server'.",
        rich_help_panel="Processor in the loop",
    ),
]
SolverLinkOption = Annotated[
    str | None,
    typer.Option(
        metavar="ADDRESS",
        help="Solve on a board at serial:DEVICE@BAUD or tcp://HOST:PORT.",
        rich_help_panel="Processor in the loop",
    ),
]
TimeoutOption = Annotated[
    float,
    typer.Option(
        min=0.1, max=86_400, help="Give up after this much silence.", rich_help_panel=_TWO_PROCESSES
    ),
]


def simulate(
    scenario_path: terminal.ScenarioArgument,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Folder for the summary and logs.")],
    plant: PlantOption = PlantKind.J2,
    seed: SeedOption = 0,
    formulation: options.FormulationOption = options.Formulation.SOCP,
    solver_command: SolverCommandOption = None,
    solver_link: SolverLinkOption = None,
    two_processes: Annotated[
        bool,
        typer.Option(
            "--two-processes",
            help="Start the flight computer as a second process, on a loopback socket.",
            rich_help_panel=_TWO_PROCESSES,
        ),
    ] = False,
    link: Annotated[
        str | None,
        typer.Option(
            metavar="ADDRESS",
            help="Wait for a flight computer at tcp://HOST:PORT or serial:DEVICE@BAUD.",
            rich_help_panel=_TWO_PROCESSES,
        ),
    ] = None,
    pace: Annotated[
        float | None,
        typer.Option(
            min=1e-3,
            max=1e6,
            help="Run at this many times the wall clock, not in lockstep.",
            rich_help_panel=_TWO_PROCESSES,
        ),
    ] = None,
    link_timeout_s: TimeoutOption = 30.0,
    report: options.ReportOption = None,
    backend: options.BackendOption = options.Backend.GENERATED,
    as_json: terminal.JsonOption = False,
) -> None:
    """Fly the closed loop: navigation, replanning and commands, against a plant."""
    from ground_tools.cli import simulation_run
    from ground_tools.cli.onboard import Onboard

    onboard = Onboard(
        scenario_path, formulation.value, solver_command, solver_link, link_timeout_s, backend.value
    )
    request = simulation_run.Request(onboard, plant.value, seed, two_processes, link, pace)
    if not simulation_run.run(request, out, report, as_json=as_json):
        raise typer.Exit(terminal.EXIT_NOT_SAFE)


def flight_computer(
    scenario_path: terminal.ScenarioArgument,
    link: Annotated[
        str,
        typer.Option(metavar="ADDRESS", help="The plant: tcp://HOST:PORT or serial:DEVICE@BAUD."),
    ],
    formulation: options.FormulationOption = options.Formulation.SOCP,
    solver_command: SolverCommandOption = None,
    solver_link: SolverLinkOption = None,
    link_timeout_s: TimeoutOption = 30.0,
    backend: options.BackendOption = options.Backend.GENERATED,
) -> None:
    """Run the flight computer alone, for a plant at the far end of a link."""
    from ground_tools.cli.onboard import Onboard
    from hil_sim.computer import serve
    from hil_sim.link import LinkError, connect

    onboard = Onboard(
        scenario_path, formulation.value, solver_command, solver_link, link_timeout_s, backend.value
    )
    try:
        with (
            onboard.with_its_solvers(onboard.mission()) as mission,
            closing(connect(link, "plant", link_timeout_s)) as port,
        ):
            serve(mission, port, link_timeout_s)
    except LinkError as error:
        terminal.tell(f"flight computer: {error}")
        raise typer.Exit(terminal.EXIT_NOT_SAFE) from None


def xtce(
    scenario_path: terminal.ScenarioArgument,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The XML file to write.")],
) -> None:
    """Describe every packet of the link in XTCE, for a ground system to read it by."""
    from ground_tools import load_scenario
    from ground_tools.text import write_text
    from hil_sim.link import xtce_text

    write_text(out, xtce_text(len(load_scenario(scenario_path).deputies)))
    terminal.tell(f"Wrote {out}")
