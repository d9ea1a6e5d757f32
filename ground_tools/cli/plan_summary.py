"""Prints the summary of a plan."""

from typing import Any

from rich import box
from rich.table import Table

from ground_tools.cli.terminal import console, printable, tell
from ground_tools.formats import plan_facts, plan_summary
from ground_tools.text import json_text
from guidance import Plan, Status
from guidance.mission import NO_PLAN


def show_plan(plan: Plan, *, as_json: bool) -> None:
    """The summary goes to standard output; what is wrong, to standard error."""
    summary = plan_summary(plan)
    if as_json:
        print(json_text(summary), end="")
    else:
        out = console()
        colour = "green" if plan.status is Status.SAFE else "red"
        out.print(f"{plan.scenario.name}: {plan.status}", style=f"bold {colour}", soft_wrap=True)
        if plan.status not in NO_PLAN:
            facts = Table(box=None, show_header=False)
            for title, text in plan_facts(plan, summary).items():
                facts.add_row(title, printable(text))
            out.print(facts, _deputy_table(summary["deputies"]))
    for note in plan.notes:
        tell(note if note.startswith("warning") else f"note: {note}")
    for problem in plan.problems:
        tell(f"{plan.status}: {problem}")


def _deputy_table(rows: list[dict[str, Any]]) -> Table:
    table = Table("Deputy", box=box.SIMPLE_HEAD)
    for title in ("Delta-v (m/s)", "Burns used", "Peak throttle", "Final error (m)"):
        table.add_column(title, justify="right")
    for row in rows:
        table.add_row(
            row["name"],
            f"{row['delta_v_m_s']:.4f}",
            str(row["burns_used"]),
            f"{row['peak_throttle']:.0%}",
            f"{row['final_error_m']:.3f}",
        )
    return table
