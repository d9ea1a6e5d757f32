"""Finds thrust: a convex problem for each deputy, then sweeps that clear the keep-out."""

from guidance.planner.diagnosis import diagnose, shortfalls
from guidance.planner.planning import assemble_plan, plan, polygon_sides
from guidance.planner.reach import thrust_ratio
from guidance.planner.replanning import replan_softly, replan_to_target
from guidance.planner.search import search_for_plan
from guidance.planner.subproblems import DeadlineError, Effort, Subproblems
from guidance.planner.trading import Trade, TradePoint, trade

__all__ = [
    "DeadlineError",
    "Effort",
    "Subproblems",
    "Trade",
    "TradePoint",
    "assemble_plan",
    "diagnose",
    "plan",
    "polygon_sides",
    "replan_softly",
    "replan_to_target",
    "search_for_plan",
    "shortfalls",
    "thrust_ratio",
    "trade",
]
