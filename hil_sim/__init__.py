"""The test bed: a flight computer, a plant, the link between them, and faults."""

import pkgutil

# Run from a checkout, this folder hides the installed one, which holds the plant's extension.
__path__ = pkgutil.extend_path(__path__, __name__)

from hil_sim.campaign import Campaign, WorkerError
from hil_sim.link.packets import Housekeeping
from hil_sim.results import DeputyResult, ManoeuvreResult, Recorder, SimulationResult
from hil_sim.script import Fault, ScriptedCommand
from hil_sim.settings import SimulationSettings
from hil_sim.simulation import simulate

__all__ = [
    "Campaign",
    "DeputyResult",
    "Fault",
    "Housekeeping",
    "ManoeuvreResult",
    "Recorder",
    "ScriptedCommand",
    "SimulationResult",
    "SimulationSettings",
    "WorkerError",
    "simulate",
]
