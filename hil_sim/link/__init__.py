"""The packets, and the wires that carry them. Other rooms may use `packets` whole."""

from hil_sim.link.ports import LinkError, Listener, Port, ProcessPort, connect
from hil_sim.link.radio import Radio
from hil_sim.link.solver_client import remote_solvers

__all__ = ["LinkError", "Listener", "Port", "ProcessPort", "Radio", "connect", "remote_solvers"]
