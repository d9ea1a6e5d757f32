"""Sends a simulation's commands, each in turn and again and again until it is acknowledged."""

from collections import deque
from collections.abc import Sequence

from guidance.onboard import Telecommand
from hil_sim.link.packets import PacketWriter, Receipt
from hil_sim.link.radio import Parcel, Radio
from hil_sim.script import ScriptedCommand

# How long a telecommand may go unanswered, or unplanned after its time, before the run gives up.
_PATIENCE_S = 6 * 3600.0


class GroundStation:
    """Telecommands are numbered from 1, in the order in which they are sent."""

    def __init__(
        self, script: Sequence[ScriptedCommand], names: Sequence[str], radio: Radio
    ) -> None:
        in_order = sorted(script, key=lambda command: command.sending_s)
        self._unheard = deque(
            (command.sending_s, _telecommand(number, command, list(names)))
            for number, command in enumerate(in_order, 1)
        )
        self._give_up_s = max((max(c.time_s, c.sending_s) for c in script), default=0) + _PATIENCE_S
        self._radio, self._writer = radio, PacketWriter()
        self.receipt = Receipt(0.0, 0, 0, 0, 0)

    @property
    def unsettled(self) -> int:
        return len(self._unheard) + self.receipt.queued

    def is_waiting(self, time_s: float) -> bool:
        return bool(self.unsettled) and time_s < self._give_up_s

    def uplink(self, time_s: float) -> list[Parcel]:
        """What reaches the flight computer in this frame."""
        if self._unheard and self._unheard[0][0] <= time_s:
            self._radio.transmit(time_s, self._writer.pack(self._unheard[0][1]))
        return self._radio.arrived(time_s)

    def hear(self, receipt: Receipt) -> None:
        self.receipt = receipt
        if self._unheard and self._unheard[0][1].number == receipt.number:
            self._unheard.popleft()


def _telecommand(number: int, command: ScriptedCommand, names: list[str]) -> Telecommand:
    def index(name: str) -> int:
        """An unknown name goes as the index after the last, for the task to reject."""
        return names.index(name) if name in names else len(names)

    targets = command.target_roe_m
    return Telecommand(
        number=number,
        kind=command.kind,
        time_s=command.time_s,
        deputy=None if command.deputy is None else index(command.deputy),
        duration_s=command.duration_s,
        duration_orbits=command.duration_orbits,
        target_roe_m=None if targets is None else {index(k): v for k, v in dict(targets).items()},
        keep_out_m=command.keep_out_m,
    )
