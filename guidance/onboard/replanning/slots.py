"""The part of each burn in which a deputy may fire."""

from dataclasses import replace

import numpy as np

from guidance.arrays import Floats
from guidance.mission import Transfer, centred
from guidance.onboard import tuning
from guidance.planner import longest_firings_s


class Slots:
    """A deputy's longest slot never changes, so a stored plan's mean thrust keeps its meaning."""

    def __init__(self, nominal: Transfer) -> None:
        self._nominal = nominal
        usual_s = tuning.MAX_SLOT_ORBITS * nominal.model.orbit_s
        self._longest_s = np.maximum(longest_firings_s(nominal), usual_s)

    def on(self, switch_times_s: Floats, burns_left: int) -> Transfer:
        """The mission on these burns. Those after `burns_left` are a hold's, where a minimum
        thrust may always be fired for part of a burn, as commands carry their own times."""
        nominal, burns_s = self._nominal, switch_times_s[:-1].reshape(-1, 2)
        is_hold = np.arange(len(burns_s)) >= burns_left
        may_shorten = nominal.may_shorten | np.outer(nominal.min_acceleration_m_s2 > 0, is_hold)
        slots_s = None
        if self._longest_s.min() < np.diff(burns_s).max():
            slots_s = centred(burns_s, self._longest_s[:, None])
        return replace(
            nominal, switch_times_s=switch_times_s, may_shorten=may_shorten, slots_s=slots_s
        )
