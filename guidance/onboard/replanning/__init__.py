"""Makes and chooses the plans that the task flies. All are verified."""

from guidance.onboard.replanning.alarms import Alarms
from guidance.onboard.replanning.decisions import Decision, approach_soon
from guidance.onboard.replanning.first_plan import FirstPlan, make_first_plan
from guidance.onboard.replanning.job import Means, ReplanJob
from guidance.onboard.replanning.margins import Margins
from guidance.onboard.replanning.outlook import Forecaster, Outlook

__all__ = [
    "Alarms",
    "Decision",
    "FirstPlan",
    "Forecaster",
    "Margins",
    "Means",
    "Outlook",
    "ReplanJob",
    "approach_soon",
    "make_first_plan",
]
