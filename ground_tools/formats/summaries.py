"""The figures that sum up a plan, on a terminal or on a page."""

import dataclasses
from typing import Any

import numpy as np

from ground_tools.formats.plan_file import plan_figures
from guidance import Plan, passive_safety
from guidance.mission import NO_PLAN


def passive_summary(plan: Plan) -> dict[str, Any] | None:
    if plan.status in NO_PLAN or not np.isfinite(plan.final_error_m):
        return None
    return dataclasses.asdict(passive_safety(plan))


def passive_words(passive: dict[str, Any] | None) -> str:
    if passive is None:
        return "not known"
    whose = "both thrusters die" if passive.get("both_stop") else "its thruster dies"
    return (
        f"{passive['deputy']} passes {passive['min_separation_m']:.1f} m from "
        f"{passive['other'] or 'the chief'} at t = {passive['closest_time_s']:.0f} s, "
        f"if {whose} at t = {passive['failure_time_s']:.0f} s"
    )


def plan_summary(plan: Plan) -> dict[str, Any]:
    deputies = []
    for deputy, given in zip(plan.deputies, plan.scenario.deputies, strict=True):
        with np.errstate(over="ignore"):
            sizes = np.linalg.norm(deputy.acceleration_rtn_m_s2, axis=1)
        deputies.append(
            {
                "name": deputy.name,
                "delta_v_m_s": deputy.delta_v_m_s,
                "burns_used": int(np.count_nonzero(sizes)),
                "peak_throttle": float(sizes.max(initial=0.0) / given.max_acceleration_m_s2),
                "final_error_m": float(np.abs(deputy.roe_m[-1] - deputy.target_roe_m).max()),
            }
        )
    extras = {"passive_safety": passive_summary(plan), "deputies": deputies}
    return {"name": plan.scenario.name, **plan_figures(plan), **extras}


def plan_facts(plan: Plan, summary: dict[str, Any]) -> dict[str, str]:
    keep_out_m = plan.scenario.keep_out_m
    cost, solver = f"{plan.delta_v_m_s:.4f} m/s", plan.solver
    if plan.lower_bound_m_s:
        gap = plan.delta_v_m_s / plan.lower_bound_m_s - 1
        cost += f" (lower bound {plan.lower_bound_m_s:.4f}" + (f", {gap:+.1%})" if gap < 1 else ")")
    passive = passive_words(summary["passive_safety"])
    if limit_m := plan.scenario.passive_keep_out_m:
        passive += f" (passive keep-out {limit_m:g} m)"
    return {
        "Delta-v": cost,
        "Closest approach": f"{plan.min_separation_m:.2f} m (keep-out {keep_out_m:g} m)",
        "Final error": f"{plan.final_error_m:.3f} m",
        "Passive safety": passive,
        "Schedule": f"{len(plan.switch_times_s) // 2} burns in {plan.switch_times_s[-1]:.0f} s",
        "Solver": f"{solver.backend} {solver.formulation}, {solver.solves} solves, "
        f"{solver.wall_s:.3f} s",
    }
