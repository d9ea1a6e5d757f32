"""What a report shows, whether it comes from a plan or from a simulation's logs."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ground_tools.report.verdicts import Approach, Judgement
from guidance import Plan, Scenario
from guidance.arrays import Flags, Floats
from guidance.mission import Firings, no_thrust_windows
from guidance.verification import thrust_of, transfer_of

HOUR_S = 3600.0
_SHORT_NAME_LETTERS = 24


class Series(NamedTuple):
    times_s: Floats
    values: Floats


class Estimates(NamedTuple):
    """What the flight computer believed of one deputy. `error_m` is its worst element's."""

    times_s: Floats
    error_m: Floats
    position_sigma_m: Floats
    drag_m_s2: Floats
    thrust_efficiency: Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class Flight:
    """Histories are [time, deputy, component], with every sample: each chart thins its own.

    Deputies are in the scenario's order. `holds_s` has rows of start and end, and
    `task_shares` are worst times over budgets.
    """

    scenario: Scenario
    judgement: Judgement
    facts: dict[str, str]
    notes: tuple[str, ...] = ()
    closest: Approach
    end_s: float
    holds_s: Floats = field(default_factory=lambda: np.empty((0, 2)))
    firings: list[Firings]
    # Later firings are known only from their commands.
    commanded_from_s: float = math.inf
    times_s: Floats
    positions_m: Floats
    roe_m: Floats
    targets_m: Floats
    arrival_m: float | None = None
    estimates: dict[int, Estimates] = field(default_factory=dict)
    task_shares: dict[str, Series] = field(default_factory=dict)
    events: list[list[str]] = field(default_factory=list)

    @cached_property
    def names(self) -> list[str]:
        return [deputy.name for deputy in self.scenario.deputies]

    @cached_property
    def short_names(self) -> list[str]:
        """For an axis. Names in a fleet often differ only at the end, so the middle is cut."""
        half = _SHORT_NAME_LETTERS // 2
        return [
            name if len(name) <= _SHORT_NAME_LETTERS else f"{name[: half - 1]}…{name[-half:]}"
            for name in self.names
        ]

    def is_holding(self, times_s: Floats) -> Flags:
        return np.searchsorted(self.holds_s.ravel(), times_s, side="right") % 2 == 1

    def distances_m(self, deputy: int) -> Floats:
        """[time, body]: to the chief, and then to each deputy before this one."""
        own_m = self.positions_m[:, deputy, None]
        gaps_m = np.concatenate([own_m, own_m - self.positions_m[:, :deputy]], axis=1)
        return np.sqrt(np.einsum("tbc,tbc->tb", gaps_m, gaps_m))

    @cached_property
    def nearest_m(self) -> Floats:
        """[time, deputy]: the distance to the nearest other satellite."""
        nearest_m = np.empty(self.positions_m.shape[:2])
        for deputy in range(len(self.names)):
            apart_m = self.distances_m(deputy)
            nearest_m[:, deputy] = apart_m.min(axis=1)
            nearest_m[:, :deputy] = np.minimum(nearest_m[:, :deputy], apart_m[:, 1:])
        return nearest_m

    def no_thrust_s(self) -> dict[str, Floats]:
        """Rows of start and end, for each kind of time without thrust that this flight has."""
        stated = len(self.scenario.schedule.no_thrust_s or ())
        spans_s = no_thrust_windows(self.scenario, self.end_s).clip(0, self.end_s)
        kinds = {"no-thrust window": spans_s[:stated], "eclipse": spans_s[stated:]}
        kinds = {kind: rows_s[rows_s[:, 1] > rows_s[:, 0]] for kind, rows_s in kinds.items()}
        return {kind: rows_s for kind, rows_s in kinds.items() if len(rows_s)}


def firings_of(plan: Plan) -> list[Firings]:
    """For each deputy, the times when its thruster is on."""
    every = transfer_of(plan).firings(thrust_of(plan))
    is_on = every.acceleration_m_s2.any(axis=-1) & (every.durations_s > 0)
    return [
        Firings(times_s[on], thrust[on]) for times_s, thrust, on in zip(*every, is_on, strict=True)
    ]
