"""One direction of the link between satellites: delay, loss, and the faults of packets."""

import heapq
import itertools
import math
from collections.abc import Sequence
from typing import cast

import numpy as np

from hil_sim.link.bodies import Navigation
from hil_sim.settings import NAVIGATION_PERIOD_S, SimulationSettings, is_active

# Long enough for a held-back packet to be overtaken by the next of its kind.
_REORDER_S = 1.5 * NAVIGATION_PERIOD_S
_CORRUPT_SHARE = 0.5

# Within one process, a fix that nothing can corrupt need not be packed.
Parcel = bytes | Navigation


class Radio:
    """Nothing arrives before `next_arrival_s`."""

    def __init__(self, settings: SimulationSettings, rng: np.random.Generator) -> None:
        self._settings, self._rng = settings, rng
        self._in_flight: list[tuple[float, int, Parcel]] = []
        self._order = itertools.count()
        self.next_arrival_s = math.inf

    def transmit(self, time_s: float, packet: Parcel) -> None:
        settings, rng = self._settings, self._rng
        if settings.link_loss and rng.random() < settings.link_loss:
            return
        arrival_s = time_s + settings.link_delay_s
        if not settings.faults:
            return self._launch(arrival_s, packet)
        if is_active(settings, "corrupt_packets", time_s) and rng.random() < _CORRUPT_SHARE:
            assert isinstance(packet, bytes)
            damaged = bytearray(packet)
            damaged[rng.integers(len(packet))] ^= 1 << int(rng.integers(8))
            packet = bytes(damaged)
        if is_active(settings, "reordered_packets", time_s) and rng.random() < 0.5:
            arrival_s += _REORDER_S
        self._launch(arrival_s, packet)
        if is_active(settings, "repeated_packets", time_s):
            self._launch(arrival_s, packet)
            self._launch(arrival_s + 10 * NAVIGATION_PERIOD_S, packet)

    def arrived(self, time_s: float) -> list[Parcel]:
        parcels, in_flight = [], self._in_flight
        while self.next_arrival_s <= time_s:
            parcels.append(heapq.heappop(in_flight)[2])
            self.next_arrival_s = in_flight[0][0] if in_flight else math.inf
        return parcels

    def _launch(self, arrival_s: float, packet: Parcel) -> None:
        heapq.heappush(self._in_flight, (arrival_s, next(self._order), packet))
        self.next_arrival_s = self._in_flight[0][0]


def joined(parcels: Sequence[Parcel]) -> bytes:
    """They must all be packets."""
    return b"".join(cast(Sequence[bytes], parcels))
