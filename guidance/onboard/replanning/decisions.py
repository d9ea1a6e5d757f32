"""Chooses what to fly from the next burn on. Everything chosen here has been verified."""

from collections.abc import Generator, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from guidance.arrays import Floats
from guidance.mission import Transfer
from guidance.onboard import tuning
from guidance.onboard.messages import Mode
from guidance.planner import Subproblems, replan_softly, replan_to_target
from guidance.verification import Verification, actuator_problems, steerable_approach, verify_thrust


class Decision(NamedTuple):
    """`thrust` covers the horizon, as the accelerations that should really be delivered.

    `clearance_m` is the least separation of the pairs that can be steered. A dead deputy that is
    bound to pass the chief makes every option look alike, and must not hide the others' danger.
    """

    mode: Mode
    thrust: Floats
    verification: Verification
    clearance_m: float
    softened: bool = False


def verified(transfer: Transfer, mode: Mode, thrust: Floats, softened: bool = False) -> Decision:
    checked = verify_thrust(transfer, thrust)
    clearance_m = checked.min_separation_m
    if not all(transfer.can_thrust):
        clearance_m, _ = steerable_approach(transfer, thrust)
    return Decision(mode, thrust, checked, clearance_m, softened)


def is_flyable(transfer: Transfer, decision: Decision) -> bool:
    return not any(actuator_problems(transfer, decision.thrust))


def keeps_apart(transfer: Transfer, decision: Decision) -> bool:
    return decision.clearance_m >= transfer.keep_out_m


def comfortable_m(transfer: Transfer) -> float:
    return transfer.keep_out_m + tuning.COMFORTABLE_MARGIN * transfer.margin_m


def clearance_soon_m(transfer: Transfer, thrust: Floats) -> float:
    times_s = np.minimum(transfer.switch_times_s, tuning.SOON_ORBITS * transfer.model.orbit_s)
    return steerable_approach(replace(transfer, switch_times_s=times_s), thrust)[0]


def best_of(transfer: Transfer, decisions: list[Decision]) -> Decision:
    """The first that keeps the keep-out. Failing that, near danger counts before distant danger."""
    flyable = [decision for decision in decisions if is_flyable(transfer, decision)]
    if not any(keeps_apart(transfer, decision) for decision in flyable):
        soon_m = [clearance_soon_m(transfer, decision.thrust) for decision in flyable]
        flyable = _widest(flyable, soon_m, comfortable_m(transfer))
    return _widest(flyable, [decision.clearance_m for decision in flyable], transfer.keep_out_m)[0]


def _widest(decisions: list[Decision], rooms_m: list[float], enough_m: float) -> list[Decision]:
    """Those with enough room; failing that, those that have about the most."""
    needed_m = enough_m if max(rooms_m) >= enough_m else max(rooms_m) - tuning.SAME_SEPARATION_M
    return [d for d, room_m in zip(decisions, rooms_m, strict=True) if room_m >= needed_m]


def replan(
    problems: Subproblems, last: Floats, mode: Mode, found: list[Decision]
) -> Generator[str, None, None]:
    """Append ever more modest plans to `found`, until one is comfortably safe.

    It is a list so that a deadline, which ends this at any point, loses nothing.
    """
    transfer = problems.transfer
    if mode is Mode.MANOEUVRE and problems.burns > tuning.FEW_BURNS:
        thrust, softened = yield from replan_to_target(problems, last, tuning.SOFT_WEIGHT)
        if thrust is not None:
            found.append(verified(transfer, mode, thrust, softened))
            if found[-1].clearance_m >= comfortable_m(transfer):
                return
            if keeps_apart(transfer, found[-1]):
                last = thrust
    for fallen_to, weight in (
        (mode, tuning.SOFT_WEIGHT),
        (Mode.SEPARATE, tuning.SEPARATION_WEIGHT),
    ):
        thrust = yield from replan_softly(problems, last, weight, front_loaded=mode is Mode.HOLD)
        if thrust is not None:
            found.append(verified(transfer, fallen_to, thrust, softened=True))
        if any(keeps_apart(transfer, decision) for decision in found):
            # Between two safe plans, the room matters more than the last metre of the target.
            found.sort(key=lambda decision: decision.clearance_m < comfortable_m(transfer))
            return


def choose(transfer: Transfer, last: Floats, found: list[Decision]) -> Decision:
    """New plans for the target come first, then the last plan, then those that give it up."""
    found = [decision for decision in found if is_flyable(transfer, decision)]
    options = [decision for decision in found if decision.mode is not Mode.SEPARATE]
    if not any(keeps_apart(transfer, decision) for decision in options):
        last_plan, *ways_out = _without_solver(transfer, last)
        giving_up = [decision for decision in found if decision.mode is Mode.SEPARATE]
        options = [*options, last_plan, *giving_up, *ways_out]
    return best_of(transfer, options)


def _without_solver(transfer: Transfer, last: Floats) -> list[Decision]:
    """The last plan, and if that is no longer safe, simple ways out until one is."""
    decisions = [verified(transfer, Mode.LAST_PLAN, last)]
    for thrust in _ways_out(transfer, last):
        if keeps_apart(transfer, decisions[-1]) and is_flyable(transfer, decisions[-1]):
            break
        decisions.append(verified(transfer, Mode.SEPARATE, thrust))
    return decisions


def _ways_out(transfer: Transfer, last: Floats) -> Iterator[Floats]:
    """Everyone coasts; or one of the closest pair stops, or pushes along an axis."""
    coasting = np.zeros_like(last)
    yield coasting
    _, pair = steerable_approach(transfer, last)
    # Enough to move by about a keep-out, if the thruster has that much.
    useful_m_s2 = (
        transfer.model.mean_motion_rad_s * transfer.keep_out_m / transfer.burn_durations_s[0]
    )
    pushes = [np.zeros(3), *np.eye(3)[[1, 0, 2]], *-np.eye(3)[[1, 0, 2]]]
    for others in (last, coasting):
        for deputy in pair:
            size = min(transfer.max_acceleration_m_s2[deputy] * (1 - 1e-9), useful_m_s2)
            for push in pushes:
                thrust = others.copy()
                thrust[deputy] = 0.0
                thrust[deputy, 0] = size * push
                yield transfer.within_limits(thrust)
