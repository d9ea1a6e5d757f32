"""Flight code: plans and verifies reconfigurations. It reads no files and prints nothing."""

import pkgutil

# Run from a checkout, this folder hides the installed one, which holds the extension.
__path__ = pkgutil.extend_path(__path__, __name__)

from guidance.errors import ScenarioError, SolverUnavailableError
from guidance.planning import plan
from guidance.plans import DeputyPlan, Plan, SolverReport, Status
from guidance.scenario import Chief, Deputy, Scenario
from guidance.schedule import Schedule
from guidance.solvers import SolverSet
from guidance.thruster_loss import PassiveSafety, passive_safety
from guidance.trading import Trade, TradePoint, trade
from guidance.verifier import Verification, verify

__all__ = [
    "Chief",
    "Deputy",
    "DeputyPlan",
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
