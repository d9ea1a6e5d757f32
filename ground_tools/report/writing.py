"""Reports on a plan or a simulation: one offline HTML page, or a static figure."""

import os
from pathlib import Path

from ground_tools.errors import InputError
from ground_tools.report.from_plan import flight_of_plan
from ground_tools.report.from_simulation import flight_of_simulation
from ground_tools.text import write_bytes, write_text
from guidance import Plan
from guidance.installation import require_extra


def check_report_path(path: Path) -> str:
    """The kind of report that the name asks for, if this installation can make it."""
    kind = path.suffix.lower().removeprefix(".")
    if kind not in ("html", "htm", "png", "svg"):
        raise InputError(f"{path}: a report's name must end in .html, .png or .svg")
    require_extra("report", "A report", "plotly" if "htm" in kind else "matplotlib")
    return kind


def write_report(subject: Plan | str | os.PathLike[str], path: str | os.PathLike[str]) -> None:
    """`subject` is a plan, or a simulation's folder. The name's ending picks HTML, PNG or SVG."""
    kind = check_report_path(Path(path))
    flight = (
        flight_of_plan(subject)
        if isinstance(subject, Plan)
        else flight_of_simulation(Path(subject))
    )
    if "htm" in kind:
        from ground_tools.report.page import page

        write_text(Path(path), page(flight))
    else:
        from ground_tools.report.figure import figure

        write_bytes(Path(path), figure(flight, kind))
