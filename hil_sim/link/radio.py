"""One direction of the link between satellites: delay, loss, and the faults of packets."""

import heapq
import itertools

import numpy as np

from hil_sim.settings import NAVIGATION_PERIOD_S, SimulationSettings, is_active

# Long enough for a held-back packet to be overtaken by the next of its kind.
_REORDER_S = 1.5 * NAVIGATION_PERIOD_S
_CORRUPT_SHARE = 0.5


class Radio:
    def __init__(self, settings: SimulationSettings, rng: np.random.Generator) -> None:
        self._settings, self._rng = settings, rng
        self._in_flight: list[tuple[float, int, bytes]] = []
        self._order = itertools.count()

    def transmit(self, time_s: float, packet: bytes) -> None:
        settings, rng = self._settings, self._rng
        if settings.link_loss and rng.random() < settings.link_loss:
            return
        arrivals_s = [time_s + settings.link_delay_s]
        if is_active(settings, "corrupt_packets", time_s) and rng.random() < _CORRUPT_SHARE:
            damaged = bytearray(packet)
            damaged[rng.integers(len(packet))] ^= 1 << int(rng.integers(8))
            packet = bytes(damaged)
        if is_active(settings, "reordered_packets", time_s) and rng.random() < 0.5:
            arrivals_s[0] += _REORDER_S
        if is_active(settings, "repeated_packets", time_s):
            arrivals_s += [arrivals_s[0], arrivals_s[0] + 10 * NAVIGATION_PERIOD_S]
        for arrival_s in arrivals_s:
            heapq.heappush(self._in_flight, (arrival_s, next(self._order), packet))

    def arrived(self, time_s: float) -> bytes:
        packets = []
        while self._in_flight and self._in_flight[0][0] <= time_s:
            packets.append(heapq.heappop(self._in_flight)[2])
        return b"".join(packets)
