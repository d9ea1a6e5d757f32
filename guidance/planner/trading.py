"""Delta-v against duration."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from guidance import field_checks as check
from guidance.errors import ScenarioError
from guidance.limits import MAX_BURNS, MAX_DURATION_ORBITS
from guidance.mission import Scenario, Status, open_switch_times, orbit_s_of
from guidance.planner import tuning
from guidance.planner.planning import plan
from guidance.solvers import BACKENDS, SolverSet


@dataclass(frozen=True, kw_only=True)
class TradePoint:
    """`delta_v_m_s` is None unless the plan is safe. `status` is "refused" for a bad scenario."""

    duration_orbits: float
    burns: int
    status: str
    delta_v_m_s: float | None = None
    lower_bound_m_s: float | None = None
    problem: str = ""
    passive_keep_out_m: float | None = None


@dataclass(frozen=True, kw_only=True)
class Trade:
    """Delta-v against duration and passive distance.

    `shortest` is the shortest safe plan found, to 1%; None if there is none.
    `passive_points` are at the scenario's own duration, one for each passive distance.
    """

    points: tuple[TradePoint, ...]
    shortest: TradePoint | None
    passive_points: tuple[TradePoint, ...] = ()


def lasting(scenario: Scenario, duration_orbits: float) -> Scenario:
    """The scenario with as many of its burn-coast cycles as best fill another duration."""
    given, times_s = scenario.schedule, open_switch_times(scenario)
    duration_s = duration_orbits * orbit_s_of(scenario)
    burns = min(max(round(len(times_s) // 2 * duration_s / times_s[-1]), 1), MAX_BURNS)
    if given.switch_times_s is None:
        schedule = replace(given, duration_orbits=duration_orbits, burns=burns, burn_orbits=None)
        return replace(scenario, schedule=schedule)
    # An uneven pattern repeats, and is cut off at the end. Its last coast may not allow a slew.
    arcs_s = np.diff(times_s)
    last_coast_s = min(arcs_s[-1], duration_s / 2)
    arcs_s[-1] = max(arcs_s[-1], np.min(arcs_s[1:-1:2], initial=duration_s))
    edges_s = np.append(0.0, np.resize(arcs_s, 2 * MAX_BURNS - 1).cumsum())
    edges_s = edges_s[edges_s < duration_s - last_coast_s].tolist()
    edges_s += [duration_s - last_coast_s] * (len(edges_s) % 2)
    return replace(scenario, schedule=replace(given, switch_times_s=[*edges_s, duration_s]))


def trade(
    scenario: Scenario,
    durations_orbits: Sequence[float] | None = None,
    *,
    formulation: str = "socp",
    solvers_for: Callable[[Scenario], SolverSet] | None = None,
    progress: Callable[[str], None] | None = None,
    passive_distances_m: Sequence[float] | None = None,
    backend: str | None = None,
) -> Trade:
    """Plan at each duration; by default, from the shortest that works to twice as long or more.

    Also plan with each of `passive_distances_m`. A scenario that has a passive keep-out gets a
    spread from 0 to twice that by default.

    Past 128 burns, pass `solvers_for=codegen.solvers_for` or `backend="structured"`.
    """
    for duration in durations_orbits or ():
        check.positive("durations_orbits", duration)
    if not passive_distances_m and scenario.passive_keep_out_m:
        passive_distances_m = [k * scenario.passive_keep_out_m for k in tuning.TRADE_PASSIVE_SHARES]
    distances_m = {check.non_negative("passive_distances_m", d) for d in passive_distances_m or ()}

    def attempt(orbits: float, passive_m: float | None = scenario.passive_keep_out_m) -> TradePoint:
        point = partial(TradePoint, duration_orbits=orbits, passive_keep_out_m=passive_m)
        if progress is not None:
            progress(f"{orbits:.4g} orbits" + (f", {passive_m:g} m passive" if passive_m else ""))
        try:
            stretched = lasting(replace(scenario, passive_keep_out_m=passive_m), orbits)
            solvers = solvers_for and solvers_for(stretched)
            found = plan(stretched, formulation=formulation, solvers=solvers, backend=backend)
        except ScenarioError as error:
            return point(burns=0, status="refused", problem=str(error))
        return point(
            burns=len(open_switch_times(stretched)) // 2,
            status=found.status.value,
            delta_v_m_s=found.delta_v_m_s if found.status is Status.SAFE else None,
            lower_bound_m_s=found.lower_bound_m_s,
            problem="; ".join(found.problems[:1]),
        )

    check.one_of("formulation", formulation, ("socp", "lp"))
    check.one_of("backend", "generated" if backend is None else backend, BACKENDS)
    given_orbits = _rounded(open_switch_times(scenario)[-1] / orbit_s_of(scenario))
    shortest = _shortest(attempt, given_orbits)
    if not durations_orbits:
        low = shortest.duration_orbits if shortest else given_orbits
        spread = np.geomspace(
            low, min(2 * max(low, given_orbits), MAX_DURATION_ORBITS), tuning.TRADE_POINTS
        )
        durations_orbits = [given_orbits, *map(_rounded, spread)]
    points = tuple(map(attempt, sorted(set(durations_orbits))))
    safe = [point for point in (*points, shortest) if point and point.delta_v_m_s is not None]
    return Trade(
        points=points,
        shortest=min(safe, key=lambda p: p.duration_orbits, default=None),
        passive_points=tuple(attempt(given_orbits, each_m) for each_m in sorted(distances_m)),
    )


def _rounded(orbits: float) -> float:
    return float(f"{orbits:.4g}")


def _shortest(attempt: Callable[[float], TradePoint], orbits: float) -> TradePoint | None:
    """Doubling, then bisection. Near the edge, whether a duration works is not quite monotonic."""
    failed, unsafe_runs = 0.0, 0
    while (best := attempt(orbits)).delta_v_m_s is None:
        unsafe_runs += best.status != Status.INFEASIBLE
        if orbits >= MAX_DURATION_ORBITS or unsafe_runs > 2:  # more time is not what is lacking
            return None
        failed, orbits = orbits, min(2 * orbits, MAX_DURATION_ORBITS)
    while not math.isclose(
        failed, best.duration_orbits, rel_tol=tuning.TRADE_PRECISION, abs_tol=tuning.TRADE_PRECISION
    ):
        middle = attempt(_rounded((failed + best.duration_orbits) / 2))
        if middle.delta_v_m_s is None:
            failed = middle.duration_orbits
        else:
            best = middle
    return best
