"""All that the task must remember across a restart."""

from dataclasses import asdict, dataclass
from typing import Any

from guidance.arrays import Floats
from guidance.onboard.messages import Mode
from guidance.onboard.navigation import Burn, Navigator, Thruster
from guidance.onboard.persistence.checkpoint import CheckpointError, array, number

_COUNTS = ("next_burn", "decided_burn", "replans", "overruns", "solves")
_FIGURES = ("margin_m", "predicted_separation_m", "predicted_error_m")


@dataclass
class TaskState:
    """`thrust` is the plan from `next_burn` on, the first burn that is not yet committed."""

    thrust: Floats
    reserve_levels: Floats
    mode: Mode = Mode.STANDBY
    next_burn: int = 0
    decided_burn: int = -1
    margin_m: float = 0.0
    predicted_separation_m: float = 0.0
    predicted_error_m: float = 0.0
    replans: int = 0
    overruns: int = 0
    solves: int = 0


def saved(state: TaskState, navigator: Navigator) -> dict[str, Any]:
    estimator = navigator.estimator
    return {
        "task": {**vars(state), "thrust": state.thrust.ravel()},
        "estimate": {
            "time_s": estimator.time_s,
            "has_navigation": estimator.has_navigation,
            "current_burn": estimator.current_burn,
            "chief_mean": estimator.chief_mean,
            "state": estimator.state,
            "covariance": estimator.covariance,
        },
        "thrusters": [asdict(thruster) for thruster in navigator.thrusters],
        "burns": [[*burn, navigator.assumed_efficiency[burn.number]] for burn in navigator.burns],
    }


def restored(content: dict[str, Any], navigator: Navigator) -> TaskState:
    """Fills in a fresh navigator, and gives the rest."""
    try:
        _restore_navigator(content, navigator)
        task = content["task"]
        state = TaskState(
            thrust=array(task["thrust"], -1).reshape(len(navigator.thrusters), -1, 3),
            mode=Mode(task["mode"]),
            reserve_levels=array(task["reserve_levels"], len(navigator.thrusters)).clip(0, 1),
        )
        vars(state).update({key: int(number(task[key])) for key in _COUNTS})
        vars(state).update({key: number(task[key]) for key in _FIGURES})
        if min(state.next_burn, state.margin_m) < 0:
            raise ValueError("the next burn or the margin is negative")
        _check_estimates(navigator)
    except (LookupError, TypeError, ValueError, OverflowError) as error:
        raise CheckpointError(f"the checkpoint's content is not valid: {error!r}") from None
    # Whatever was decided is decided again, from the state as it is after the restart.
    state.decided_burn = state.next_burn - 1
    return state


def _check_estimates(navigator: Navigator) -> None:
    estimator = navigator.estimator
    if not navigator.is_plausible(estimator.chief_mean, estimator.state):
        raise ValueError("the estimate is not a state of this formation")
    if any(min(thruster.efficiency, thruster.variance) < 0 for thruster in navigator.thrusters):
        raise ValueError("a thruster's efficiency or variance is negative")


def _restore_navigator(content: dict[str, Any], navigator: Navigator) -> None:
    deputies, estimator, estimate = (
        len(navigator.thrusters),
        navigator.estimator,
        content["estimate"],
    )
    estimator.time_s = navigator.last_fix_s = number(estimate["time_s"])
    estimator.has_navigation = bool(estimate["has_navigation"])
    estimator.current_burn = int(estimate["current_burn"])
    estimator.chief_mean = array(estimate["chief_mean"], 6)
    estimator.state = array(estimate["state"], deputies, 9)
    estimator.covariance = array(estimate["covariance"], deputies, 9, 9)
    for deputy in range(deputies):
        kept = content["thrusters"][deputy]
        suspect = kept["suspect_efficiency"]
        navigator.thrusters[deputy] = Thruster(
            number(kept["variance"]),
            number(kept["efficiency"]),
            None if suspect is None else number(suspect),
            int(kept["last_burn"]),
        )
    for index, start_s, end_s, thrust, efficiency in content["burns"]:
        navigator.burns.append(
            Burn(int(index), number(start_s), number(end_s), array(thrust, deputies, 3))
        )
        navigator.assumed_efficiency[int(index)] = array(efficiency, deputies)
