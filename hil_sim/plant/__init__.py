"""The true world: forces, thrusters, and the record of what they did."""

from hil_sim.plant.flight_record import FlightRecord
from hil_sim.plant.motion import Plant

__all__ = ["FlightRecord", "Plant"]
