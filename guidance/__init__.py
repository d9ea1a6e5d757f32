"""Flight code: plans and verifies reconfigurations. It reads no files and prints nothing."""

import pkgutil

# Run from a checkout, this folder hides the installed one, which holds the extension.
__path__ = pkgutil.extend_path(__path__, __name__)

from guidance.dynamics import MissionTime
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
    chief_from_state,
    roe_from_states,
    rtn_from_states,
    states_from_roe,
    states_from_rtn,
)
from guidance.planner import Trade, TradePoint, plan, trade
from guidance.solvers import SolverSet
from guidance.verification import PassiveSafety, Verification, passive_safety, verify

__all__ = [
    "Chief",
    "Deputy",
    "DeputyPlan",
    "MissingExtraError",
    "MissionTime",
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
    "chief_from_state",
    "passive_safety",
    "plan",
    "roe_from_states",
    "rtn_from_states",
    "states_from_roe",
    "states_from_rtn",
    "trade",
    "verify",
]
