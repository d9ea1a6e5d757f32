"""Gives each deputy that may fire for part of a burn a timetable of its own.

A timetable only offers slots. The generated solvers choose which of them fire, for how long, and
in which direction.
"""

import bisect
import math
import operator
from collections.abc import Callable, Generator
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from guidance.arrays import Floats
from guidance.dynamics import LinearModel
from guidance.mission import Transfer, centred, free_spans, padded_timetables, slew_time_s
from guidance.planner import tuning
from guidance.planner.primer import ImpulseGrid, Primer
from guidance.planner.subproblems import Subproblems

Pose = Callable[[Transfer], Subproblems]


class Timetabled(NamedTuple):
    problems: Subproblems
    # For each deputy that has its own timetable.
    primers: dict[int, Primer]


def longest_firings_s(transfer: Transfer) -> Floats:
    """For each deputy, more than any one firing should need; infinite if it may not shorten one."""
    if not transfer.may_shorten.any():
        return np.full(len(transfer.names), math.inf)
    end_s = float(transfer.switch_times_s[-1])
    grid = ImpulseGrid(transfer.model, np.array([[0.0, end_s]]), end_s)
    needs_m_s = np.array([grid.rough_delta_v_m_s(row) for row in transfer.demand_m(end_s)])
    needs_m_s += transfer.model.mean_motion_rad_s * max(2 * transfer.keep_out_m, 1.0)
    firings_s = needs_m_s / np.maximum(transfer.min_acceleration_m_s2, 1e-300)
    longest_s = tuning.SLOT_OVER_FIRING * np.maximum(firings_s, 2 * transfer.min_firing_s)
    return np.where(transfer.is_pulsed, longest_s, math.inf)


def with_timetables(
    transfer: Transfer, pose: Pose, most_burns: int
) -> Generator[str, None, Timetabled]:
    """A throttled deputy fires within the schedule's burns. One that is on or off may fire at any
    time, and takes slots at its primer's peaks unless the schedule's burns are as cheap."""
    pulsed = np.flatnonzero(transfer.is_pulsed).tolist()
    if not pulsed:
        return Timetabled(pose(transfer), {})
    end_s, burns_s = float(transfer.switch_times_s[-1]), transfer.timetable_s[0]
    longest_s, demands_m = longest_firings_s(transfer), transfer.demand_m(end_s)

    @cache
    def grid_for(model: LinearModel, is_free: bool) -> ImpulseGrid:
        spans_s = free_spans(end_s, transfer.no_thrust_s) if is_free else burns_s
        return ImpulseGrid(model, spans_s, end_s)

    scheduled = [centred(burns_s, each_s) for each_s in longest_s]
    fitted, primers = list(scheduled), {}
    for deputy in pulsed:
        grid = grid_for(transfer.deputy_models[deputy], bool(transfer.is_on_off[deputy]))
        primers[deputy] = Primer(grid, demands_m[deputy], transfer.max_acceleration_m_s2[deputy])
        if transfer.is_on_off[deputy]:
            slots = _Slots(transfer, deputy, float(longest_s[deputy]), most_burns)
            fitted[deputy] = slots.fitted_to(primers[deputy], grid)
        yield "finding the best times to fire"

    def on(timetables_s: list[Floats]) -> Subproblems:
        slots_s = padded_timetables(timetables_s, end_s)
        # Where many slots are equally good, a solver would spread the delta-v over them all.
        lateness = slots_s[..., 0] / end_s * transfer.is_pulsed[:, None]
        return pose(replace(transfer, slots_s=slots_s, burn_prices=1 + tuning.TIE_BREAK * lateness))

    on_peaks, on_schedule, chosen = on(fitted), cache(partial(on, scheduled)), list(fitted)
    for deputy in np.flatnonzero(transfer.is_on_off).tolist() if len(burns_s) <= most_burns else ():
        fair_m_s = tuning.AS_CHEAP * on_peaks.lower_bound(deputy).cost_m_s
        yield "comparing timetables"
        if primers[deputy].bound_on_slots_m_s(scheduled[deputy], demands_m[deputy]) > fair_m_s:
            continue
        is_cheap = on_schedule().lower_bound(deputy).cost_m_s <= fair_m_s
        if math.isnan(fair_m_s) or (is_cheap and on_schedule().is_movable(deputy)):
            chosen[deputy] = scheduled[deputy]
    return Timetabled(on_peaks if all(map(operator.is_, chosen, fitted)) else on(chosen), primers)


