"""What an operator touches: file formats and the `formation` command."""

from ground_tools.errors import InputError
from ground_tools.plan_file import load_plan, save_plan
from ground_tools.scenario_file import load_scenario
from ground_tools.simulation_settings import load_simulation_settings

__all__ = ["InputError", "load_plan", "load_scenario", "load_simulation_settings", "save_plan"]
