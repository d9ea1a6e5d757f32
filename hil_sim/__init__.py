"""The test bed: a flight computer, a plant, the link between them, and faults."""

from hil_sim.campaign import Campaign
from hil_sim.results import Recorder, SimulationResult
from hil_sim.settings import Fault, SimulationSettings
from hil_sim.simulation import simulate

__all__ = ["Campaign", "Fault", "Recorder", "SimulationResult", "SimulationSettings", "simulate"]
