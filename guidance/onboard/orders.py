"""What the ground has changed since the scenario. All of it is kept across a restart."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from guidance.arrays import Floats
from guidance.onboard.messages import Telecommand


class Leg(NamedTuple):
    """A commanded manoeuvre and the hold after it. Burn numbers run on from the leg before."""

    first_burn: int
    start_s: float
    end_s: float  # of the flight; infinite if the hold is
    # Of the burn before the first, which belongs to the last leg and may still be under way.
    earlier_slew_s: float
    earlier_end_s: float
    switch_times_s: Floats  # from `start_s`
    chief_mean: Floats
    initial_roe_m: Floats
    target_roe_m: Floats


class Ban(NamedTuple):
    """A span in which a deputy may not fire. With no deputy, none may."""

    deputy: int | None
    start_s: float
    end_s: float


@dataclass
class Orders:
    """Queued telecommands have been checked, and have mission times and deputies' indices."""

    leg: Leg | None = None
    keep_out_m: float | None = None
    # The telecommand that last changed either, and when that change begins.
    goal_number: int = 0
    goal_s: float = 0.0
    bans: list[Ban] = field(default_factory=list)
    queue: list[Telecommand] = field(default_factory=list)
    accepted: int = 0
    rejected: int = 0
    # By number, a checksum of each of the latest telecommands, and whether it was taken.
    heard: dict[int, tuple[int, bool]] = field(default_factory=dict)
    forgotten_up_to: int = -1

    def no_thrust_s(self) -> Floats:
        """Rows of start and end."""
        return np.reshape([ban[1:] for ban in self.bans if ban.deputy is None], (-1, 2))

    def inhibited_s(self, deputies: int, from_s: float) -> Floats | None:
        """As `Transfer` has it, counted from this time."""
        bans = [ban for ban in self.bans if ban.deputy is not None and ban.end_s > from_s]
        if not bans:
            return None
        spans_s = np.full((deputies, len(bans), 2), -np.inf)
        for column, ban in enumerate(bans):
            spans_s[ban.deputy, column] = ban.start_s - from_s, ban.end_s - from_s
        return spans_s
