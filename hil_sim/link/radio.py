"""One direction of the link between satellites: delay, loss, and the faults of packets."""

import heapq
import itertools
import math

import numpy as np

from hil_sim.settings import NAVIGATION_PERIOD_S, SimulationSettings, is_active

# Long enough for a held-back packet to be overtaken by the next of its kind.
_REORDER_S = 1.5 * NAVIGATION_PERIOD_S
_CORRUPT_SHARE = 0.5


class Radio:
    """Nothing arrives before `next_arrival_s`."""

    def __init__(self, settings: SimulationSettings, rng: np.random.Generator) -> None:
        self._settings, self._rng = settings, rng
        self._in_flight: list[tuple[float, int, bytes]] = []
        self._order = itertools.count()
        self.next_arrival_s = math.inf

    def transmit(self, time_s: float, packet: bytes) -> None:
        settings, rng = self._settings, self._rng
        if settings.link_loss and rng.random() < settings.link_loss:
            return
        arrival_s = time_s + settings.link_delay_s
        if not settings.faults:
            return self._launch(arrival_s, packet)
        if is_active(settings, "corrupt_packets", time_s) and rng.random() < _CORRUPT_SHARE:
            damaged = bytearray(packet)
            damaged[rng.integers(len(packet))] ^= 1 << int(rng.integers(8))
            packet = bytes(damaged)
        if is_active(settings, "reordered_packets", time_s) and rng.random() < 0.5:
            arrival_s += _REORDER_S
        self._launch(arrival_s, packet)
        if is_active(settings, "repeated_packets", time_s):
            self._launch(arrival_s, packet)
            self._launch(arrival_s + 10 * NAVIGATION_PERIOD_S, packet)

    def arrived(self, time_s: float) -> bytes:
        data, in_flight = b"", self._in_flight
        while self.next_arrival_s <= time_s:
            data += heapq.heappop(in_flight)[2]
            self.next_arrival_s = in_flight[0][0] if in_flight else math.inf
        return data

    def _launch(self, arrival_s: float, packet: bytes) -> None:
        heapq.heappush(self._in_flight, (arrival_s, next(self._order), packet))
        self.next_arrival_s = self._in_flight[0][0]
