"""Screens navigation, and keeps the estimates of state and thrusters up to date."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from guidance import limits
from guidance.arrays import Floats
from guidance.dynamics import orbit
from guidance.mission import Transfer, closest_pair
from guidance.onboard import tuning
from guidance.onboard.messages import EventId
from guidance.onboard.navigation.estimator import Burn, Delivery, Estimator
from guidance.onboard.navigation.thrusters import Thruster
from guidance.onboard.settings import TaskSettings

Report = Callable[[EventId, str], None]


class Navigator:
    def __init__(self, transfer: Transfer, settings: TaskSettings, report: Report) -> None:
        self._transfer = transfer
        self._settings = settings
        self._report = report
        self.estimator = Estimator(settings, transfer.chief_mean, transfer.initial_roe_m)
        self.thrusters = [Thruster(settings.thrust_error**2) for _ in transfer.names]
        # The burns that the estimate has yet to pass, and the efficiencies they were scaled by.
        self.burns: list[Burn] = []
        self.assumed_efficiency: dict[int, Floats] = {}
        self.last_fix_s = -np.inf
        self._outliers = 0
        self._lost = self._too_close = False

    def efficiency(self) -> Floats:
        return np.array([thruster.efficiency for thruster in self.thrusters])

    def suspects(self) -> list[int]:
        return [deputy for deputy, thruster in enumerate(self.thrusters) if thruster.may_be_dead]

    def expect(self, burn: Burn) -> None:
        self.burns.append(burn)
        self.assumed_efficiency[burn.number] = self.efficiency()

    def accept(self, now_s: float, time_s: float, states: ArrayLike) -> bool:
        estimator = self.estimator
        newest_s = estimator.time_s if estimator.has_navigation else -np.inf
        if not max(newest_s, now_s - self._settings.navigation_timeout_s) < time_s <= now_s:
            return self._reject(f"its time, {time_s:.1f} s, is stale or in the future")
        measured = self._measure(states)
        if measured is None:
            return self._reject("it is not finite, or not a state of this formation")
        if estimator.has_navigation:
            self._judge_thrusters(estimator.advance(time_s, self.burns))
        if not estimator.has_navigation or self._outliers >= tuning.OUTLIERS_BEFORE_RESTART:
            estimator.restart(time_s, *measured)
        elif not estimator.update(*measured):
            self._outliers += 1
            return self._reject("it is far from the estimate")
        self._outliers, self.last_fix_s = 0, time_s
        self._forget_old_burns()
        self._watch_distances(np.asarray(states, dtype=float))
        return True

    def judge_burn_in_progress(self) -> None:
        """A replan comes near a burn's end, and should not wait for the next to learn from it."""
        self._judge_thrusters(list(filter(None, [self.estimator.delivery(self.burns)])))

    def check_age(self, now_s: float) -> None:
        age_s = now_s - self.last_fix_s
        lost = self.estimator.has_navigation and age_s > self._settings.navigation_timeout_s
        if lost and not self._lost:
            self._report(EventId.NAVIGATION_LOST, f"no fix for {age_s:.0f} s; flying on prediction")
        elif self._lost and not lost:
            self._report(EventId.NAVIGATION_RESUMED, "fixes are arriving again")
        self._lost = lost

    def _measure(self, states: ArrayLike) -> tuple[Floats, Floats] | None:
        array = np.asarray(states, dtype=float)
        if array.shape != (len(self.thrusters) + 1, 6) or not np.isfinite(array).all():
            return None
        chief_mean, roe_m = orbit.mean_formation(array)
        return (chief_mean, roe_m) if self.is_plausible(chief_mean, roe_m) else None

    def is_plausible(self, chief_mean: Floats, roe_m: Floats) -> bool:
        return bool(
            abs(chief_mean[0] / self._transfer.chief_mean[0] - 1) < tuning.MAX_AXIS_CHANGE
            and np.hypot(*chief_mean[2:4]) < 2 * limits.MAX_ECCENTRICITY
            and np.abs(roe_m).max() < tuning.MAX_RANGES * limits.MAX_ROE_M
        )

    def _watch_distances(self, states: Floats) -> None:
        distance_m, *pair = closest_pair(states)
        too_close = distance_m < self._transfer.keep_out_m
        if too_close and not self._too_close:
            names = " and ".join(map(self._transfer.body_name, pair))
            self._report(EventId.KEEP_OUT_BROKEN, f"{names} are {distance_m:.1f} m apart")
        self._too_close = too_close

    def _reject(self, reason: str) -> bool:
        self._report(EventId.NAVIGATION_REJECTED, f"a fix was rejected: {reason}")
        return False

    def _judge_thrusters(self, deliveries: Sequence[Delivery]) -> None:
        for burn, shares, sigmas in deliveries:
            assumed = self.assumed_efficiency[burn]
            for deputy, thruster in enumerate(self.thrusters):
                scale = float(assumed[deputy]) or 1.0
                seen = thruster.observe(
                    burn, float(shares[deputy]) * scale, float(sigmas[deputy]) * scale
                )
                for event, text in seen:
                    self._report(event, f"{self._transfer.body_name(deputy + 1)} {text}")

    def _forget_old_burns(self) -> None:
        while self.burns and self.burns[0].number < self.estimator.current_burn:
            del self.assumed_efficiency[self.burns.pop(0).number]
