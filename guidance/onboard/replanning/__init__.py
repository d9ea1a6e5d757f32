"""Makes and chooses the plans that the task flies. All are verified."""

from guidance.onboard.replanning.decisions import Decision, approach_soon
from guidance.onboard.replanning.first_plan import make_first_plan
from guidance.onboard.replanning.job import Means, ReplanJob
from guidance.onboard.replanning.outlook import Forecaster, Outlook

__all__ = [
    "Decision",
    "Forecaster",
    "Means",
    "Outlook",
    "ReplanJob",
    "approach_soon",
    "make_first_plan",
]
