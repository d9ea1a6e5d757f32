"""A scenario file as a `Campaign`."""

import os
from dataclasses import replace
from pathlib import Path

from ground_tools.errors import InputError
from ground_tools.formats import (
    load_scenario,
    load_simulation_settings,
    parse_scenario_table,
    read_scenario_table,
)
from guidance import ScenarioError
from hil_sim import Campaign
from hil_sim.campaign import DEFAULT_ERRORS


def load_campaign(path: str | os.PathLike[str]) -> Campaign:
    """Read a campaign from a scenario file.

    The default errors apply unless the file's `[simulation]` table sets one of them.
    """
    scenario, settings = load_scenario(path), load_simulation_settings(path)
    table = parse_scenario_table(read_scenario_table(Path(path)), str(path))
    plain = vars(type(settings)())
    defaults = {key: value for key, value in vars(DEFAULT_ERRORS).items() if value != plain[key]}
    given = table.simulation.model_dump(exclude_none=True) if table.simulation else {}
    if not any(key.replace("_deg", "_rad") in defaults for key in given):
        settings = replace(settings, **defaults)
    spreads = table.campaign.model_dump(exclude_none=True) if table.campaign else {}
    try:
        return Campaign(scenario=scenario, settings=settings, **spreads)
    except ScenarioError as error:
        place = "simulation" if error.key == "clock" else "campaign"
        raise InputError(f"{path}: {place}.{error.key}: {error.problem}") from None
