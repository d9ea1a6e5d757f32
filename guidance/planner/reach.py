"""How much more time or thrust an unreachable target needs, in the linear model.

It uses no generated solver, as the answer may lie far past the largest one.
"""

import math
from bisect import bisect_left
from dataclasses import replace

import numpy as np

from guidance import _native
from guidance.arrays import Floats
from guidance.limits import FINAL_ERROR_LIMIT_M, MAX_DURATION_ORBITS
from guidance.mission import Transfer, is_allowed
from guidance.planner import tuning


def least_peak_acceleration(effects: Floats, demand_m: Floats) -> float:
    """The smallest thrust limit that meets the demand; infinite if none does.

    By duality it is the largest `λ·demand / Σ |effect_kᵀ λ|`, found by reweighted least squares.
    """
    terminal = _native.TerminalRows(effects)
    white, demand = terminal.rows, terminal.whitening @ demand_m
    burns = effects.shape[1] // 3
    if terminal.immovable_m(demand_m) > FINAL_ERROR_LIMIT_M:
        return math.inf
    if not demand.any():
        return 0.0
    primer = np.ones(burns)
    for _ in range(tuning.REWEIGHTINGS):
        weights = np.repeat(1 / np.maximum(primer / primer.max(), 1e-6), 3)
        dual = np.linalg.lstsq((white * weights) @ white.T, demand, rcond=None)[0]
        primer = np.linalg.norm((dual @ white).reshape(burns, 3), axis=1)
    return float(dual @ demand / primer.sum())


def thrust_ratio(transfer: Transfer, deputy: int, switch_times_s: Floats) -> float:
    """The thrust that the deputy needs on this schedule, over what it has."""
    allowed = is_allowed(switch_times_s, transfer.no_thrust_s).repeat(3)
    own = replace(transfer.only(deputy), switch_times_s=switch_times_s, slots_s=None)
    end_s = switch_times_s[-1]
    needed = least_peak_acceleration(
        own.deputy_models[0].burn_effects(own.timetable_s[0], end_s) * allowed,
        own.demand_m(end_s)[0],
    )
    return needed / float(transfer.max_acceleration_m_s2[deputy])


def shortest_schedule(transfer: Transfer, deputy: int, usable_thrust: float) -> Floats | None:
    """The schedule's own pattern, repeated until the target is in reach of that share of thrust."""
    arcs_s = np.diff(transfer.switch_times_s)
    burns = len(arcs_s) // 2
    longest_s = MAX_DURATION_ORBITS * transfer.model.orbit_s
    most = min(int(burns * longest_s / transfer.switch_times_s[-1]), tuning.MAX_BURNS_TRIED)

    def repeated(count: int) -> Floats:
        return np.concatenate([[0.0], np.resize(arcs_s, 2 * count).cumsum()])

    def suffices(count: int) -> bool:
        return thrust_ratio(transfer, deputy, repeated(count)) <= usable_thrust

    # Doubling first: drift can make a very long schedule worse than a shorter one.
    low = burns
    while low < most:
        high = min(2 * low, most)
        if suffices(high):
            return repeated(low + 1 + bisect_left(range(low + 1, high), True, key=suffices))
        low = high
    return None
