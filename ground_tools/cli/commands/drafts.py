"""`formation new` and `formation import`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ground_tools import InputError, import_scenario, new_scenario, save_scenario
from ground_tools.authoring import DEFAULT_ACCELERATION_M_S2, SHAPES
from ground_tools.cli import options, terminal
from ground_tools.formats import table_from_scenario
from ground_tools.text import json_text
from guidance import Scenario


class Thruster(StrEnum):
    THROTTLED = "throttled"
    ON_OFF = "on_off"


class Against(StrEnum):
    CHIEF = "chief"
    ALL = "all"


_SHAPES = ", ".join(SHAPES)
OutOption = Annotated[Path, typer.Option(metavar="SCENARIO", help="The scenario file to write.")]
ForceOption = Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")]
SizeOption = Annotated[float, typer.Option(help="A ring's radius, or the step between neighbours.")]
KeepOutOption = Annotated[
    float | None, typer.Option(help="100 unless given, or less if the formation is tight.")
]
AccelerationOption = Annotated[float, typer.Option(help="Every deputy's thrust over its mass.")]
ThrusterOption = Annotated[
    Thruster, typer.Option(case_sensitive=False, help="on_off gives full thrust or none.")
]
MinFiringOption = Annotated[float | None, typer.Option(help="Every deputy's shortest firing.")]
PassiveOption = Annotated[float | None, typer.Option(help="Keep this even if a thruster dies.")]
AgainstOption = Annotated[
    Against, typer.Option(case_sensitive=False, help="From whom the passive keep-out is kept.")
]


def new(
    out: OutOption,
    start: Annotated[str, typer.Option("--from", metavar="SHAPE", help=_SHAPES)] = "trailing",
    target: Annotated[
        str, typer.Option("--to", metavar="SHAPE", help=_SHAPES)
    ] = "projected-circular",
    deputies: Annotated[int, typer.Option(help="How many.")] = 4,
    size_m: SizeOption = 300.0,
    keep_out_m: KeepOutOption = None,
    max_acceleration_m_s2: AccelerationOption = DEFAULT_ACCELERATION_M_S2,
    force: ForceOption = False,
    as_json: terminal.JsonOption = False,
    thruster: ThrusterOption = Thruster.THROTTLED,
    min_firing_s: MinFiringOption = None,
    passive_keep_out_m: PassiveOption = None,
    passive_against: AgainstOption = Against.CHIEF,
) -> None:
    """Write a commented scenario in which one named shape becomes another."""
    scenario = new_scenario(
        start,
        target,
        deputies=deputies,
        size_m=size_m,
        keep_out_m=keep_out_m,
        max_acceleration_m_s2=max_acceleration_m_s2,
        thruster=thruster.value,
        min_firing_s=min_firing_s,
        passive_keep_out_m=passive_keep_out_m,
        passive_against=passive_against.value,
    )
    _write(scenario, out, force=force, as_json=as_json)


def import_(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...", help="TLE, OMM, OPM, OEM, SP3, or catalogue CSV or JSON."
        ),
    ],
    chief: Annotated[str, typer.Option(metavar="NAME", help="Its name, number or designator.")],
    out: OutOption,
    deputy: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="May be repeated. Default: all in range."),
    ] = None,
    epoch: options.EpochOption = None,
    target: Annotated[
        str | None, typer.Option("--to", metavar="SHAPE", help=f"{_SHAPES}. Default: stay.")
    ] = None,
    size_m: SizeOption = 300.0,
    keep_out_m: KeepOutOption = None,
    max_acceleration_m_s2: AccelerationOption = DEFAULT_ACCELERATION_M_S2,
    no_thrust_in_eclipse: Annotated[
        bool, typer.Option("--no-thrust-in-eclipse", help="Forbid thrust in the Earth's shadow.")
    ] = False,
    force: ForceOption = False,
    as_json: terminal.JsonOption = False,
    thruster: ThrusterOption = Thruster.THROTTLED,
    min_firing_s: MinFiringOption = None,
    eop: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="An IERS finals2000A table, to mix Earth-fixed and inertial data."
        ),
    ] = None,
    passive_keep_out_m: PassiveOption = None,
    passive_against: AgainstOption = Against.CHIEF,
) -> None:
    """Write a scenario from element sets, state vectors or ephemerides."""
    for file in filter(None, [*files, eop]):
        terminal.refuse_overwriting(file, out)
    with terminal.progress_line("Importing") as progress:
        scenario = import_scenario(
            files,
            chief,
            deputies=deputy,
            epoch=options.epoch_of(epoch),
            target=target,
            size_m=size_m,
            keep_out_m=keep_out_m,
            max_acceleration_m_s2=max_acceleration_m_s2,
            thruster=thruster.value,
            min_firing_s=min_firing_s,
            no_thrust_in_eclipse=no_thrust_in_eclipse,
            eop=eop,
            progress=progress,
            passive_keep_out_m=passive_keep_out_m,
            passive_against=passive_against.value,
        )
    _write(scenario, out, force=force, as_json=as_json)


def _write(scenario: Scenario, out: Path, *, force: bool, as_json: bool) -> None:
    # Unlike a plan, a scenario is edited by hand, and cannot be made again.
    if out.is_file() and out.stat().st_size and not force:
        raise InputError(f"{out}: exists; choose another name, or add --force")
    save_scenario(scenario, out)
    if as_json:
        print(json_text(table_from_scenario(scenario)), end="")
    terminal.tell(
        f"Wrote {out}: {len(scenario.deputies)} deputies, "
        f"{scenario.schedule.duration_orbits:g} orbits, keep-out {scenario.keep_out_m:g} m. "
        "Check the keep-out, thrust and slew rate in it"
    )