def bound_on_any_firings_m_s(
    transfer: Transfer, thrust: Floats, deputy: int, primer: Primer
) -> float:
    """Nonlinear correction changes a little what the thrust must do. The bound holds for both."""
    times_s, fired = (part[deputy] for part in transfer.firings(thrust))
    end_s = float(transfer.switch_times_s[-1])
    corrected_m = transfer.deputy_models[deputy].burn_effects(times_s, end_s) @ fired.ravel()
    return min(map(primer.lower_bound_m_s, (transfer.demand_m(end_s)[deputy], corrected_m)))


class _Slots:
    """One deputy's timetable in the making, with time for a half turn between any two slots."""

    def __init__(self, transfer: Transfer, deputy: int, longest_s: float, most: int) -> None:
        self._most, self._pitch_s = most, tuning.SLOT_PITCH_ORBITS * transfer.model.orbit_s
        self._model, self._shortest_s = transfer.model, float(transfer.min_firing_s[deputy])
        self._width_s = max(min(longest_s, self._pitch_s), 2 * self._shortest_s)
        self._slew_s = slew_time_s(transfer.max_slew_rate_rad_s[deputy], transfer.slew_margin_s)
        self._slots_s: list[tuple[float, float]] = []

    def fitted_to(self, primer: Primer, grid: ImpulseGrid) -> Floats:
        """Slots at the peaks; then others, evenly, for detours and for a weak thruster."""
        for time_s, span in primer.peaks():
            if len(self._slots_s) < tuning.PEAK_SHARE_OF_SLOTS * self._most:
                self._place_at(time_s, *grid.spans_s[span])
        spare = self._most - len(self._slots_s)
        gaps_s = [gap_s for span_s in grid.spans_s for gap_s in self._gaps_s(*span_s)]
        free_s = sum(end_s - start_s for start_s, end_s in gaps_s)
        pitch_s = max(self._pitch_s + self._slew_s, free_s / max(spare, 1))
        others_s = np.reshape(
            [s for gap_s in gaps_s for s in self._spread(*gap_s, pitch_s)], (-1, 2)
        )
        merits = np.interp(others_s.mean(axis=1), grid.times_s, primer.sizes)
        kept_s = others_s[np.argsort(-merits, kind="stable")[:spare]]
        return np.reshape(sorted([*self._slots_s, *map(tuple, kept_s)]), (-1, 2))

    def _place_at(self, time_s: float, opens_s: float, closes_s: float) -> None:
        turn_s = tuning.SLOT_PITCH_ORBITS * math.tau / self._model.pace_rad_s(time_s)
        width_s = max(min(self._width_s, turn_s), 2 * self._shortest_s)
        start_s = max(min(time_s - width_s / 2, closes_s - width_s), opens_s)
        slot_s = start_s, min(start_s + width_s, closes_s)
        at = bisect.bisect(self._slots_s, slot_s)
        if slot_s[1] - slot_s[0] > self._shortest_s and all(
            slot_s[0] - end_s >= self._slew_s or other_s - slot_s[1] >= self._slew_s
            for other_s, end_s in self._slots_s[max(at - 1, 0) : at + 1]
        ):
            self._slots_s.insert(at, slot_s)

    def _gaps_s(self, opens_s: float, closes_s: float) -> list[tuple[float, float]]:
        """What the slots so far leave of a span. It keeps half a slew from the span's ends, as
        the next span may be close."""
        taken_s = np.reshape(self._slots_s, (-1, 2)) + np.array([-self._slew_s, self._slew_s])
        opens_s += self._slew_s / 2 * (opens_s > 0)
        return list(map(tuple, free_spans(closes_s - self._slew_s / 2, taken_s, opens_s)))

    def _spread(self, start_s: float, end_s: float, pitch_s: float) -> list[tuple[float, float]]:
        count = math.ceil((end_s - start_s + self._slew_s) / pitch_s)
        cell_s = (end_s - start_s + self._slew_s) / count
        width_s = min(self._width_s, cell_s - self._slew_s)
        if width_s < max(self._shortest_s, tuning.SLIVER_SHARE * self._width_s):
            return []
        first_s = start_s + (cell_s - self._slew_s - width_s) / 2
        return [(first_s + k * cell_s, first_s + k * cell_s + width_s) for k in range(count)]
