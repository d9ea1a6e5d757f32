"""What is being flown: the scenario, with the ground's changes."""

from dataclasses import replace

import numpy as np

from guidance.mission import Scenario, Transfer, no_thrust_windows
from guidance.onboard.messages import Goal
from guidance.onboard.orders import Orders
from guidance.onboard.replanning import Forecaster, Means
from guidance.onboard.timeline import HoldPattern, Timeline


class Course:
    """It keeps the leg and keep-out that `orders` has now, and follows its bans as they change."""

    def __init__(
        self, scenario: Scenario, means: Means, orders: Orders, hold: HoldPattern | None = None
    ) -> None:
        self.transfer = transfer = _as_ordered(scenario, means.nominal, orders)
        self.timeline = timeline = Timeline(transfer, means.settings, orders.leg)
        timeline.hold = hold or timeline.hold
        self.forecaster = Forecaster(scenario, transfer, means.settings, timeline, orders)
        self.goal = Goal(
            time_s=orders.goal_s,
            telecommand=orders.goal_number,
            first_burn=timeline.first_burn,
            first_hold_burn=timeline.first_hold_burn,
            arrival_s=timeline.manoeuvre_end_s,
            end_s=timeline.end_s,
            keep_out_m=transfer.keep_out_m,
            target_roe_m=tuple(map(tuple, transfer.target_roe_m.tolist())),
        )


def _as_ordered(scenario: Scenario, transfer: Transfer, orders: Orders) -> Transfer:
    if orders.keep_out_m is not None:
        transfer = replace(transfer, keep_out_m=orders.keep_out_m)
    if (leg := orders.leg) is None:
        return transfer
    ends_m = np.vstack([leg.initial_roe_m, leg.target_roe_m])
    duration_s = float(leg.switch_times_s[-1])
    return replace(
        transfer,
        chief_mean=leg.chief_mean,
        initial_roe_m=leg.initial_roe_m,
        target_roe_m=leg.target_roe_m,
        switch_times_s=leg.switch_times_s,
        no_thrust_s=no_thrust_windows(scenario, duration_s, leg.start_s, leg.chief_mean, ends_m),
    )
