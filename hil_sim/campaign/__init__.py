"""Monte Carlo: many dispersed flights of one scenario."""

from hil_sim.campaign.runs import DEFAULT_ERRORS, Campaign, Run
from hil_sim.campaign.statistics import FIGURES, Tally, tallied
from hil_sim.campaign.workers import DaskWorkers, LocalWorkers, WorkerError, Workers, flown_runs

__all__ = [
    "DEFAULT_ERRORS",
    "FIGURES",
    "Campaign",
    "DaskWorkers",
    "LocalWorkers",
    "Run",
    "Tally",
    "WorkerError",
    "Workers",
    "flown_runs",
    "tallied",
]
