"""Keeps deputies at their targets, or brings them there late, on the least delta-v.

There is no end at which to meet a target. Instead, each element has a band about its target at
the end of each cycle. The bands are cuts, like the keep-out, so the same solvers serve.
"""

from collections.abc import Generator
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from guidance.arrays import Floats
from guidance.dynamics import LinearModel
from guidance.mission import Transfer
from guidance.planner import tuning
from guidance.planner.iterate import Iterate
from guidance.planner.subproblems import Cuts, Subproblems
from guidance.verification import verify_thrust

_ALONG_TRACK, _ECCENTRICITY, _ALL_BUT_AXIS = [1], [2, 3], [1, 2, 3, 4, 5]


class Station(NamedTuple):
    """The horizon's first `burns_left` burns end a manoeuvre, and the rest are a hold's."""

    deadband_m: float
    burns_left: int


def keep_station(
    problems: Subproblems, last: Floats, station: Station, miss_weight: float, *, afresh: bool
) -> Generator[str, None, Floats | None]:
    """Thrust for the horizon, or None if a solve fails.

    A deputy keeps its last plan, which is often to rest, unless that would soon leave the deadband.
    Such a plan drifts, and cuts along it would hold the deputy beyond whoever it drifts past. So,
    `afresh`, the first round leaves out the keep-out, except in what is left of the manoeuvre.
    """
    transfer = problems.transfer
    errors_m = verify_thrust(transfer, last, last_stop_s=0.0).roe_m - transfer.target_roe_m[:, None]
    iterate = Iterate(problems, last, free_end=True)
    iterate.fly()
    yield "flying the last plan"
    is_soon = transfer.switch_times_s <= tuning.DEADBAND_WATCH_ORBITS * transfer.model.orbit_s
    strays = np.abs(errors_m[:, is_soon]).max(axis=(1, 2)) > station.deadband_m
    strays |= station.burns_left > 0
    bands_for = cache(partial(_Bands, transfer, station, miss_weight))
    most_cuts = problems.solver_for(min(problems.burns, problems.most_burns), 10**6).cuts
    keep_out_cuts = max(round(tuning.KEEP_OUT_SHARE_OF_CUTS * most_cuts), 1)
    penalty = tuning.SOFT_PENALTY
    for round_number in range(tuning.SOFT_ROUNDS):
        solved = is_opening = afresh and round_number == 0
        for deputy in iterate.deputies:
            if not strays[deputy] and (is_opening or iterate.is_deputy_clear(deputy)):
                continue
            near = iterate.close_approaches(deputy, tuning.SOFT_WATCH).encounters
            if is_opening:
                near = near[near["time_s"] < transfer.switch_times_s[2 * station.burns_left]]
            apart = iterate.cuts(deputy, near[:keep_out_cuts], penalty)
            bands, effects = bands_for(transfer.deputy_models[deputy]), problems.effects(deputy)
            cuts = apart.joined(bands.cuts(effects, errors_m[deputy], last[deputy]))
            answer = problems.solve_within(deputy, cuts, tuning.HOLD_TIMING)
            yield "solving to keep station"
            if answer.thrust is None:
                return None
            iterate.set_thrust(deputy, answer.thrust)
            strays[deputy], solved = False, True
        if not solved:
            break
        penalty *= tuning.SOFT_PENALTY_GROWTH
    return iterate.thrust()


class _Bands:
    """Each band bounds one mix of the elements' errors at one switch time. The vital come first."""

    def __init__(
        self, transfer: Transfer, station: Station, miss_weight: float, model: LinearModel
    ) -> None:
        deadband_m, burns_left = station
        times_s, unit = transfer.switch_times_s, np.eye(6)
        end, half_width_m = len(times_s) - 1, tuning.BAND_SHARE * deadband_m
        spread = np.linspace(burns_left + 1, end // 2, tuning.BANDS_ON_THE_WAY, endpoint=False)
        on_the_way = sorted(set((2 * spread.astype(int)).tolist()))
        # What matters of δa is the drift that it causes.
        after_an_orbit = model.transition(model.orbit_s)[_ALONG_TRACK]
        groups = [
            (end, after_an_orbit, half_width_m, tuning.BAND_WEIGHT * miss_weight),
            (end, unit[_ALL_BUT_AXIS], half_width_m, miss_weight),
        ]
        if burns_left:
            groups.insert(0, (2 * burns_left, unit, 0.0, miss_weight))
        for order, switch in enumerate(on_the_way):
            # Drag made up in lumps would swing the eccentricity vector out and back.
            is_early = not burns_left and order < tuning.ECCENTRICITY_BANDS
            elements = _ALONG_TRACK + _ECCENTRICITY * is_early
            groups.append((switch, unit[elements], half_width_m, tuning.BAND_WEIGHT * miss_weight))

        switches, mixes, widths_m, weights = zip(*groups, strict=True)
        counts = list(map(len, mixes))
        self._switches, self._mixes = np.repeat(switches, counts), np.vstack(mixes)
        self._half_widths_m, self._weights = np.repeat(widths_m, counts), np.repeat(weights, counts)
        # From the horizon's end back to each band's own time, before which only some burns fire.
        back = {at: model.transition(times_s[at], times_s[-1]) for at in set(switches)}
        self._from_end = np.einsum("be,bef->bf", self._mixes, [back[at] for at in self._switches])
        self._has_fired = np.arange(3 * transfer.burns) // 3 < self._switches[:, None] // 2

    def cuts(self, effects: Floats, errors_m: Floats, thrust: Floats) -> Cuts:
        """`errors_m` are those at each switch time, when `thrust` is flown."""
        rows = self._from_end @ effects * self._has_fired
        at_rest_m = (self._mixes * errors_m[self._switches]).sum(axis=1)
        at_rest_m -= rows @ thrust.ravel()
        # Each band's two sides stay together, in case a solver has no room for the last ones.
        sides = np.tile([1.0, -1.0], len(rows))
        return Cuts(
            sides[:, None] * rows.repeat(2, axis=0),
            -self._half_widths_m.repeat(2) - sides * at_rest_m.repeat(2),
            self._weights.repeat(2),
        )
