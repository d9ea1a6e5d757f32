"""Thrust that plans leave unused, so that later plans can mend errors with it.

Each deputy has a level from 0 to 1: how much of the full reserve it can afford.
"""

from collections.abc import Generator
from dataclasses import replace
from functools import cache

import numpy as np

from guidance.arrays import Floats
from guidance.mission import Transfer
from guidance.onboard import tuning
from guidance.onboard.settings import TaskSettings
from guidance.planner import Effort, Subproblems
from guidance.solvers import SolverSet, SolveStatus


def thrust_shares(settings: TaskSettings, levels: Floats, burns: int) -> Floats:
    """By deputy and burn, the share that a plan may count on. The next burn may use it all."""
    held_back = np.full(
        burns, min(tuning.RESERVE_SIGMAS * settings.thrust_error, tuning.MAX_RESERVE)
    )
    tail = min(len(tuning.LAST_BURNS_HELD_BACK), burns)
    held_back[-tail:] = tuning.LAST_BURNS_HELD_BACK[-tail:]
    held_back[0] = 0.0
    return 1 - np.outer(levels, held_back)


def released_levels(
    transfer: Transfer,
    settings: TaskSettings,
    solvers: SolverSet,
    effort: Effort,
    levels: Floats,
    last: Floats,
) -> Generator[str, None, Floats]:
    """A deputy that has fallen behind its last plan gets back as much reserve as it needs."""
    if not levels.any():
        return levels
    problems = Subproblems(transfer, solvers, 0, effort)
    miss_m = problems.linear_demand_m - problems.effect_m(last)
    changes_m = problems.change_m(miss_m)
    # A deputy whose reserve does not bind, even with the whole change in one burn, needs no solve.
    changes_m_s2 = transfer.model.mean_motion_rad_s * changes_m[:, None] / transfer.slot_durations_s
    limits_m_s2 = transfer.burn_limits_m_s2 * thrust_shares(settings, levels, transfer.burns)
    may_bind = (np.linalg.norm(last, axis=-1) + changes_m_s2 > limits_m_s2) & transfer.is_allowed
    is_behind = (changes_m > tuning.BEHIND_M) & may_bind.any(axis=1)
    lowered = yield from affordable_levels(transfer, settings, solvers, effort, levels * is_behind)
    return np.where(is_behind, lowered, levels)


def affordable_levels(
    transfer: Transfer, settings: TaskSettings, solvers: SolverSet, effort: Effort, highest: Floats
) -> Generator[str, None, Floats]:
    """For each deputy, the highest level that leaves its target in reach at a fair cost."""
    burns, levels = transfer.burns, highest.copy()
    if not levels.any():
        return levels

    @cache
    def problems_at(level: float) -> Subproblems:
        shares = thrust_shares(settings, np.full(len(levels), level), burns)
        return Subproblems(replace(transfer, thrust_shares=shares), solvers, 0, effort)

    # Near the end little delta-v is left, and a few per cent of that would be no allowance at all.
    slack_m_s = (
        tuning.FAIR_RESERVE_COST
        * transfer.max_acceleration_m_s2
        * tuning.RESERVE_SLACK_ORBITS
        * transfer.model.orbit_s
    )
    for deputy in np.flatnonzero(levels * transfer.can_thrust).tolist():
        plain = problems_at(0.0).lower_bound(deputy)
        yield "pricing the thrust reserve"
        if plain.status > SolveStatus.INFEASIBLE:
            continue
        while levels[deputy] > 0:
            cost_m_s = problems_at(levels[deputy]).lower_bound(deputy).cost_m_s
            yield "pricing the thrust reserve"
            if cost_m_s <= max(
                (1 + tuning.FAIR_RESERVE_COST) * plain.cost_m_s, plain.cost_m_s + slack_m_s[deputy]
            ):
                break
            levels[deputy] -= tuning.RESERVE_STEP
    return levels


def within_prudence(
    transfer: Transfer, prudent: Floats, solvers: SolverSet, effort: Effort, last: Floats | None
) -> Generator[str, None, Transfer]:
    """With the `prudent` shares of thrust too, raised for a deputy that cannot afford them."""
    given = np.ones_like(prudent) if transfer.thrust_shares is None else transfer.thrust_shares

    def limited(shares: Floats) -> Transfer:
        return replace(transfer, thrust_shares=np.minimum(given, shares))

    if (prudent >= given).all():
        return transfer
    shares, plain = prudent.copy(), Subproblems(transfer, solvers, 0, effort)
    is_over = prudent < given
    if last is not None:
        # Mending the last burn's error must not wait until the coast is over.
        mends_m_s = plain.change_m(plain.linear_demand_m - plain.effect_m(last))
        mends_m_s *= tuning.ROOM_TO_MEND * transfer.model.mean_motion_rad_s
        whole_m_s = transfer.max_acceleration_m_s2 * transfer.slot_durations_s[:, 0]
        shares[:, 0] += mends_m_s / np.maximum(whole_m_s, 1e-300)
        is_over &= np.linalg.norm(last, axis=-1) > 1.1 * limited(shares).burn_limits_m_s2
    for deputy in np.flatnonzero(is_over.any(axis=1)).tolist():
        fair_m_s = tuning.FAIR_PRUDENCE_COST * plain.lower_bound(deputy).cost_m_s
        while (shares[deputy] < given[deputy]).any():
            yield "pricing smaller burns where errors would go unmended"
            problems = Subproblems(limited(shares), solvers, 0, effort)
            if problems.lower_bound(deputy).cost_m_s <= fair_m_s:
                break
            shares[deputy] *= tuning.IMPRUDENCE_STEP
    return limited(shares)
