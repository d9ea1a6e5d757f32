"""What an operator touches: file formats and the `formation` command."""

from ground_tools.authoring import import_scenario, new_scenario
from ground_tools.campaign.loading import load_campaign
from ground_tools.campaign.running import NoNominalPlanError, run_campaign
from ground_tools.errors import InputError, InputWarning
from ground_tools.formats import (
    load_plan,
    load_scenario,
    load_simulation_settings,
    save_plan,
    save_scenario,
)
from ground_tools.orbit_data import UnsafePlanError, export_plan
from ground_tools.report import write_report

__all__ = [
    "InputError",
    "InputWarning",
    "NoNominalPlanError",
    "UnsafePlanError",
    "export_plan",
    "import_scenario",
    "load_campaign",
    "load_plan",
    "load_scenario",
    "load_simulation_settings",
    "new_scenario",
    "run_campaign",
    "save_plan",
    "save_scenario",
    "write_report",
]
