"""Plans for both truths while a thruster is in doubt: it will fire again, or it is dead.

The verdict takes a second burn, and by then it can be too late to get out of the way.
"""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from guidance.arrays import Floats
from guidance.onboard.messages import Mode
from guidance.onboard.replanning.attempts import Attempts, Pose
from guidance.onboard.replanning.decisions import Decision, approach_soon, choose, will_do
from guidance.onboard.replanning.outlook import Outlook


def plan_contingency(
    outlook: Outlook, pose: Pose, suspects: list[int], hopeful: Floats
) -> Generator[str, None, Decision | None]:
    """A plan that keeps the keep-out and does better if the suspects are dead, if one is needed.

    The others go round the suspects' drift; then the suspects plan around the others.
    """
    transfer = outlook.transfer
    is_alive = ~np.isin(np.arange(len(transfer.names)), suspects)
    if_dead = transfer.with_thrusters(transfer, is_alive)
    adrift = if_dead.within_limits(hopeful)
    at_stake_m, _ = approach_soon(if_dead, adrift)
    yield "flying without the thrusters in doubt"
    if at_stake_m >= outlook.comfortable_m:
        return None
    wary = yield from _best_replan(replace(outlook, transfer=if_dead), pose, adrift)
    if wary is None or not wary.clearance_soon_m > at_stake_m:
        return None
    thrust = wary.thrust.copy()
    thrust[suspects] = hopeful[suspects]
    around_the_others = replace(outlook, transfer=replace(transfer, replanned=suspects))
    both = yield from _best_replan(around_the_others, pose, thrust)
    if both is None or not will_do(outlook, both):
        return None
    return both._replace(mode=Mode.SEPARATE) if wary.mode is Mode.SEPARATE else both


def _best_replan(
    outlook: Outlook, pose: Pose, last: Floats
) -> Generator[str, None, Decision | None]:
    attempts = Attempts(outlook, pose, last)
    yield from attempts.steps()
    return choose(outlook, attempts.found)
