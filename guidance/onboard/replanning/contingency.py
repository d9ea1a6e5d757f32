"""Plans for both truths while a thruster is in doubt: it will fire again, or it is dead.

The verdict takes a second burn, and by then it can be too late to get out of the way.
"""

from collections.abc import Callable, Generator
from dataclasses import replace

import numpy as np

from guidance.arrays import Floats
from guidance.mission import Transfer
from guidance.onboard.messages import Mode
from guidance.onboard.replanning import decisions
from guidance.onboard.replanning.decisions import Decision
from guidance.planner import Subproblems


def plan_contingency(
    transfer: Transfer,
    pose: Callable[[Transfer], Subproblems],
    suspects: list[int],
    mode: Mode,
    found: list[Decision],
) -> Generator[str, None, None]:
    """Replace `found` by a plan that keeps the keep-out and does better if the suspects are dead.

    The others go round the suspects' drift; then the suspects plan around the others.
    """
    hopeful = next((d.thrust for d in found if decisions.keeps_apart(transfer, d)), None)
    if hopeful is None or not suspects:
        return
    if_dead = _without_thrust(transfer, suspects)
    adrift = if_dead.within_limits(hopeful)
    at_stake_m = decisions.clearance_soon_m(if_dead, adrift)
    if at_stake_m >= decisions.comfortable_m(transfer):
        return
    wary = yield from _best_replan(pose(if_dead), adrift, mode)
    if wary is None or not decisions.clearance_soon_m(if_dead, wary.thrust) > at_stake_m:
        return
    thrust = wary.thrust.copy()
    thrust[suspects] = hopeful[suspects]
    both = yield from _best_replan(pose(replace(transfer, replanned=suspects)), thrust, mode)
    if both is not None and decisions.keeps_apart(transfer, both):
        worse_mode = Mode.SEPARATE if Mode.SEPARATE in (wary.mode, both.mode) else mode
        found[:] = [both._replace(mode=worse_mode, softened=wary.softened or both.softened)]


def _without_thrust(transfer: Transfer, deputies: list[int]) -> Transfer:
    is_alive = ~np.isin(np.arange(len(transfer.names)), deputies)
    return replace(
        transfer,
        max_acceleration_m_s2=transfer.max_acceleration_m_s2 * is_alive,
        min_acceleration_m_s2=transfer.min_acceleration_m_s2 * is_alive,
    )


def _best_replan(
    problems: Subproblems, last: Floats, mode: Mode
) -> Generator[str, None, Decision | None]:
    found: list[Decision] = []
    yield from decisions.replan(problems, last, mode, found)
    flyable = [decision for decision in found if decisions.is_flyable(problems.transfer, decision)]
    return decisions.best_of(problems.transfer, flyable) if flyable else None
