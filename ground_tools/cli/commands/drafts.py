"""`formation new` and `formation import`."""

from pathlib import Path
from typing import Annotated

import typer

from ground_tools import InputError, import_scenario, new_scenario, save_scenario
from ground_tools.authoring import DEFAULT_ACCELERATION_M_S2, SHAPES
from ground_tools.cli import options, terminal
from ground_tools.formats import table_from_scenario
from ground_tools.text import json_text
from guidance import Scenario

_SHAPES = ", ".join(SHAPES)
OutOption = Annotated[Path, typer.Option(metavar="SCENARIO", help="The scenario file to write.")]
ForceOption = Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")]
SizeOption = Annotated[float, typer.Option(help="A ring's radius, or the step between neighbours.")]
KeepOutOption = Annotated[
    float | None, typer.Option(help="100 unless given, or less if the formation is tight.")
]
AccelerationOption = Annotated[float, typer.Option(help="Every deputy's thrust over its mass.")]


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
) -> None:
    """Write a commented scenario in which one named shape becomes another."""
    scenario = new_scenario(
        start,
        target,
        deputies=deputies,
        size_m=size_m,
        keep_out_m=keep_out_m,
        max_acceleration_m_s2=max_acceleration_m_s2,
    )
    _write(scenario, out, force=force, as_json=as_json)


def import_(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="TLE, OMM, OPM or OEM.")],
    chief: Annotated[str, typer.Option(metavar="NAME", help="Its name or catalogue number.")],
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
) -> None:
    """Write a scenario from element sets or CCSDS orbit messages."""
    for file in files:
        terminal.refuse_overwriting(file, out)
    scenario = import_scenario(
        files,
        chief,
        deputies=deputy,
        epoch=options.epoch_of(epoch),
        target=target,
        size_m=size_m,
        keep_out_m=keep_out_m,
        max_acceleration_m_s2=max_acceleration_m_s2,
        no_thrust_in_eclipse=no_thrust_in_eclipse,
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
