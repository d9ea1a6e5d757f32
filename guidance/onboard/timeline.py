"""When each burn is planned, commanded and flown: the schedule's burns, then those of the hold.

A deputy gets at most one command for each burn. One that may shorten a firing puts it in the
burn's middle.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from guidance.arrays import Floats
from guidance.mission import (
    Scenario,
    Transfer,
    around_windows,
    plannable_transfer,
    slew_time_s,
    spaced_switch_times,
)
from guidance.onboard import tuning
from guidance.onboard.orders import Leg
from guidance.onboard.settings import TaskSettings


def onboard_transfer(scenario: Scenario) -> Transfer:
    """The scenario on the burns that the task flies.

    On/off thrusters are not bound to the schedule's burns. A fleet of them takes others if those
    are too few or too far apart to steer by.
    """
    transfer = plannable_transfer(scenario)
    end_s, slew_s = float(transfer.switch_times_s[-1]), _slew_s(transfer)
    cycle_s = min(tuning.OWN_CYCLE_ORBITS * transfer.model.orbit_s, end_s / tuning.LEAST_OWN_BURNS)
    firing_s = max(slew_s, 2 * float(transfer.min_firing_s.max()))
    cycle_s = max(cycle_s, slew_s + firing_s, end_s / tuning.MAX_OWN_BURNS)
    longest_s = np.diff(transfer.switch_times_s[::2]).max()
    is_fine_enough = longest_s <= tuning.COARSE_CYCLE_RATIO * cycle_s
    if is_fine_enough or not transfer.is_on_off.all():
        return transfer
    times_s = spaced_switch_times(transfer.chief_mean, end_s, int(end_s / cycle_s), slew_s)
    return replace(transfer, switch_times_s=around_windows(times_s, transfer.no_thrust_s, slew_s))


def most_burns_on_board(scenario: Scenario) -> int:
    """That a replan of this mission may have, with a hold after it."""
    timeline = Timeline(onboard_transfer(scenario), TaskSettings(hold_s=math.inf))
    last_few = max(timeline.first_hold_burn - tuning.FEW_BURNS, 0)
    return max(timeline.first_hold_burn, len(timeline.horizon_from(last_few)) // 2)


def _slew_s(transfer: Transfer) -> float:
    return slew_time_s(float(transfer.max_slew_rate_rad_s.min()))


class HoldPattern(NamedTuple):
    burn_s: float
    cycle_s: float


def first_release_hold(transfer: Transfer) -> HoldPattern:
    """What a checkpoint of format 1 counts its burns by."""
    burn_s = 0.2 * transfer.model.orbit_s
    return HoldPattern(burn_s, burn_s + _slew_s(transfer))


def _hold_like_schedule(transfer: Transfer) -> HoldPattern:
    """The schedule's usual burn and cycle, brought within what a hold can steer by."""
    orbit_s, cycle_s, slew_s = transfer.model.orbit_s, transfer.cycle_s, _slew_s(transfer)
    least_s, most_s = (orbits * orbit_s for orbits in tuning.HOLD_CYCLE_ORBITS)
    held_s = min(max(cycle_s, least_s), most_s)
    # A cycle that is lengthened keeps its share of thrust.
    burn_s = float(np.median(transfer.burn_durations_s)) * max(held_s / cycle_s, 1.0)
    burn_s = min(burn_s, max(held_s - slew_s, held_s / 2), tuning.MAX_SLOT_ORBITS * orbit_s)
    burn_s = max(burn_s, 2 * float(transfer.min_firing_s.max()))
    return HoldPattern(burn_s, max(held_s, burn_s + slew_s))


class Timeline:
    """Of the scenario's own manoeuvre, or of a commanded leg, whose transfer this then is."""

    def __init__(self, transfer: Transfer, settings: TaskSettings, leg: Leg | None = None) -> None:
        self.first_burn, self.start_s = (leg.first_burn, leg.start_s) if leg else (0, 0.0)
        self._earlier_s = (leg.earlier_slew_s, leg.earlier_end_s) if leg else (-math.inf, -math.inf)
        self._times_s = times_s = self.start_s + transfer.switch_times_s
        self._settings = settings
        self.first_hold_burn = self.first_burn + len(times_s) // 2
        self.manoeuvre_end_s = float(times_s[-1])
        self.cycle_s = transfer.cycle_s
        self.end_s = leg.end_s if leg else self.manoeuvre_end_s + settings.hold_s
        self.hold = _hold_like_schedule(transfer)
        self.slew_s = _slew_s(transfer)
        # The last coast of a schedule may be too short for a slew.
        self._hold_start_s = max(self.manoeuvre_end_s, float(times_s[-2]) + self.slew_s)
        self._hold_horizon_s = tuning.HOLD_HORIZON_ORBITS * transfer.model.orbit_s
        self._last_asked: tuple[int | None, float] = None, math.nan

    def is_hold(self, burn: int) -> bool:
        return burn >= self.first_hold_burn

    def exists(self, burn: int) -> bool:
        return not self.is_hold(burn) or self.end_of(burn) <= self.end_s

    def start_of(self, burn: int) -> float:
        if self.is_hold(burn):
            return self._hold_start_s + (burn - self.first_hold_burn) * self.hold.cycle_s
        return float(self._times_s[2 * (burn - self.first_burn)])

    def end_of(self, burn: int) -> float:
        if self.is_hold(burn):
            return self.start_of(burn) + self.hold.burn_s
        if burn < self.first_burn:
            return self._earlier_s[1]
        return float(self._times_s[2 * (burn - self.first_burn) + 1])

    def slew_start_of(self, burn: int) -> float:
        if burn < self.first_burn:
            return self._earlier_s[0] if burn == self.first_burn - 1 else -math.inf
        return max(self.start_of(burn) - self.slew_s, self.end_of(burn - 1))

    def commit_time_of(self, burn: int) -> float:
        # An executive asks for the same burn's in every frame.
        if burn != self._last_asked[0]:
            self._last_asked = burn, self.slew_start_of(burn) - self._settings.command_lead_s
        return self._last_asked[1]

    def cut_off_s(self) -> Floats:
        """A row for the burn that the flight ends in, if it does: no plan may count on it."""
        if math.isinf(self.end_s):
            return np.empty((0, 2))
        last = self.first_hold_burn + max(
            int((self.end_s - self._hold_start_s) / self.hold.cycle_s), 0
        )
        return np.reshape(
            [] if self.exists(last) else [self.start_of(last), self.end_of(last)], (-1, 2)
        )

    def horizon_from(self, burn: int) -> Floats:
        """Switch times from this burn's start: shrinking in the manoeuvre, fixed in the hold.

        The manoeuvre's last few burns are planned together with the hold that follows them.
        """
        burns_left = max(self.first_hold_burn - burn, 0)
        if burns_left > tuning.FEW_BURNS or self.end_s <= self.manoeuvre_end_s:
            return self._times_s[2 * (burn - self.first_burn) :] - self.start_of(burn)
        end = burn + burns_left + math.ceil(self._hold_horizon_s / self.hold.cycle_s)
        edges_s = [edge(each) for each in range(burn, end) for edge in (self.start_of, self.end_of)]
        return np.array([*edges_s, self.start_of(end)]) - edges_s[0]
