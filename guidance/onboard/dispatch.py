"""The commands that are on offer, from when a burn is decided until it is too late to send them."""

from collections.abc import Callable

import numpy as np

from guidance.dynamics import frames
from guidance.mission import Transfer
from guidance.onboard.commanding import (
    commands_for,
    rounded_to_limits,
    why_unfit,
    with_pointing,
)
from guidance.onboard.messages import Command, EventId
from guidance.onboard.navigation import Burn, Navigator
from guidance.onboard.timeline import Timeline


class Dispatch:
    def __init__(
        self, rated: Transfer, navigator: Navigator, report: Callable[[EventId, str], None]
    ) -> None:
        self._rated, self._navigator, self._report = rated, navigator, report
        self._offers: list[Command] = []

    def offer(self, burn: Burn, timeline: Timeline, arrival_s: float) -> None:
        """A command that is unfit to leave is taken out of `burn` too."""
        rated, slew_start_s = self._rated, timeline.slew_start_of(burn.number)
        estimator = self._navigator.estimator
        states = estimator.states()
        for unrounded in commands_for(burn.number, slew_start_s, burn.times_s, burn.commanded):
            deputy = unrounded.deputy
            most = float(rated.max_acceleration_m_s2[deputy])
            least = float(rated.min_acceleration_m_s2[deputy])
            command = rounded_to_limits(unrounded, least, most)
            if reason := why_unfit(command, most, arrival_s, least, rated.min_firing_s[deputy]):
                name = rated.body_name(deputy + 1)
                self._report(EventId.COMMAND_BLOCKED, f"burn {burn.number} of {name}: {reason}")
                burn.commanded[deputy] = 0.0
            else:
                # What is left of the burn before this one hardly turns a deputy's frame.
                ahead_s = command.burn_start_s - estimator.time_s
                pair = [frames.coasted(states[body], ahead_s) for body in (0, deputy + 1)]
                self._offers.append(with_pointing(command, np.array(pair)))

    def due(self, timeline: Timeline, arrival_s: float) -> list[Command]:
        """Those that could still arrive before their slews."""
        if self._offers and arrival_s > self._offers[0].slew_start_s:
            burn = self._offers[0].burn
            self._navigator.note_commands_sent(burn, timeline.commit_time_of(burn))
        self._offers = [command for command in self._offers if arrival_s <= command.slew_start_s]
        return list(self._offers)
