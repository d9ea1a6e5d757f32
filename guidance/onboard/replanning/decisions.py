"""Chooses what to fly from the next burn on. Everything chosen here has been verified."""

from typing import NamedTuple

from guidance.arrays import Floats
from guidance.mission import Transfer
from guidance.onboard import tuning
from guidance.onboard.messages import Mode
from guidance.onboard.replanning.outlook import Outlook
from guidance.verification import Verification, actuator_problems, steerable_approach, verify_thrust


class Decision(NamedTuple):
    """`thrust` covers the horizon, as the accelerations that should really be delivered.

    `clearance_m` is the least separation of the pairs that can be steered. A dead deputy that is
    bound to pass the chief makes every option look alike, and must not hide the others' danger.
    `clearance_soon_m` is the same for the time in which a later replan could no longer help.
    """

    mode: Mode
    thrust: Floats
    verification: Verification
    clearance_m: float
    clearance_soon_m: float
    is_flyable: bool = True
    # Made by this replan, rather than left from an earlier one or tried without a solver.
    is_new: bool = True


def verified(outlook: Outlook, mode: Mode, thrust: Floats, *, is_new: bool = True) -> Decision:
    transfer = outlook.transfer
    checked = verify_thrust(transfer, thrust, outlook.last_stop_s)
    clearance_m = soon_m = checked.min_separation_m
    if not all(transfer.can_thrust):
        clearance_m = soon_m = steerable_approach(transfer, thrust)[0]
    if clearance_m < outlook.comfortable_m:
        soon_m, _ = approach_soon(transfer, thrust)
    is_flyable = not any(actuator_problems(transfer, thrust))
    return Decision(mode, thrust, checked, clearance_m, soon_m, is_flyable, is_new)


def approach_soon(transfer: Transfer, thrust: Floats) -> tuple[float, tuple[int, ...]]:
    """The closest approach that thrust can change in the near future, and whose thrust."""
    two_cycles_s = transfer.switch_times_s[:5].max()
    soon_s = max(tuning.SOON_ORBITS * transfer.model.orbit_s, two_cycles_s)
    return steerable_approach(*transfer.until(soon_s, thrust))


def is_comfortable(outlook: Outlook, decision: Decision) -> bool:
    return (
        decision.is_flyable
        and not decision.verification.passive_shortfall_m
        and decision.clearance_m >= outlook.transfer.keep_out_m
        and decision.clearance_soon_m >= outlook.comfortable_m
    )


def will_do(outlook: Outlook, decision: Decision) -> bool:
    """Whether it keeps the keep-out until a later replan can do better."""
    keep_out_m = outlook.transfer.keep_out_m
    enough_m = keep_out_m + tuning.BARE_COMFORT * (outlook.comfortable_m - keep_out_m)
    return decision.is_flyable and decision.clearance_soon_m >= enough_m


def is_enough(outlook: Outlook, decision: Decision) -> bool:
    """Whether there is no call to try anything humbler."""
    return will_do(outlook, decision) and not decision.verification.passive_shortfall_m


def choose(outlook: Outlook, decisions: list[Decision]) -> Decision | None:
    """Near danger counts first, then passive safety, then the target, then distant danger.

    Among equals, the first wins. None if there is nothing that the thrusters can fly.
    """
    options = [decision for decision in decisions if decision.is_flyable]
    if not options:
        return None
    if able := [decision for decision in options if will_do(outlook, decision)]:
        least_m = min(decision.verification.passive_shortfall_m for decision in able)
        enough_m = least_m and least_m + tuning.SAME_SEPARATION_M
        options = [d for d in able if d.verification.passive_shortfall_m <= enough_m]
        options = [d for d in options if d.mode is not Mode.SEPARATE] or options
    keep_out_m, widest_m = outlook.transfer.keep_out_m, max(d.clearance_soon_m for d in options)
    needed_m = min(outlook.comfortable_m, widest_m - tuning.SAME_SEPARATION_M)
    if widest_m >= keep_out_m:
        needed_m = max(needed_m, keep_out_m)
    options = [decision for decision in options if decision.clearance_soon_m >= needed_m]
    return next((d for d in options if d.clearance_m >= keep_out_m), options[0])
