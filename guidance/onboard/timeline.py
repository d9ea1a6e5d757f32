"""When each burn is planned, commanded and flown: the schedule's burns, then those of the hold."""

import math

import numpy as np

from guidance.arrays import Floats
from guidance.mission import Transfer, slew_time_s
from guidance.onboard import tuning
from guidance.onboard.settings import TaskSettings


class Timeline:
    def __init__(self, transfer: Transfer, settings: TaskSettings) -> None:
        self._times_s = times_s = transfer.switch_times_s
        self._settings = settings
        self.manoeuvre_burns = len(times_s) // 2
        self.manoeuvre_end_s = float(times_s[-1])
        self.cycle_s = float(np.median(np.diff(times_s[::2])))
        self.end_s = self.manoeuvre_end_s + settings.hold_s
        self._slew_s = slew_time_s(float(transfer.max_slew_rate_rad_s.min()))
        self._hold_burn_s = tuning.HOLD_BURN_ORBITS * transfer.model.orbit_s
        self._hold_cycle_s = self._hold_burn_s + self._slew_s
        # The last coast of a schedule may be too short for a slew.
        self._hold_start_s = max(self.manoeuvre_end_s, float(times_s[-2]) + self._slew_s)
        self._hold_burns = math.ceil(
            tuning.HOLD_HORIZON_ORBITS * transfer.model.orbit_s / self._hold_cycle_s
        )

    def is_hold(self, burn: int) -> bool:
        return burn >= self.manoeuvre_burns

    def exists(self, burn: int) -> bool:
        return not self.is_hold(burn) or self.end_of(burn) <= self.end_s

    def start_of(self, burn: int) -> float:
        if self.is_hold(burn):
            return self._hold_start_s + (burn - self.manoeuvre_burns) * self._hold_cycle_s
        return float(self._times_s[2 * burn])

    def end_of(self, burn: int) -> float:
        if self.is_hold(burn):
            return self.start_of(burn) + self._hold_burn_s
        return float(self._times_s[2 * burn + 1])

    def slew_start_of(self, burn: int) -> float:
        earliest_s = self.end_of(burn - 1) if burn else -math.inf
        return max(self.start_of(burn) - self._slew_s, earliest_s)

    def commit_time_of(self, burn: int) -> float:
        return self.slew_start_of(burn) - self._settings.command_lead_s

    def horizon_from(self, burn: int) -> Floats:
        """Switch times from this burn's start: shrinking in the manoeuvre, fixed in the hold.

        The manoeuvre's last few burns are planned together with the hold that follows them.
        """
        burns_left = max(self.manoeuvre_burns - burn, 0)
        if burns_left > tuning.FEW_BURNS or not self.exists(self.manoeuvre_burns):
            return self._times_s[2 * burn :] - self._times_s[2 * burn]
        end = burn + burns_left + self._hold_burns
        edges_s = [edge(each) for each in range(burn, end) for edge in (self.start_of, self.end_of)]
        return np.array([*edges_s, self.start_of(end)]) - edges_s[0]
