"""The simulated flight computer: its executive, its clock and its end of the link."""

from hil_sim.computer.costs import solver_iteration_s
from hil_sim.computer.endpoints import EmbeddedComputer, serve
from hil_sim.computer.flight_computer import BUDGETS_S, Mission

__all__ = ["BUDGETS_S", "EmbeddedComputer", "Mission", "serve", "solver_iteration_s"]
