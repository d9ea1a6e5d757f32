"""What the task believes of each thruster, from the burns that it has measured."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from guidance.onboard import tuning
from guidance.onboard.messages import EventId


@dataclass
class Thruster:
    """`efficiency` is delivered over commanded acceleration: 0 once the thruster is dead."""

    variance: float
    efficiency: float = 1.0
    suspect_efficiency: float | None = None
    last_burn: int = -1

    @property
    def may_be_dead(self) -> bool:
        return self.suspect_efficiency is not None and self.suspect_efficiency < self.efficiency

    def observe(self, burn: int, delivered: float, sigma: float) -> Iterator[tuple[EventId, str]]:
        """Take in one burn's efficiency. One bad burn is a miss; two running change the belief."""
        if burn <= self.last_burn or not sigma < tuning.USEFUL_SIGMA or self.efficiency == 0:
            return
        self.last_burn = burn
        sigma = max(sigma, tuning.LEAST_SIGMA)
        doubt = tuning.FAULT_SHARE + tuning.FAULT_SIGMAS * math.sqrt(self.variance + sigma**2)
        suspect, self.suspect_efficiency = self.suspect_efficiency, None
        weakened = False
        if abs(delivered - self.efficiency) <= doubt:
            gain = self.variance / (self.variance + sigma**2)
            self.efficiency += gain * (delivered - self.efficiency)
            self.variance *= 1 - gain
        elif suspect is None or abs(delivered - suspect) > doubt:
            self.suspect_efficiency = delivered
            yield EventId.BURN_MISSED, f"delivered {abs(delivered):.0%} of burn {burn}"
        else:
            self.efficiency, self.variance, weakened = delivered, sigma**2, True
        if self.efficiency < tuning.DEAD_EFFICIENCY:
            self.efficiency = 0.0
            yield EventId.THRUSTER_DEAD, "has no thrust, and is now an obstacle"
        elif weakened:
            yield EventId.THRUSTER_WEAK, f"delivers {delivered:.0%} of what is commanded"
