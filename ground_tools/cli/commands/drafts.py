"""`formation new` and `formation import`."""

import math
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ground_tools import InputError, import_scenario, new_scenario, save_scenario
from ground_tools.authoring import DEFAULT_ACCELERATION_M_S2, DEFAULT_CHIEF, SHAPES, import_chief
from ground_tools.cli import options, terminal
from ground_tools.formats import table_from_scenario
from ground_tools.text import json_text
from guidance import Chief, Scenario, ScenarioError


class Thruster(StrEnum):
    THROTTLED = "throttled"
    ON_OFF = "on_off"


class Against(StrEnum):
    CHIEF = "chief"
    ALL = "all"


_SHAPES = ", ".join(SHAPES)
_ELEMENT_OPTIONS = {
    "semi_major_axis_m": "--semi-major-axis-km",
    "eccentricity": "--eccentricity",
    "inclination_rad": "--inclination-deg",
}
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
    orbit: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE", help="Take the chief's orbit from this file, as import would."
        ),
    ] = None,
    chief: Annotated[
        str | None, typer.Option(metavar="NAME", help="Which satellite, if --orbit has several.")
    ] = None,
    epoch: options.EpochOption = None,
    semi_major_axis_km: Annotated[float | None, typer.Option(help="The chief's.")] = None,
    eccentricity: Annotated[float | None, typer.Option(help="The chief's.")] = None,
    inclination_deg: Annotated[float | None, typer.Option(help="The chief's.")] = None,
    ahead_m: Annotated[
        float, typer.Option(help="Centre both shapes this far along the track from the chief.")
    ] = 0.0,
) -> None:
    """Write a commented scenario in which one named shape becomes another."""
    typed, start_time = (semi_major_axis_km, eccentricity, inclination_deg), options.epoch_of(epoch)
    if orbit:
        if any(value is not None for value in typed):
            raise InputError("--orbit gives the chief's whole orbit; leave out its elements")
        for file in orbit:
            terminal.refuse_overwriting(file, out)
        leader, start_time = import_chief(orbit, chief, start_time)
    elif chief is not None:
        raise InputError("--chief names a satellite in an orbit file; give that with --orbit")
    else:
        leader = _typed_chief(*typed)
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
        chief=leader,
        epoch=start_time,
        ahead_m=ahead_m,
    )
    _write(scenario, out, force=force, as_json=as_json)


def _typed_chief(
    axis_km: float | None, eccentricity: float | None, inclination_deg: float | None
) -> Chief:
    usual = DEFAULT_CHIEF
    try:
        return replace(
            usual,
            semi_major_axis_m=usual.semi_major_axis_m if axis_km is None else 1e3 * axis_km,
            eccentricity=usual.eccentricity if eccentricity is None else eccentricity,
            inclination_rad=(
                usual.inclination_rad if inclination_deg is None else math.radians(inclination_deg)
            ),
        )
    except ScenarioError as error:
        raise InputError(f"{_ELEMENT_OPTIONS[error.key]}: {error.problem}") from None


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
        typer.Option(metavar="NAME", help="May be repeated. Default: those that fly with it."),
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
    gather: Annotated[
        bool, typer.Option("--gather", help="Form the shape at the chief, even from far away.")
    ] = False,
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
            gather=gather,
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
