"""Finds thrust: a convex problem for each deputy, then sweeps that clear the keep-out."""

from guidance.planner.assembly import assemble_plan
from guidance.planner.diagnosis import diagnose, shortfalls
from guidance.planner.planning import plan, polygon_sides
from guidance.planner.reach import thrust_ratio
from guidance.planner.replanning import WarmReplan, replan_afresh, replan_softly
from guidance.planner.search import search_for_plan
from guidance.planner.station_keeping import Station, keep_station
from guidance.planner.subproblems import DeadlineError, Effort, Subproblems
from guidance.planner.timetables import longest_firings_s
from guidance.planner.trading import Trade, TradePoint, lasting, trade
from guidance.planner.tuning import BRIEF_SEARCH

__all__ = [
    "BRIEF_SEARCH",
    "DeadlineError",
    "Effort",
    "Station",
    "Subproblems",
    "Trade",
    "TradePoint",
    "WarmReplan",
    "assemble_plan",
    "diagnose",
    "keep_station",
    "lasting",
    "longest_firings_s",
    "plan",
    "polygon_sides",
    "replan_afresh",
    "replan_softly",
    "search_for_plan",
    "shortfalls",
    "thrust_ratio",
    "trade",
]
