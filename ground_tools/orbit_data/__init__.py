"""Operators' orbit data, in and out: element sets, CCSDS messages and SP3.

`importing` needs the `orbit-data` extra, so its user imports it late, by name.
"""

from ground_tools.orbit_data.groups import group_centres_m
from ground_tools.orbit_data.plan_export import UnsafePlanError, export_plan

__all__ = ["UnsafePlanError", "export_plan", "group_centres_m"]
