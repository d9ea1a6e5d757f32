"""Dangers that last, each reported when it begins rather than at every replan."""

from collections.abc import Callable, Generator

import numpy as np

from guidance.dynamics import orbit
from guidance.mission import Transfer
from guidance.onboard import tuning
from guidance.onboard.messages import EventId
from guidance.onboard.replanning.decisions import Decision
from guidance.onboard.replanning.outlook import Outlook


def dead_passes(transfer: Transfer) -> Generator[str, None, dict[int, float]]:
    """By dead deputy, when it first drifts inside the chief's keep-out, to the nearest orbit."""
    found, orbit_s = {}, transfer.model.orbit_s
    limit_m = max(transfer.keep_out_m, transfer.passive.distance_m if transfer.passive else 0.0)
    for body in transfer.passive_bodies[1:]:
        states, drag_m_s2 = transfer.initial_states[[0, body]], transfer.drag_m_s2[body - 1 : body]
        for number in range(tuning.DEAD_WATCH_ORBITS):
            drift = orbit.Manoeuvre(states, [0.0, 0.0, orbit_s], np.zeros((1, 1, 3)), drag_m_s2)
            distance_m, time_s = orbit.closest_in_flight(drift)
            if distance_m < limit_m:
                found[body - 1] = number * orbit_s + time_s
                break
            states = orbit.sample_flight(drift, [orbit_s])[0]
        yield "following a dead deputy's drift"
    return found


class Alarms:
    """A restart forgets them, so any that still hold are reported once more."""

    def __init__(self, report: Callable[[EventId, str], None]) -> None:
        self._report = report
        self._is_passively_safe = True
        self._closing: set[int] = set()

    def watch_passive_safety(self, outlook: Outlook, decision: Decision) -> None:
        checked = decision.verification
        if self._is_passively_safe and checked.passive_shortfall_m:
            words = f"with t counted from {outlook.start_s:.0f} s: {checked.problems[-1]}"
            self._report(EventId.PASSIVE_SAFETY_GIVEN_UP, words)
        elif not self._is_passively_safe and not checked.passive_shortfall_m:
            self._report(EventId.PASSIVE_SAFETY_RESTORED, "the next burns may stop at any instant")
        self._is_passively_safe = not checked.passive_shortfall_m

    def watch_dead_deputies(self, outlook: Outlook, passes_s: dict[int, float]) -> None:
        for deputy in sorted(passes_s.keys() - self._closing):
            self._report(
                EventId.DEAD_DEPUTY_CLOSING,
                f"{outlook.transfer.body_name(deputy + 1)} has no thrust, and will drift inside "
                f"the chief's keep-out at about t = {outlook.start_s + passes_s[deputy]:.0f} s",
            )
        # A pass near the limit comes and goes with the noise, so only recovery ends the alarm.
        self._closing = {
            d for d in {*self._closing, *passes_s} if not outlook.transfer.can_thrust[d]
        }
