"""Screens navigation, and keeps the estimates of state and thrusters up to date."""

import math
import operator
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from guidance import limits
from guidance.arrays import Flags, Floats
from guidance.dynamics import MissionTime, orbit
from guidance.mission import Transfer
from guidance.onboard import tuning
from guidance.onboard.messages import Estimate, EventId, Fix
from guidance.onboard.navigation.estimator import DRAG, ROE, Burn, Delivery, Estimator
from guidance.onboard.navigation.receivers import Receivers, Sighting
from guidance.onboard.navigation.thrusters import Thruster
from guidance.onboard.settings import TaskSettings, execution_sigma

_PLAUSIBLE_M = [tuning.MAX_RANGES * limit_m for limit_m in limits.ROE_LIMITS_M]

Report = Callable[[EventId, str], None]


class Navigator:
    """Each deputy's part of a fix is taken or refused on its own."""

    def __init__(
        self,
        transfer: Transfer,
        settings: TaskSettings,
        report: Report,
        times: MissionTime | None = None,
    ) -> None:
        self.keep_out_m = transfer.keep_out_m
        self._receivers = Receivers(transfer.names, times, self._reject)
        self._transfer = transfer
        self._settings = settings
        self._report = report
        deputies = len(transfer.names)
        self.estimator = Estimator(settings, transfer)
        self.thrusters = [Thruster(settings.thrust_error**2) for _ in transfer.names]
        # The burns that the estimate has yet to pass.
        self.burns: list[Burn] = []
        # Delivered by the burns that it has passed.
        self.spent_m_s = np.zeros(deputies)
        self.last_fix_s = np.full(deputies, -np.inf)
        self._outliers = [0] * deputies
        self._is_lost = np.zeros(deputies, dtype=bool)
        self._is_outdragged = np.zeros(deputies, dtype=bool)
        self._is_too_close = False
        # By burn, the deputies that were not heard from while its commands were being sent.
        self._unheard: dict[int, Flags] = {}

    def efficiency(self) -> Floats:
        return np.array([thruster.efficiency for thruster in self.thrusters])

    @property
    def is_seen(self) -> Flags:
        """Until its first fix, a deputy is taken to be where the scenario says."""
        return np.isfinite(self.last_fix_s)

    def estimates(self) -> tuple[Estimate, ...]:
        estimator = self.estimator
        delta_v_m_s = self.spent_m_s
        for burn in self.burns:
            delta_v_m_s = delta_v_m_s + burn.commanded_m_s(estimator.time_s) * burn.efficiency
        rows = zip(
            estimator.state[:, ROE].tolist(),
            estimator.position_sigma_m(0.0).tolist(),
            estimator.credible_drag_m_s2().tolist(),
            delta_v_m_s.tolist(),
            self.last_fix_s.tolist(),
            strict=True,
        )
        return tuple(
            Estimate(
                time_s=estimator.time_s,
                deputy=deputy,
                roe_m=tuple(roe_m),
                position_sigma_m=sigma_m,
                drag_m_s2=drag_m_s2,
                thrust_efficiency=self.thrusters[deputy].efficiency,
                delta_v_m_s=spent_m_s,
            )
            for deputy, (roe_m, sigma_m, drag_m_s2, spent_m_s, fix_s) in enumerate(rows)
            if math.isfinite(fix_s)
        )

    def suspects(self) -> list[int]:
        return [deputy for deputy, thruster in enumerate(self.thrusters) if thruster.may_be_dead]

    def is_burn_falling_short(self) -> bool:
        """Whether the burn in progress looks like a fault that is not yet known."""
        if (delivery := self.estimator.delivery(self.burns)) is None:
            return False
        rows = zip(self.thrusters, delivery.share.tolist(), delivery.sigma.tolist(), strict=True)
        return any(
            thruster.efficiency - share - tuning.FAULT_SIGMAS * sigma > tuning.FAULT_SHARE
            for thruster, share, sigma in rows
        )

    def blind_sigma_m(self, now_s: float, until_s: float) -> Floats:
        """How far off a deputy may be by then, if its fixes are lost; otherwise zero."""
        is_old = now_s - self.last_fix_s > self._settings.navigation_timeout_s
        return self.estimator.position_sigma_m(until_s - self.estimator.time_s) * is_old

    def execution_sigma(self) -> Floats:
        """Of each deputy's next burn."""
        return np.array([execution_sigma(self._settings, each.variance) for each in self.thrusters])

    def expect(self, burn: Burn) -> None:
        self.burns.append(burn)

    def note_commands_sent(self, burn: int, first_sent_s: float) -> None:
        """A deputy that was silent all the while may not have heard them."""
        self._unheard[burn] = self.last_fix_s < first_sent_s

    def accept(self, now_s: float, time_s: float, states: ArrayLike) -> bool:
        """True if any deputy's part was taken."""
        if (
            not max(self._earliest_s(), now_s - self._settings.navigation_timeout_s)
            < time_s
            <= now_s
        ):
            return self._reject("a fix", f"its time, {time_s:.1f} s, is stale or in the future")
        array = np.asarray(states, dtype=float)
        if (measured := self._measure(array)) is None:
            return self._reject("a fix", "it is not finite, or not a state of this formation")
        is_sound, chief_mean, roe_m = measured
        taken = self._filter(time_s, is_sound, chief_mean, roe_m)
        self.last_fix_s[taken] = time_s
        if (count := np.count_nonzero(taken)) < len(taken):
            self._reject_for(~is_sound, "it is not finite, or not a state of this formation")
            self._reject_for(is_sound & ~taken, "it is far from the estimate")
        if count:
            self._watch_distances(array, taken)
        return bool(count)

    def accept_fixes(self, now_s: float, fixes: Iterable[Fix]) -> bool:
        """True if any was taken in, or is waiting for its partner."""
        oldest_s = now_s - self._settings.navigation_timeout_s
        sound = [f for f in fixes if self._receivers.take(f, oldest_s, now_s, self.last_fix_s)]
        sightings = self._receivers.sightings(self.estimator.chief_state)
        return self._take_in(sightings) or any(map(self._receivers.is_holding, sound))

    def _take_in(self, sightings: list[Sighting]) -> bool:
        """All at the time of the newest, or of the estimate if that is later."""
        estimator, deputies = self.estimator, len(self.thrusters)
        time_s = max([self._earliest_s(), *(sighting.time_s for sighting in sightings)])
        roe_m, noises = np.full((deputies, 6), np.nan), np.tile(np.eye(6), (deputies, 1, 1))
        tags_s, is_sound, chief_mean = self.last_fix_s.copy(), np.zeros(deputies, bool), None
        for sighting in sightings:
            deputy = sighting.deputy
            is_own = np.arange(deputies) == deputy
            if time_s - sighting.time_s > tuning.MAX_CARRY_S:
                self._reject_for(is_own, "it is older than the estimate")
                continue
            mean, row_m = self._transfer.frame.mean_formation(
                estimator.carried(sighting, time_s, self.burns)
            )
            if self.is_plausible(mean, row_m)[0]:
                chief_mean, roe_m[deputy], tags_s[deputy] = mean, row_m[0], sighting.time_s
                is_sound[deputy], noises[deputy] = True, estimator.noise_of(sighting, mean, row_m)
            else:
                self._reject_for(is_own, "it is not a state of this formation")
        if chief_mean is None:
            return False
        taken = self._filter(time_s, is_sound, chief_mean, roe_m, noises)
        self.last_fix_s[taken] = tags_s[taken]
        self._reject_for(is_sound & ~taken, "it is far from the estimate")
        states = estimator.states()
        if taken.any():
            self._watch_distances(states, time_s - self.last_fix_s <= tuning.MAX_CARRY_S)
        return bool(taken.any())

    def _earliest_s(self) -> float:
        """The estimate goes back only for a first fix from before the manoeuvre."""
        can_rewind = self.estimator.time_s <= 0 and not self.is_seen.any()
        return -np.inf if can_rewind else self.estimator.time_s

    def _filter(
        self,
        time_s: float,
        is_sound: Flags,
        chief_mean: Floats,
        roe_m: Floats,
        noises: Floats | None = None,
    ) -> Flags:
        """Gives the deputies whose measurements were taken."""
        estimator = self.estimator
        if time_s < estimator.time_s:
            estimator.rewind(time_s, chief_mean)
        self._advance(time_s)
        is_new = [
            fix_s == -math.inf or outliers >= tuning.OUTLIERS_BEFORE_RESTART
            for fix_s, outliers in zip(self.last_fix_s.tolist(), self._outliers, strict=True)
        ]
        restarted = is_sound & is_new if any(is_new) else None
        taken = estimator.update(
            is_sound if restarted is None else is_sound & ~restarted, chief_mean, roe_m, noises
        )
        if restarted is not None and restarted.any():
            estimator.restart(restarted, chief_mean, roe_m, noises)
            taken |= restarted
        rows = zip(self._outliers, is_sound.tolist(), taken.tolist(), strict=True)
        self._outliers = [0 if is_taken else count + sound for count, sound, is_taken in rows]
        return taken

    def judge_burn_in_progress(self) -> None:
        """A replan comes near a burn's end, and should not wait for the next to learn from it."""
        self._judge_thrusters(list(filter(None, [self.estimator.delivery(self.burns)])))

    def check_age(self, now_s: float, due_s: float) -> None:
        """Fixes should have been arriving since `due_s`."""
        timeout_s = self._settings.navigation_timeout_s
        if now_s - min(self.last_fix_s.tolist()) <= timeout_s and not np.count_nonzero(
            self._is_lost
        ):
            return
        ages_s = now_s - np.where(self.is_seen, self.last_fix_s, due_s)
        is_lost = ages_s > timeout_s
        if np.count_nonzero(newly := is_lost > self._is_lost):
            words = f"no fix of {self._names(newly)} for {ages_s[newly].max():.0f} s"
            self._report(EventId.NAVIGATION_LOST, f"{words}; flying on prediction")
        if np.count_nonzero(back := self._is_lost > is_lost):
            self._report(EventId.NAVIGATION_RESUMED, f"fixes of {self._names(back)} are arriving")
        self._is_lost = is_lost
        # Any older fix would be refused, so the estimate may go on this far without one.
        if now_s - timeout_s > self.estimator.time_s:
            self._advance(now_s - timeout_s)

    def check_drag(self, mean_thrust_m_s2: Floats) -> None:
        """Say when a working thruster can no longer cancel its deputy's drag."""
        drag_m_s2 = np.abs(self.estimator.state[:, DRAG])
        thrust_m_s2 = mean_thrust_m_s2 * self.efficiency()
        if not np.count_nonzero((drag_m_s2 > thrust_m_s2) | self._is_outdragged):
            return
        doubt_m_s2 = tuning.DRAG_SIGMAS * self.estimator.drag_sigma_m_s2
        newly = (drag_m_s2 - doubt_m_s2 > thrust_m_s2) & (thrust_m_s2 > 0) & ~self._is_outdragged
        for deputy in np.flatnonzero(newly).tolist():
            self._report(
                EventId.DRAG_EXCEEDS_THRUST,
                f"{self._transfer.body_name(deputy + 1)} has a drag of {drag_m_s2[deputy]:.3g} "
                f"m/s², and its thruster gives {thrust_m_s2[deputy]:.3g} m/s² on average",
            )
        self._is_outdragged = newly | (self._is_outdragged & (drag_m_s2 + doubt_m_s2 > thrust_m_s2))

    def is_estimate_plausible(self) -> bool:
        chief_mean, state = self.estimator.chief_mean, self.estimator.state
        is_sound = (
            self.is_plausible(chief_mean, state)
            & (np.abs(state[:, DRAG]) < 1)
            & np.isfinite(state).all(axis=1)
        )
        return bool(is_sound.all())

    def is_plausible(self, chief_mean: Floats, roe_m: Floats) -> Flags:
        """For each deputy."""
        axis_m, _, ex, ey, *_ = chief_mean.tolist()
        nominal_m, _, nominal_ex, nominal_ey, *_ = self._transfer.chief_mean.tolist()
        is_chiefs_orbit = (
            abs(axis_m / nominal_m - 1) < tuning.MAX_AXIS_CHANGE
            and abs(math.hypot(ex, ey) - math.hypot(nominal_ex, nominal_ey))
            < tuning.MAX_ECCENTRICITY_CHANGE
        )
        return np.array(
            [
                is_chiefs_orbit and all(map(operator.lt, map(abs, row), _PLAUSIBLE_M))
                for row in roe_m.tolist()
            ]
        )

    def _measure(self, states: Floats) -> tuple[Flags, Floats, Floats] | None:
        """Which deputies' states are sound, the chief's mean elements, and the deputies' ROE."""
        if states.shape != (len(self.thrusters) + 1, 6):
            return None
        chief_mean, roe_m = self._transfer.frame.mean_formation(states)
        is_sound = self.is_plausible(chief_mean, roe_m)
        return (is_sound, chief_mean, roe_m) if np.count_nonzero(is_sound) else None

    def _advance(self, time_s: float) -> None:
        deliveries = self.estimator.advance(time_s, self.burns)
        self._judge_thrusters(deliveries)
        while self.burns and self.burns[0].number < self.estimator.current_burn:
            burn = self.burns.pop(0)
            self._unheard.pop(burn.number, None)
            shares = burn.efficiency
            for number, measured, sigmas in deliveries:
                if number == burn.number:
                    shares = np.where(sigmas < tuning.USEFUL_SIGMA, measured.clip(min=0), shares)
            self.spent_m_s += burn.commanded_m_s(np.inf) * shares

    def _watch_distances(self, states: Floats, is_seen: Flags) -> None:
        bodies = [0, *(body for body, seen in enumerate(is_seen.tolist(), 1) if seen)]
        distance_m, *pair = orbit.closest_pair(states.take(bodies, axis=0))
        is_too_close = distance_m < self.keep_out_m
        if is_too_close and not self._is_too_close:
            names = " and ".join(self._transfer.body_name(bodies[each]) for each in pair)
            self._report(EventId.KEEP_OUT_BROKEN, f"{names} are {distance_m:.1f} m apart")
        self._is_too_close = is_too_close

    def _names(self, deputies: Flags) -> str:
        if deputies.all() and len(deputies) > 1:
            return "the deputies"
        return ", ".join(map(self._transfer.body_name, (np.flatnonzero(deputies) + 1).tolist()))

    def _reject_for(self, deputies: Flags, reason: str) -> None:
        if deputies.any():
            self._reject(f"the fix of {self._names(deputies)}", reason)

    def _reject(self, what: str, reason: str) -> bool:
        self._report(EventId.NAVIGATION_REJECTED, f"{what} was rejected: {reason}")
        return False

    def _judge_thrusters(self, deliveries: Sequence[Delivery]) -> None:
        for burn, shares, sigmas in deliveries:
            measured = shares[(sigmas < tuning.USEFUL_SIGMA) & (self.efficiency() > 0)]
            # Thrusters seldom fail together, but the chief has only one transmitter.
            all_missed = len(measured) > 1 and measured.max() < tuning.DEAD_EFFICIENCY
            in_doubt = self._unheard.get(burn, np.zeros(len(shares), dtype=bool)) | all_missed
            for deputy, thruster in enumerate(self.thrusters):
                share, sigma = float(shares[deputy]), float(sigmas[deputy])
                for event, text in thruster.observe(
                    burn, share, sigma, link_in_doubt=bool(in_doubt[deputy])
                ):
                    self._report(event, f"{self._transfer.body_name(deputy + 1)} {text}")
