"""Where thrust does the most good, and the least delta-v that any firings could use.

With multipliers λ for the six final elements, the primer vector is p(t) = G(t)ᵀ λ, where G(t) is
the effect of an impulse at t. The cheapest plan fires along p wherever |p| reaches 1. For any λ,

    delta-v ≥ λ · demand - max acceleration ∫ max(|p| - 1, 0) dt,

so the bound holds however well λ has converged.
"""

import math
from functools import cached_property

import numpy as np

from guidance import _native
from guidance.arrays import Floats
from guidance.dynamics import LinearModel
from guidance.planner import tuning


class ImpulseGrid:
    """The effect of an impulse at closely spaced times, within the spans when thrust is allowed."""

    def __init__(self, model: LinearModel, spans_s: Floats, end_s: float) -> None:
        self.model, self.end_s = model, end_s
        pieces_s = [
            model.paced_times_s(opens_s, closes_s, tuning.PRIMER_NODES_PER_ORBIT)
            for opens_s, closes_s in spans_s.tolist()
        ]
        self.spans_s, self.times_s = spans_s, np.concatenate(pieces_s)
        self.span_of = np.repeat(np.arange(len(spans_s)), list(map(len, pieces_s)))
        gaps_s = np.diff(self.times_s) * (np.diff(self.span_of) == 0)
        self._steps_s = np.maximum(np.append(gaps_s, 0.0), np.append(0.0, gaps_s))
        # The trapezium rule's.
        self.weights_s = (np.append(gaps_s, 0.0) + np.append(0.0, gaps_s)) / 2
        self.effects = model.impulse_effects(self.times_s, end_s)
        terminal = _native.TerminalRows(self.effects)
        self.rows, self.whitening = terminal.rows, terminal.whitening

    @cached_property
    def second_differences(self) -> Floats:
        before, after = (
            self.model.impulse_effects(self.times_s + side * self._steps_s, self.end_s)
            for side in (-1, 1)
        )
        return before - 2 * self.effects + after

    def rough_delta_v_m_s(self, demand_m: Floats) -> float:
        """That of the least-squares plan, which is somewhat above the least."""
        impulses = self.whitening @ demand_m @ self.rows / len(self.times_s)
        return float(_sizes(impulses).sum())


class Primer:
    def __init__(self, grid: ImpulseGrid, demand_m: Floats, max_acceleration_m_s2: float) -> None:
        self._grid, self._acceleration_m_s2 = grid, max_acceleration_m_s2
        whitening = grid.whitening
        # No node needs more than the whole delta-v, and far more would swamp the rounding.
        useful_m_s = np.minimum(
            max_acceleration_m_s2 * grid.weights_s, grid.rough_delta_v_m_s(demand_m)
        )
        by_node = grid.rows.reshape(6, -1, 3).transpose(1, 0, 2)
        best = _native.best_multipliers(by_node, useful_m_s, whitening @ demand_m)
        self._multipliers = best @ whitening
        self.sizes = _sizes(self._multipliers @ grid.effects)

    def lower_bound_m_s(self, demand_m: Floats) -> float:
        """For any firings at all that meet this demand in the linear model."""
        # Between two nodes, p strays from its chord by an eighth of its second difference.
        stray = (
            tuning.PRIMER_CAUTION * _sizes(self._multipliers @ self._grid.second_differences) / 8
        )
        most_m_s = self._acceleration_m_s2 * self._grid.weights_s
        return _best_scaled(self.sizes + stray.max(), most_m_s, float(self._multipliers @ demand_m))

    def bound_on_slots_m_s(self, slots_s: Floats, demand_m: Floats) -> float:
        """For thrust that is steady over each of these slots."""
        durations_s = slots_s[:, 1] - slots_s[:, 0]
        effects = self._grid.model.burn_effects(slots_s, self._grid.end_s)
        sizes = _sizes(self._multipliers @ effects) / durations_s
        most_m_s = self._acceleration_m_s2 * durations_s
        return _best_scaled(sizes, most_m_s, float(self._multipliers @ demand_m))

    def peaks(self) -> list[tuple[float, int]]:
        """The time of each local maximum of |p|, and the span that it is in; the highest first."""
        times_s, span_of, sizes = self._grid.times_s, self._grid.span_of, self.sizes
        is_joined = np.diff(span_of) == 0
        before = np.append(-np.inf, np.where(is_joined, sizes[:-1], -np.inf))
        after = np.append(np.where(is_joined, sizes[1:], -np.inf), -np.inf)
        found = []
        for node in np.flatnonzero((sizes > before) & (sizes >= after)).tolist():
            time_s = float(times_s[node])
            if math.isfinite(before[node] + after[node]):  # the top of the parabola through three
                early_s, late_s = time_s - times_s[node - 1], times_s[node + 1] - time_s
                rise, fall = (
                    (sizes[node] - before[node]) / early_s,
                    (sizes[node] - after[node]) / late_s,
                )
                time_s += ((early_s + late_s) * rise / (rise + fall) - early_s) / 2
            found.append((-sizes[node], time_s, int(span_of[node])))
        return [peak[1:] for peak in sorted(found)]


def _sizes(vectors: Floats) -> Floats:
    triples = vectors.reshape(-1, 3)
    return np.sqrt(np.einsum("ij,ij->i", triples, triples))


def _best_scaled(sizes: Floats, most_m_s: Floats, worth: float) -> float:
    """The bound is concave in the multipliers' scale, and at its best where one size reaches 1."""
    if not worth > 0:
        return 0.0
    order = np.argsort(-sizes)
    saturated = np.searchsorted((most_m_s * sizes)[order].cumsum(), worth)
    scale = 1 / max(sizes[order[min(int(saturated), len(order) - 1)]], 1e-9)
    return float(scale * worth - most_m_s @ (scale * sizes - 1).clip(min=0.0))
