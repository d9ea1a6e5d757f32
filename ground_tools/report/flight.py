"""What a report shows, whether it comes from a plan or from a simulation's logs."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ground_tools.orbit_data import group_centres_m
from ground_tools.report.verdicts import Approach, Judgement
from guidance import Plan, Scenario
from guidance.arrays import Flags, Floats
from guidance.dynamics import LinearModel
from guidance.mission import Firings, chief_mean_elements, no_thrust_windows, roe_frame_of
from guidance.verification import thrust_of, transfer_of

_LONGEST_IN_HOURS_S = 3 * 86_400.0
# Groups are drawn apart if the gap between them is this many times their size, and this long.
_GROUP_GAP_SIZES, _LEAST_GROUP_GAP_M = 10.0, 5e3
_SHORT_NAME_LETTERS = 24


class TimeUnit(NamedTuple):
    name: str
    length_s: float

    @property
    def title(self) -> str:
        return f"Time ({self.name})"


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

    @property
    def time_unit(self) -> TimeUnit:
        is_long = self.end_s > _LONGEST_IN_HOURS_S
        return TimeUnit("days", 86_400.0) if is_long else TimeUnit("h", 3600.0)

    def model_at(self, along_m: float = 0.0) -> LinearModel:
        """About a point on the chief's orbit, this far ahead of it."""
        chief = self.scenario.chief
        return LinearModel(
            chief_mean_elements(chief), roe_frame_of(chief), [0, along_m, 0, 0, 0, 0]
        )

    @cached_property
    def centres_m(self) -> Floats:
        """By deputy, the δλ about which it is drawn: 0, unless its group stays far away."""
        travel_m = np.ptp(self.roe_m[..., 1], axis=0).max()
        size_m = max(travel_m, np.abs(np.delete(self.roe_m, 1, axis=-1)).max())
        gap_m = max(_GROUP_GAP_SIZES * size_m, _LEAST_GROUP_GAP_M)
        return group_centres_m(self.targets_m[-1, :, 1], gap_m)

    @cached_property
    def drawn_positions_m(self) -> Floats:
        """From each deputy's centre. Nothing is flown at a far one, so mean elements serve."""
        positions_m = self.positions_m.copy()
        for centre_m in np.unique(self.centres_m[self.centres_m != 0]):
            members, model = self.centres_m == centre_m, self.model_at(centre_m)
            maps = np.array([model.position_map(time_s) for time_s in self.times_s])
            offsets_m = self.roe_m[:, members] - [0, centre_m, 0, 0, 0, 0]
            positions_m[:, members] = offsets_m @ maps.transpose(0, 2, 1)
        return positions_m

    @property
    def centres_in_words(self) -> str:
        """Blank if every deputy is drawn about the chief."""
        centres_km = np.unique(self.centres_m) / 1e3
        if not centres_km.any():
            return ""
        if len(centres_km) == 1:
            side = "ahead of" if centres_km[0] > 0 else "behind"
            return f"About a point {abs(centres_km[0]):.1f} km {side} the chief"
        return (
            f"{len(centres_km)} groups overlaid, each about its own centre "
            f"({centres_km[0]:.0f} to {centres_km[-1]:.0f} km along the track)"
        )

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
