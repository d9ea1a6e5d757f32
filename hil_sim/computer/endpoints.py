"""The flight computer behind a port: in this process, or at the far end of a link."""

import time
from collections.abc import Callable

from hil_sim.computer.flight_computer import FlightComputer, Mission
from hil_sim.link import LinkError, Port

_SIGN_OF_LIFE_S = 0.25


class EmbeddedComputer:
    """A port with the flight computer right behind it. It carries the same bytes as a link.

    `run_tick` is a short cut, which spares the packets that only keep two processes in step.
    """

    def __init__(self, mission: Mission, progress: Callable[[str], None] | None = None) -> None:
        self._computer = FlightComputer(mission)
        for line in self._computer.boot():
            if progress is not None:
                progress(f"first plan: {line}")
        self._output = self._computer.ready()
        self.run_tick = self._computer.run_tick

    def send_only(self, *, housekeeping: bool, estimates: bool) -> None:
        self._computer.sends_housekeeping, self._computer.sends_estimates = housekeeping, estimates

    def send(self, data: bytes) -> None:
        self._output += self._computer.exchange(data)

    def receive(self, timeout_s: float) -> bytes:
        output, self._output = self._output, b""
        if not output:
            time.sleep(max(timeout_s, 0.0))
        return output

    def close(self) -> None:
        """There is nothing to release."""


def serve(mission: Mission, port: Port, timeout_s: float) -> None:
    """Be the flight computer until the plant ends the run. Raises `LinkError` if it vanishes."""
    computer, last_sign_s = FlightComputer(mission), time.monotonic()
    for _ in computer.boot():
        if time.monotonic() - last_sign_s > _SIGN_OF_LIFE_S:
            port.send(computer.busy())
            last_sign_s = time.monotonic()
    # Nothing tells a serial line that its far end has been opened, so say it until heard.
    greeting, data, give_up_s = computer.ready(), b"", time.monotonic() + timeout_s
    while not data and time.monotonic() < give_up_s:
        port.send(greeting)
        data = port.receive(_SIGN_OF_LIFE_S)
    while data:
        port.send(computer.exchange(data))
        if computer.has_ended:
            return
        data = port.receive(timeout_s)
    raise LinkError(f"the plant has sent nothing for {timeout_s:g} s")
