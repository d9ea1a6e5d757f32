"""The choice of plant."""

from guidance import Scenario
from guidance import field_checks as check
from guidance.installation import require_extra
from guidance.mission import Transfer
from hil_sim.plant.base import Plant
from hil_sim.plant.motion import IntegratedPlant
from hil_sim.settings import SimulationSettings

PLANTS = ("j2", "full", "basilisk")


def make_plant(
    scenario: Scenario, transfer: Transfer, settings: SimulationSettings, kind: str, seed: int
) -> Plant:
    check.one_of("plant", kind, PLANTS)
    if kind != "basilisk":
        return IntegratedPlant(scenario, transfer, settings, seed, is_full=kind == "full")
    require_extra("basilisk", "The Basilisk plant", "Basilisk", "brahe")
    from hil_sim.plant.basilisk import BasiliskPlant

    return BasiliskPlant(scenario, transfer, settings, seed)
