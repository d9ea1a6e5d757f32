"""The true world: forces, thrusters, receivers, and the record of what they did."""

from hil_sim.plant.base import Plant
from hil_sim.plant.flight_record import FlightRecord
from hil_sim.plant.kinds import PLANTS, make_plant
from hil_sim.plant.receivers import Receivers

__all__ = ["PLANTS", "FlightRecord", "Plant", "Receivers", "make_plant"]
