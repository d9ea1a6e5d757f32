"""What an operator touches: file formats and the `formation` command."""

from ground_tools.campaign.loading import load_campaign
from ground_tools.campaign.running import run_campaign
from ground_tools.drafting import import_scenario, new_scenario
from ground_tools.errors import InputError
from ground_tools.plan_export import export_plan
from ground_tools.plan_file import load_plan, save_plan
from ground_tools.report import write_report
from ground_tools.scenario_file import load_scenario
from ground_tools.scenario_text import save_scenario
from ground_tools.simulation_settings import load_simulation_settings

__all__ = [
    "InputError",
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
