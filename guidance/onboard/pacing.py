"""When a replan starts: early enough to finish, and otherwise as late as it can, to know more."""

import math

from guidance.onboard import tuning
from guidance.onboard.settings import TaskSettings
from guidance.onboard.timeline import Timeline


class Pacing:
    """`allowance_s` is how long before its commands are due a replan starts."""

    def __init__(self, settings: TaskSettings, timeline: Timeline) -> None:
        self._timeline = timeline
        self._least_s = self.allowance_s = settings.replan_budget_s
        self._most_s = max(self._least_s, tuning.MAX_ALLOWANCE_CYCLES * timeline.cycle_s)
        self._asked_s = -math.inf
        # A fault makes the next replan long, so that one starts as early as any may.
        self.expects_trouble = False

    @property
    def is_hurried(self) -> bool:
        """Whether replans have lately needed more than their budget."""
        return self.allowance_s > tuning.ALLOWANCE_OVER_LAST * self._least_s

    def is_due(self, burn: int, now_s: float) -> bool:
        """An executive asks once a frame, so the last frame that leaves enough time counts."""
        frame_s, self._asked_s = now_s - self._asked_s, now_s
        early_s = self._most_s if self.expects_trouble else self.allowance_s
        early_s += frame_s if frame_s <= tuning.MAX_FRAME_S else 0.0
        return now_s >= self._timeline.commit_time_of(burn) - early_s

    def learn(self, taken_s: float, *, was_late: bool) -> None:
        wanted_s = taken_s * (tuning.ALLOWANCE_GROWTH if was_late else tuning.ALLOWANCE_OVER_LAST)
        self.resume(max(wanted_s, tuning.ALLOWANCE_DECAY * self.allowance_s))

    def resume(self, allowance_s: float) -> None:
        self.allowance_s = min(max(allowance_s, self._least_s), self._most_s)
