"""What the task believes of each thruster, from the burns that it has measured.

No verdict is final: every later burn, or probe of a dead thruster, can change it.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from guidance.onboard import tuning
from guidance.onboard.messages import EventId

Findings = Iterator[tuple[EventId, str]]


@dataclass
class Thruster:
    """`efficiency` is delivered over commanded acceleration: 0 while the thruster is dead."""

    variance: float
    efficiency: float = 1.0
    last_burn: int = -1
    # The last burn fell short, and the next may be worse.
    may_be_dead: bool = False
    # Burns running that gave nothing, and how many of those the link could account for.
    misses: int = 0
    lost_commands: int = 0

    def observe(
        self, burn: int, delivered: float, sigma: float, *, link_in_doubt: bool = False
    ) -> Findings:
        """Take in one burn's efficiency. `link_in_doubt` says that its command may be lost."""
        if burn <= self.last_burn or not sigma < tuning.USEFUL_SIGMA:
            return
        missed_burn, self.last_burn = self.last_burn, burn
        sigma = max(sigma, tuning.LEAST_SIGMA)
        if self.efficiency == 0:
            if delivered > tuning.DEAD_EFFICIENCY + tuning.RECOVERY_SIGMAS * sigma:
                yield from self._revise(delivered, sigma)
        elif delivered < tuning.DEAD_EFFICIENCY:
            yield from self._miss(burn, delivered, link_in_doubt)
        else:
            if self.misses > self.lost_commands:
                yield EventId.COMMAND_LOST, f"fires again, so burn {missed_burn} was not a failure"
            self.misses = self.lost_commands = 0
            yield from self._calibrate(delivered, sigma)

    def _miss(self, burn: int, delivered: float, link_in_doubt: bool) -> Findings:
        self.misses += 1
        self.may_be_dead = True
        if link_in_doubt and self.lost_commands < tuning.MAX_LOST_COMMANDS:
            self.lost_commands += 1
            yield EventId.COMMAND_LOST, f"missed burn {burn}, and the link is the likely cause"
        elif self.misses - self.lost_commands < tuning.MISSES_BEFORE_DEAD:
            yield EventId.BURN_MISSED, f"delivered {abs(delivered):.0%} of burn {burn}"
        else:
            self.efficiency, self.may_be_dead, self.misses, self.lost_commands = 0.0, False, 0, 0
            yield (
                EventId.THRUSTER_DEAD,
                "has no thrust, and is an obstacle until a probe finds some",
            )

    def _calibrate(self, delivered: float, sigma: float) -> Findings:
        change, spread = delivered - self.efficiency, math.sqrt(self.variance + sigma**2)
        if abs(change) > tuning.FAULT_SHARE + tuning.FAULT_SIGMAS * spread:
            yield from self._revise(delivered, sigma)
            return
        self.may_be_dead = False
        if abs(change) > tuning.FAULT_SIGMAS * spread:  # too small for a fault, but no noise
            self.variance += change**2
        gain = self.variance / (self.variance + sigma**2)
        self.efficiency += gain * change
        self.variance *= 1 - gain

    def _revise(self, delivered: float, sigma: float) -> Findings:
        """The change may have come in mid-burn, so the next burn is left room to correct this."""
        self.may_be_dead = delivered < self.efficiency
        self.efficiency, self.variance = delivered, sigma**2 + tuning.REVISED_SIGMA**2
        event = EventId.THRUSTER_WEAK if self.may_be_dead else EventId.THRUSTER_RECOVERED
        yield event, f"delivers {delivered:.0%} of what is commanded"
