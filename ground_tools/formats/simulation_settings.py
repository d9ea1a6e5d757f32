"""A scenario file's `[simulation]` table, as `hil_sim.SimulationSettings`."""

import math
import os
from pathlib import Path

from ground_tools.errors import InputError
from ground_tools.formats.scenario_file import read_scenario_table, scenario_from_table
from ground_tools.formats.scenario_tables import parse_scenario_table
from guidance import ScenarioError
from hil_sim.script import Fault, ScriptedCommand
from hil_sim.settings import SimulationSettings, check_faults, check_settings


def load_simulation_settings(path: str | os.PathLike[str]) -> SimulationSettings:
    """The defaults, with no errors and no faults, if the file has no such table."""
    content = read_scenario_table(Path(path))
    table = parse_scenario_table(content, str(path)).simulation
    if table is None:
        return SimulationSettings()
    values = table.model_dump(exclude_none=True)
    if "pointing_error_deg" in values:
        values["pointing_error_rad"] = math.radians(values.pop("pointing_error_deg"))
    try:
        place = "simulation.fault"
        faults = [Fault(**fault) for fault in values.pop("fault")]
        commands = []
        for index, command in enumerate(values.pop("command")):
            place = f"simulation.command[{index}]"
            commands.append(ScriptedCommand(**command))
        place = "simulation"
        settings = SimulationSettings(**values, faults=faults, commands=commands)
        scenario = scenario_from_table(content, str(path))
        check_settings(scenario, settings)
        place = "simulation.fault"
        check_faults(scenario, settings)
    except ScenarioError as error:
        raise InputError(
            f"{path}: {place}.{error.key.replace('_rad', '_deg')}: {error.problem}"
        ) from None
    return settings
