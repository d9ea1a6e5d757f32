"""The problem that a replan solves: from the next burn's start, as navigation predicts it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from guidance.arrays import Floats
from guidance.dynamics import orbit
from guidance.mission import Scenario, Transfer, no_thrust_windows, shrunk_to_fit
from guidance.onboard import tuning
from guidance.onboard.messages import Mode
from guidance.onboard.navigation import Burn, Navigator
from guidance.onboard.orders import Orders
from guidance.onboard.replanning.margins import Margins, prudent_shares, uncertainty_m
from guidance.onboard.replanning.slots import Slots
from guidance.onboard.settings import TaskSettings, deadband_m
from guidance.onboard.timeline import Timeline


@dataclass(frozen=True, kw_only=True, eq=False)
class Outlook:
    """The first `burns_left` burns of the transfer end the manoeuvre. Any others are the hold's."""

    burn: int
    start_s: float  # the transfer's time zero, on the task's clock
    transfer: Transfer
    efficiency: Floats  # of each thruster: the transfer holds what they really give
    prudent_shares: Floats
    burns_left: int
    deadband_m: float
    # A plan that keeps the pairs this far apart needs no second opinion.
    comfortable_m: float

    @property
    def mode(self) -> Mode:
        return Mode.MANOEUVRE if self.burns_left else Mode.HOLD

    @property
    def keeps_station(self) -> bool:
        return self.transfer.burns > self.burns_left

    @property
    def meets_targets(self) -> bool:
        return self.burns_left > tuning.FEW_BURNS

    @property
    def last_stop_s(self) -> float:
        return float(self.transfer.switch_times_s[: 2 * tuning.BURNS_OF_STOPS].max())

    def miss_m(self, roe_m: Floats) -> float:
        """The worst error of those that can thrust: at the manoeuvre's end, or soon in a hold."""
        transfer = self.transfer
        soon = np.searchsorted(transfer.switch_times_s[::2], transfer.model.orbit_s) - 1
        errors_m = np.abs(roe_m[:, 2 * (self.burns_left or soon)] - transfer.target_roe_m)
        return float(errors_m[transfer.can_thrust].max(initial=0.0))

    def fitted(self, thrust: Floats) -> Floats:
        """An earlier plan, cut or padded to this horizon and to what the thrusters now give."""
        return _fitted(self.transfer, thrust)


def _fitted(transfer: Transfer, thrust: Floats) -> Floats:
    result = np.zeros((len(thrust), transfer.burns, 3))
    kept = thrust[:, : result.shape[1]]
    result[:, : kept.shape[1]] = kept
    return transfer.within_limits(result)


class Forecaster:
    def __init__(
        self,
        scenario: Scenario,
        nominal: Transfer,
        settings: TaskSettings,
        timeline: Timeline,
        orders: Orders,
    ) -> None:
        self._orders = orders
        self._scenario, self._nominal, self._timeline = scenario, nominal, timeline
        self._slots = Slots(nominal)
        self._deadband_m = deadband_m(settings, nominal.model.mean_motion_rad_s)
        at_target = nominal.frame.formation_states(nominal.chief_mean, nominal.target_roe_m)
        room_m = orbit.closest_in_drift_m(at_target, nominal.model.orbit_s) - nominal.keep_out_m
        # A margin wider than the targets leave would push the deputies off them.
        self._target_margin_m = max(room_m - self._deadband_m, room_m / 2, 0.0)

    def outlook(
        self,
        burn: int,
        navigator: Navigator,
        margins: Margins,
        to_target: Floats,
        now_s: float,
        planned: Sequence[Burn] = (),
    ) -> Outlook:
        """`planned` are any burns before this one that are not yet commanded."""
        earlier = [*navigator.burns, *planned]
        margin_m, passive = margins.keep_out_m, self._nominal.passive
        nominal, estimator = self._nominal, navigator.estimator
        start_s, times_s = self._timeline.start_of(burn), self._timeline.horizon_from(burn)
        chief_mean, roe_m = estimator.predict(start_s, earlier)
        windows_s = self._windows(start_s, times_s, chief_mean, roe_m)
        times_s = shrunk_to_fit(times_s, windows_s)
        if delay_s := float(times_s[0]):
            start_s, times_s, windows_s = start_s + delay_s, times_s - delay_s, windows_s - delay_s
            chief_mean, roe_m = estimator.predict(start_s, earlier)
        burns_left = max(self._timeline.first_hold_burn - burn, 0)
        comfort_m = min(tuning.COMFORTABLE_MARGIN * margin_m, self._target_margin_m / 2)
        most_m = tuning.MAX_BURN_ROOM * nominal.keep_out_m
        if burns_left <= tuning.FEW_BURNS:
            # Near the targets, room for a burn's error takes larger burns, with larger errors.
            most_m = max(margin_m, self._target_margin_m) / math.sqrt(2)
            margin_m = min(margin_m, self._target_margin_m)
        transfer, efficiency = self._slots.on(times_s, burns_left), navigator.efficiency()
        if (inhibited_s := self._orders.inhibited_s(len(efficiency), start_s)) is not None:
            transfer = replace(transfer, inhibited_s=inhibited_s)
            efficiency *= ~transfer.is_inhibited_throughout
        transfer = replace(
            transfer.with_thrusters(nominal, efficiency),
            chief_mean=chief_mean,
            initial_roe_m=roe_m,
            drag_m_s2=estimator.credible_drag_m_s2(),
            no_thrust_s=windows_s,
            margin_m=margin_m,
            passive=passive
            and passive._replace(margin_m=margins.passive_m, along_stretch=margins.passive_stretch),
            grace_orbits=tuning.GRACE_ORBITS,
        )
        blind_m = navigator.blind_sigma_m(now_s, start_s + float(times_s[:5].max()))
        last = _fitted(transfer, to_target)
        sigma = navigator.execution_sigma()
        ahead_s = start_s + times_s[:5] - estimator.time_s
        unknown_m = np.transpose([estimator.position_sigma_m(each_s) for each_s in ahead_s])
        room_m = uncertainty_m(
            transfer, last, sigma, blind_m, unknown_m * navigator.is_seen[:, None], most_m
        )
        return Outlook(
            burn=burn,
            start_s=start_s,
            transfer=replace(transfer, uncertainty_m=room_m),
            prudent_shares=prudent_shares(transfer, sigma, self._timeline.cycle_s, burns_left),
            efficiency=efficiency,
            burns_left=burns_left,
            deadband_m=self._deadband_m,
            comfortable_m=nominal.keep_out_m + comfort_m,
        )

    def _windows(
        self, start_s: float, times_s: Floats, chief_mean: Floats, roe_m: Floats
    ) -> Floats:
        """Eclipses come from where the chief really is; the first plan's serve far ahead."""
        fresh_s = max(tuning.ECLIPSE_REFRESH_ORBITS * self._nominal.model.orbit_s, times_s[1])
        later_s = self._nominal.no_thrust_s + self._timeline.start_s - start_s
        near_s = no_thrust_windows(self._scenario, fresh_s, start_s, chief_mean, roe_m)
        fixed_s = np.vstack([self._timeline.cut_off_s(), self._orders.no_thrust_s()]) - start_s
        windows_s = np.vstack([near_s, later_s[later_s[:, 1] > fresh_s], fixed_s])
        return windows_s[(windows_s[:, 1] > 0) & (windows_s[:, 0] < times_s[-1])]
