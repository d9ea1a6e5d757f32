"""All that the task must remember across a restart."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from guidance.arrays import Floats
from guidance.onboard.messages import Mode
from guidance.onboard.navigation import Burn, Navigator, Thruster
from guidance.onboard.orders import Orders
from guidance.onboard.persistence.checkpoint import CheckpointError, array, number
from guidance.onboard.persistence.orders import restored_orders, saved_orders
from guidance.onboard.replanning import Margins
from guidance.onboard.timeline import HoldPattern

_COUNTS = ("next_burn", "replans", "overruns", "solves")
_FIGURES = (
    "margin_m",
    "passive_margin_m",
    "passive_stretch",
    "allowance_s",
    "predicted_separation_m",
    "predicted_error_m",
)


@dataclass
class TaskState:
    """Both plans run from `next_burn`, the first burn that is not yet committed.

    `thrust` is being flown. `to_target` is the same, unless a fallback has taken its place.
    """

    thrust: Floats
    to_target: Floats
    reserve_levels: Floats
    mode: Mode = Mode.STANDBY
    next_burn: int = 0
    margin_m: float = 0.0
    # What the planner adds to the passive keep-out: all round, and as a factor along the track.
    passive_margin_m: float = 0.0
    passive_stretch: float = 1.0
    allowance_s: float = 0.0
    predicted_separation_m: float = 0.0
    predicted_error_m: float = 0.0
    replans: int = 0
    overruns: int = 0
    solves: int = 0
    # What the burns of the hold are counted by. None is the pattern of checkpoint format 1.
    hold: HoldPattern | None = None
    orders: Orders = field(default_factory=Orders)

    @property
    def margins(self) -> Margins:
        return Margins(self.margin_m, self.passive_margin_m, self.passive_stretch)


def saved(state: TaskState, navigator: Navigator) -> dict[str, Any]:
    estimator, is_on_course = navigator.estimator, np.array_equal(state.thrust, state.to_target)
    is_fresh = np.array_equal(estimator.covariance, estimator.healthy_covariance)
    return {
        "task": {
            **{key: value for key, value in vars(state).items() if key != "orders"},
            "thrust": state.thrust.ravel(),
            "to_target": None if is_on_course else state.to_target.ravel(),
        },
        "estimate": {
            "time_s": estimator.time_s,
            "last_fix_s": [t if math.isfinite(t) else None for t in navigator.last_fix_s.tolist()],
            "current_burn": estimator.current_burn,
            "spent_m_s": navigator.spent_m_s,
            "chief_mean": estimator.chief_mean,
            "state": estimator.state,
            "covariance": estimator.covariance,
            "healthy_covariance": None if is_fresh else estimator.healthy_covariance,
        },
        "thrusters": [vars(thruster) for thruster in navigator.thrusters],
        "burns": navigator.burns,
        **(
            {"orders": saved_orders(state.orders)}
            if state.orders.heard or state.orders.rejected
            else {}
        ),
    }


def restored(content: dict[str, Any], navigator: Navigator) -> TaskState:
    """Fills in a fresh navigator, and gives the rest."""
    deputies = len(navigator.thrusters)
    try:
        _restore_navigator(content, navigator)
        task = content["task"]
        plans = task["thrust"], task["thrust"] if task["to_target"] is None else task["to_target"]
        thrust, to_target = (array(plan, -1).reshape(deputies, -1, 3) for plan in plans)
        levels = array(task["reserve_levels"], deputies).clip(0, 1)
        state = TaskState(thrust, to_target, levels, Mode(task["mode"]))
        vars(state).update({key: int(number(task[key])) for key in _COUNTS})
        vars(state).update({key: number(task[key]) for key in _FIGURES})
        if "orders" in content:
            state.orders = restored_orders(content["orders"], deputies)
        if (leg := state.orders.leg) is not None and (
            state.next_burn < leg.first_burn
            or not navigator.is_plausible(leg.chief_mean, leg.target_roe_m).all()
        ):
            raise ValueError("the commanded manoeuvre is not one of this flight")
        if task["hold"] is not None:
            state.hold = HoldPattern(*array(task["hold"], 2).tolist())
            if not 0 < state.hold.burn_s < state.hold.cycle_s > 1:
                raise ValueError("the hold's burn does not fit in its cycle")
        if (
            min(state.next_burn, state.margin_m, state.passive_margin_m, state.passive_stretch - 1)
            < 0
        ):
            raise ValueError("the next burn or a margin is negative")
        if any(not 0 <= burn.number < state.next_burn for burn in navigator.burns):
            raise ValueError("a burn in progress is not one that was commanded")
        _check_estimates(navigator)
    except (LookupError, TypeError, ValueError, OverflowError) as error:
        raise CheckpointError(f"the checkpoint's content is not valid: {error!r}") from None
    return state


def _check_estimates(navigator: Navigator) -> None:
    if not navigator.is_estimate_plausible():
        raise ValueError("the estimate is not a state of this formation")
    if any(min(thruster.efficiency, thruster.variance) < 0 for thruster in navigator.thrusters):
        raise ValueError("a thruster's efficiency or variance is negative")


def _restore_navigator(content: dict[str, Any], navigator: Navigator) -> None:
    estimator, estimate = navigator.estimator, content["estimate"]
    deputies = len(navigator.thrusters)
    estimator.time_s = number(estimate["time_s"])
    estimator.current_burn = int(number(estimate["current_burn"]))
    estimator.chief_mean = array(estimate["chief_mean"], 6)
    estimator.state = array(estimate["state"], *estimator.state.shape)
    estimator.covariance = array(estimate["covariance"], *estimator.covariance.shape)
    navigator.spent_m_s = array(estimate["spent_m_s"], deputies)
    healthy = estimate["healthy_covariance"] or estimate["covariance"]
    estimator.healthy_covariance = array(healthy, *estimator.covariance.shape)
    for deputy in range(deputies):
        fix_s, kept = estimate["last_fix_s"][deputy], content["thrusters"][deputy]
        navigator.last_fix_s[deputy] = -math.inf if fix_s is None else number(fix_s)
        navigator.thrusters[deputy] = Thruster(
            variance=number(kept["variance"]),
            efficiency=number(kept["efficiency"]),
            last_burn=int(number(kept["last_burn"])),
            may_be_dead=bool(kept["may_be_dead"]),
            misses=int(number(kept["misses"])),
            lost_commands=int(number(kept["lost_commands"])),
        )
    for index, times_s, commanded, efficiency in content["burns"]:
        navigator.expect(
            Burn(
                int(number(index)),
                array(times_s, deputies, 2),
                array(commanded, deputies, 3),
                array(efficiency, deputies),
            )
        )
