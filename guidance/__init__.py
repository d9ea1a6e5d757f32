"""Flight code: plans and verifies reconfigurations. It reads no files and prints nothing."""

import pkgutil

# Run from a checkout, this folder hides the installed one, which holds the extension.
__path__ = pkgutil.extend_path(__path__, __name__)

from guidance.errors import MissingExtraError, ScenarioError, SolverUnavailableError
from guidance.mission import (
    Chief,
    Deputy,
    DeputyPlan,
    Plan,
    Scenario,
    Schedule,
    SolverReport,
    Status,
)
from guidance.planner import Trade, TradePoint, plan, trade
from guidance.solvers import SolverSet
from guidance.verification import PassiveSafety, Verification, passive_safety, verify

__all__ = [
    "Chief",
    "Deputy",
    "DeputyPlan",
    "MissingExtraError",
    "PassiveSafety",
    "Plan",
    "Scenario",
    "ScenarioError",
    "Schedule",
    "SolverReport",
    "SolverSet",
    "SolverUnavailableError",
    "Status",
    "Trade",
    "TradePoint",
    "Verification",
    "passive_safety",
    "plan",
    "trade",
    "verify",
]
