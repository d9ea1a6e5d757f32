"""Makes and chooses the plans that the task flies. All are verified."""

from guidance.onboard.replanning.contingency import plan_contingency
from guidance.onboard.replanning.decisions import Decision, choose, keeps_apart, replan
from guidance.onboard.replanning.first_plan import make_first_plan
from guidance.onboard.replanning.reserve import affordable_levels, thrust_shares

__all__ = [
    "Decision",
    "affordable_levels",
    "choose",
    "keeps_apart",
    "make_first_plan",
    "plan_contingency",
    "replan",
    "thrust_shares",
]
