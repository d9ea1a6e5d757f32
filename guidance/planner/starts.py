"""Other plans for one deputy to start from, each of which meets the others in another way."""

import itertools
from collections.abc import Iterator

import numpy as np

from guidance.arrays import Floats
from guidance.planner import tuning
from guidance.planner.subproblems import Answer, Cuts, Subproblems

_TIMINGS = (tuning.LATE, tuning.EARLY, tuning.MIDWAY, tuning.AT_LAST, tuning.AT_ONCE)


def other_starts(problems: Subproblems, deputy: int, plain: Floats) -> Iterator[Answer]:
    """Timings and corridors in turn, the likeliest first. Each takes a solve, which may fail."""
    corridors = _corridors(problems, deputy, plain)
    timings = [(None, timing) for timing in _TIMINGS]
    # Later corridors are further from the plain plan anyway, so they try the timings too.
    timed = list(zip(corridors, itertools.cycle((None, None, None, *_TIMINGS[:3]))))
    if problems.transfer.passive is None:
        order = [*timings, *timed]
    else:
        order = [*timed[:3], *timings[:2], *timed[3:], *timings[2:]]
    for cuts, timing in order:
        solver = problems.solver_for(problems.burns, 0 if cuts is None else len(cuts.rows))
        kept = cuts and cuts.first(solver.cuts)
        yield problems.solve(solver, deputy, problems.linear_demand_m[deputy], kept, timing=timing)


def _corridors(problems: Subproblems, deputy: int, plain: Floats) -> list[Cuts]:
    """Those that the plain plan is nearest to come first."""
    transfer, model = problems.transfer, problems.transfer.deputy_models[deputy]
    end_s = float(transfer.switch_times_s[-1])
    width_m = transfer.keep_out_m if transfer.passive is None else transfer.passive.distance_m
    effects, adrift_m = [], []
    for time_s in np.multiply(tuning.CORRIDOR_TIMES, end_s):
        has_fired = (transfer.timetable_s[deputy, :, 1] <= time_s).repeat(3)
        effects.append(model.transition(time_s, end_s) @ problems.effects(deputy) * has_fired)
        adrift_m.append(transfer.target_roe_m[deputy] - transfer.demand_m(time_s)[deputy])
    found = []
    for angle_rad, sign in itertools.product(
        np.linspace(0, 2 * np.pi, tuning.CORRIDOR_ANGLES, endpoint=False), (1, -1)
    ):
        c, s = np.cos(angle_rad), np.sin(angle_rad)
        # δa moves the ellipse off centre, so the e vector must be that much longer.
        mixes = np.array(
            [[1, 0, c, s, 0, 0], [-1, 0, c, s, 0, 0], [0, 0, 0, 0, sign * c, sign * s]]
        )
        rows = (mixes @ effects).reshape(-1, plain.size)
        bounds_m = width_m - (adrift_m @ mixes.T).ravel()
        found.append(Cuts(rows, bounds_m, np.full(len(rows), tuning.CORRIDOR_PENALTY)))
    return sorted(
        found, key=lambda cuts: (cuts.bounds_m - cuts.rows @ plain.ravel()).clip(min=0).sum()
    )
