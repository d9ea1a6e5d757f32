"""The packets, and the wires that carry them. Other rooms may use `packets` whole."""

from hil_sim.link.ground_station import GroundStation
from hil_sim.link.ports import LinkError, Listener, Port, ProcessPort, connect
from hil_sim.link.radio import Parcel, Radio, joined
from hil_sim.link.solver_client import remote_solvers
from hil_sim.link.xtce import xtce_text

__all__ = [
    "GroundStation",
    "LinkError",
    "Listener",
    "Parcel",
    "Port",
    "ProcessPort",
    "Radio",
    "connect",
    "joined",
    "remote_solvers",
    "xtce_text",
]
