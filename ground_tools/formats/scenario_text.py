"""Writes a scenario as TOML, with comments that explain its keys."""

import json
import os
from pathlib import Path
from typing import Any

from ground_tools.formats.scenario_file import table_from_scenario
from ground_tools.text import write_text
from guidance import Scenario

_COMMENTS = {
    "epoch": "The start, in UTC.",
    "elements": "About the true-of-date equator: osculating, or mean.",
    "burn_orbits": "As many burns of this length as fit, with time to slew between them.",
    "keep_out_m": "No two satellites may ever be closer than this.",
    "max_acceleration_m_s2": "Check this and the slew rate. Or give max_thrust_n with mass_kg.",
    "initial_roe_m": "Mean relative elements: a (da, dlambda, dex, dey, dix, diy).",
}
_SUGGESTIONS = {
    "": {"epoch": '"2026-03-01T12:00:00Z"  # needed for eclipses and for export'},
    "schedule": {"no_thrust_s": "[[3000, 3600]]", "no_thrust_in_eclipse": "true"},
    "safety": {"margin_m": "3  # 3% of the keep-out unless given"},
}


def _lines(table_name: str, table: dict[str, Any], *, commented: bool = True) -> list[str]:
    lines = []
    for key, value in table.items():
        if commented and key in _COMMENTS:
            lines.append(f"# {_COMMENTS[key]}")
        # For these values, JSON is TOML.
        lines.append(f"{key} = {json.dumps(value, ensure_ascii=False)}")
    suggested = _SUGGESTIONS.get(table_name, {})
    return lines + [f"# {key} = {value}" for key, value in suggested.items() if key not in table]


def save_scenario(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    """Write a scenario file, whole or not at all."""
    content = table_from_scenario(scenario)
    tables = {name: content.pop(name) for name in ("chief", "schedule", "safety")}
    deputies = content.pop("deputy")
    lines = _lines("", content)
    for name, table in tables.items():
        lines += ["", f"[{name}]", *_lines(name, table)]
    for index, deputy in enumerate(deputies):
        lines += ["", "[[deputy]]", *_lines("deputy", deputy, commented=index == 0)]
    write_text(Path(path), "\n".join(lines) + "\n")
