"""Our own files: scenarios, plans and simulation folders.

`bundle_folder` needs the `codegen` extra, so its user imports it late, by name.
"""

from ground_tools.formats.defaults import defaults_of
from ground_tools.formats.numbering import CAMPAIGN_FORMAT, SIMULATION_FORMAT
from ground_tools.formats.plan_file import load_plan, plan_content, save_plan
from ground_tools.formats.scenario_file import (
    load_scenario,
    read_scenario_table,
    table_from_scenario,
)
from ground_tools.formats.scenario_tables import parse_scenario_table
from ground_tools.formats.scenario_text import save_scenario
from ground_tools.formats.simulation_files import (
    POSITION_HEADINGS,
    ROE_HEADINGS,
    recording,
    save_simulation,
    simulation_summary,
)
from ground_tools.formats.simulation_settings import load_simulation_settings
from ground_tools.formats.summaries import passive_words, plan_facts, plan_summary

__all__ = [
    "CAMPAIGN_FORMAT",
    "POSITION_HEADINGS",
    "ROE_HEADINGS",
    "SIMULATION_FORMAT",
    "defaults_of",
    "load_plan",
    "load_scenario",
    "load_simulation_settings",
    "parse_scenario_table",
    "passive_words",
    "plan_content",
    "plan_facts",
    "plan_summary",
    "read_scenario_table",
    "recording",
    "save_plan",
    "save_scenario",
    "save_simulation",
    "simulation_summary",
    "table_from_scenario",
]
