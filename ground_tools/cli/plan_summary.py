"""The summary of a plan, for people and for scripts."""

from typing import Any

import numpy as np
from rich import box
from rich.table import Table

from ground_tools.cli.terminal import console, printable, tell
from ground_tools.json_text import json_text
from ground_tools.plan_file import plan_figures
from guidance import Plan, Status

# With these there is no plan whose figures would mean anything.
_NO_PLAN = (Status.INFEASIBLE, Status.TIMEOUT, Status.SOLVER_FAILED)


def show_plan(plan: Plan, *, as_json: bool) -> None:
    """The summary goes to standard output; what is wrong, to standard error."""
    if as_json:
        summary = {"name": plan.scenario.name, **plan_figures(plan), "deputies": _deputy_rows(plan)}
        print(json_text(summary), end="")
    else:
        out = console()
        colour = "green" if plan.status is Status.SAFE else "red"
        out.print(f"{plan.scenario.name}: {plan.status}", style=f"bold {colour}", soft_wrap=True)
        if plan.status not in _NO_PLAN:
            out.print(_figure_table(plan), _deputy_table(plan))
    for note in plan.notes:
        tell(note if note.startswith("warning") else f"note: {note}")
    for problem in plan.problems:
        tell(f"{plan.status}: {problem}")


def _figure_table(plan: Plan) -> Table:
    cost = f"{plan.delta_v_m_s:.4f} m/s"
    if plan.lower_bound_m_s:
        gap = plan.delta_v_m_s / plan.lower_bound_m_s - 1
        cost += f" (lower bound {plan.lower_bound_m_s:.4f}" + (f", {gap:+.1%})" if gap < 1 else ")")
    solver = plan.solver
    table = Table(box=None, show_header=False)
    table.add_row("Delta-v", cost)
    table.add_row(
        "Closest approach",
        f"{plan.min_separation_m:.2f} m (keep-out {plan.scenario.keep_out_m:g} m)",
    )
    table.add_row("Final error", f"{plan.final_error_m:.3f} m")
    table.add_row(
        "Schedule", f"{len(plan.switch_times_s) // 2} burns in {plan.switch_times_s[-1]:.0f} s"
    )
    table.add_row(
        "Solver",
        printable(
            f"{solver.backend} {solver.formulation}, {solver.solves} solves, {solver.wall_s:.3f} s"
        ),
    )
    return table


def _deputy_rows(plan: Plan) -> list[dict[str, Any]]:
    rows = []
    for deputy, given in zip(plan.deputies, plan.scenario.deputies, strict=True):
        with np.errstate(over="ignore"):
            throttle = (
                np.linalg.norm(deputy.acceleration_rtn_m_s2, axis=1) / given.max_acceleration_m_s2
            )
        rows.append(
            {
                "name": deputy.name,
                "delta_v_m_s": deputy.delta_v_m_s,
                "burns_used": int(np.count_nonzero(throttle)),
                "peak_throttle": float(throttle.max()),
                "final_error_m": float(np.abs(deputy.roe_m[-1] - deputy.target_roe_m).max()),
            }
        )
    return rows


def _deputy_table(plan: Plan) -> Table:
    table = Table("Deputy", box=box.SIMPLE_HEAD)
    for title in ("Delta-v (m/s)", "Burns used", "Peak throttle", "Final error (m)"):
        table.add_column(title, justify="right")
    for row in _deputy_rows(plan):
        table.add_row(
            row["name"],
            f"{row['delta_v_m_s']:.4f}",
            str(row["burns_used"]),
            f"{row['peak_throttle']:.0%}",
            f"{row['final_error_m']:.3f}",
        )
    return table
