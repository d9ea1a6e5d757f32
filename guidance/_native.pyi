from collections.abc import Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

_Floats = NDArray[np.float64]
_Encounters = NDArray[Any]

MU_M3_S2: float
EARTH_RADIUS_M: float

def state_from_elements(osculating: ArrayLike, /) -> _Floats: ...
def elements_from_state(state: ArrayLike, /) -> _Floats: ...

class RoeFrame:
    @overload
    def __init__(self) -> None: ...
    @overload
    def __init__(self, raan_rad: float, inclination_rad: float, /) -> None: ...
    @property
    def is_turned(self) -> bool: ...
    def to_mean(self, osculating: ArrayLike, /) -> _Floats: ...
    def roe_of(self, chief_mean: ArrayLike, deputy_mean: ArrayLike, /) -> _Floats: ...
    def deputies_at(self, chief_mean: ArrayLike, roe_m: ArrayLike, /) -> _Floats: ...
    def formation_states(self, chief_mean: ArrayLike, roe_m: ArrayLike, /) -> _Floats: ...
    def mean_formation(self, states: ArrayLike, /) -> tuple[_Floats, _Floats]: ...

class Manoeuvre:
    def __init__(
        self,
        states: ArrayLike,
        switch_times_s: ArrayLike,
        thrust: ArrayLike,
        drag_m_s2: ArrayLike,
        firing_times_s: ArrayLike | None = None,
        frame: RoeFrame = ...,
        /,
    ) -> None: ...

def sample_flight(manoeuvre: Manoeuvre, times_s: ArrayLike, /) -> _Floats: ...
def audit_flight(
    manoeuvre: Manoeuvre, passive: tuple[int, ...], /
) -> tuple[_Floats, float, float, int, int]: ...
def audit_stops(
    manoeuvre: Manoeuvre,
    horizon_s: float,
    others_fly_on: bool,
    all_stop: bool,
    last_stop_s: float,
    enough_m: float,
    passive: tuple[int, ...],
    /,
) -> tuple[float, int, int, bool, float, float]: ...
def stop_curvature(
    e: float, spread: float, mean_motion: float, pace: float, horizon_s: float, /
) -> float: ...
def predict_estimates(
    frame: RoeFrame,
    chief_mean: ArrayLike,
    states: _Floats,
    covariances: _Floats,
    healthy_covariances: _Floats,
    duration_s: float,
    thrust: ArrayLike,
    is_firing: ArrayLike,
    credible_drag_m_s2: ArrayLike,
    noise: ArrayLike,
    /,
) -> _Floats: ...
def spread_covariances(
    frame: RoeFrame,
    chief_mean: ArrayLike,
    states: ArrayLike,
    covariances: ArrayLike,
    duration_s: float,
    is_firing: ArrayLike,
    /,
) -> _Floats: ...
def roe_partial_columns(frame: RoeFrame, chief_mean: ArrayLike, roe_m: ArrayLike, /) -> _Floats: ...
def fix_covariances(
    frame: RoeFrame,
    chief_mean: ArrayLike,
    roe_m: ArrayLike,
    position_m: float,
    velocity_m_s: float,
    /,
) -> _Floats: ...
def kalman_update(
    states: ArrayLike, covariances: ArrayLike, measured_m: ArrayLike, noises: ArrayLike, /
) -> tuple[_Floats, _Floats, _Floats]: ...

class LinearModel:
    def __init__(
        self, chief_mean: ArrayLike, frame: RoeFrame, reference_roe_m: ArrayLike | None, /
    ) -> None: ...
    @property
    def mean_motion_rad_s(self) -> float: ...
    @property
    def eccentricity(self) -> float: ...
    def transition(self, to_s: float, from_s: float, /) -> _Floats: ...
    def pace_rad_s(self, time_s: float, /) -> float: ...
    def paced_times_s(self, start_s: float, end_s: float, step_rad: float, /) -> _Floats: ...
    def burn_effects(self, spans_s: ArrayLike, end_s: float, /) -> _Floats: ...
    def impulse_effects(self, times_s: ArrayLike, end_s: float, /) -> _Floats: ...
    def position_map(self, time_s: float, /) -> _Floats: ...

class DeputyModels:
    def __init__(self, distinct: list[LinearModel], index: list[int], /) -> None: ...
    def drifted(self, roe_m: ArrayLike, drag_m_s2: ArrayLike, duration_s: float, /) -> _Floats: ...

class TerminalRows:
    def __init__(self, effects: ArrayLike, /) -> None: ...
    @property
    def rows(self) -> _Floats: ...
    @property
    def whitening(self) -> _Floats: ...
    def immovable_m(self, demand_m: ArrayLike, /) -> float: ...

class Posing:
    def __init__(
        self,
        models: DeputyModels,
        slots_s: ArrayLike,
        least_m_s2: ArrayLike,
        most_m_s2: ArrayLike,
        prices: ArrayLike | None,
        rated_m_s2: ArrayLike,
        end_s: float,
        demands_m: ArrayLike,
        detour_m_s: float,
        /,
    ) -> None: ...
    def pose(
        self,
        deputy: int,
        target: int,
        demand_m: ArrayLike,
        rows: ArrayLike,
        bounds_m: ArrayLike,
        burns: list[int] | None,
        timing: Sequence[float],
        /,
    ) -> tuple[_Floats, _Floats, _Floats, _Floats, _Floats, _Floats]: ...
    def read(
        self,
        deputy: int,
        controls: ArrayLike,
        burns: list[int] | None,
        trace_share: float,
        has_minimum: bool,
        /,
    ) -> tuple[_Floats, _Floats, float]: ...
    def effects(self, deputy: int, /) -> _Floats: ...
    def effect_m(self, thrust: ArrayLike, /) -> _Floats: ...
    def change_m(self, miss_m: ArrayLike, /) -> _Floats: ...
    def unit_m_s2(self, deputy: int, /) -> float: ...
    def immovable_m(self, deputy: int, demand_m: ArrayLike, /) -> float: ...

def best_multipliers(effects: ArrayLike, most_m_s: ArrayLike, demand: ArrayLike, /) -> _Floats: ...

class FreeMotion:
    def __init__(
        self, chief_mean: ArrayLike, frame: RoeFrame, end_s: float, along_scale: float, /
    ) -> None: ...

class Tracks:
    def __init__(
        self,
        models: DeputyModels,
        manoeuvre: Manoeuvre,
        spacing: tuple[float, float, float, float],
        uncertainty_m: ArrayLike | None,
        extent_m: Sequence[float],
        /,
    ) -> None: ...
    def watch_stops(
        self, motion: FreeMotion, spacing: ArrayLike, against_all: bool, can_thrust: ArrayLike, /
    ) -> None: ...
    def fly(self, flown: Manoeuvre, /) -> _Floats: ...
    def set_thrust(self, body: int, thrust: ArrayLike, /) -> None: ...
    def close_approaches(
        self, body: int, aim_m: float, within_aims: float, near_aims: float, /
    ) -> tuple[_Encounters, int]: ...
    def ranked_burns(
        self, body: int, merit: ArrayLike, in_use_share: float, around_s: float, around: int, /
    ) -> tuple[list[int], int]: ...
    def all_thrust(self) -> _Floats: ...
    def thrust(self, body: int, /) -> _Floats: ...
    def cuts(self, body: int, encounters: _Encounters, /) -> tuple[_Floats, _Floats]: ...

class Refiner:
    def __init__(self, tracks: Tracks, posing: Posing, /) -> None: ...
    def delta_v_m_s(self, body: int, /) -> float: ...
    def intrusion(self, body: int, /) -> tuple[float, float]: ...
    def start_afresh(self, body: int, /) -> None: ...
    def meet_demand(self, body: int, demand_m: ArrayLike, allowance_m_s: float, /) -> bool: ...
    def relax(
        self, body: int, demand_m: ArrayLike, stiffness: float, steps: int, least_gain_m_s: float, /
    ) -> tuple[float, float]: ...

class Solver:
    @property
    def burns(self) -> int: ...
    @property
    def cuts(self) -> int: ...
    @property
    def directions(self) -> int: ...
    @property
    def workspace_bytes(self) -> int: ...
    def solve(
        self,
        burn_cost: ArrayLike,
        burn_limit: ArrayLike,
        terminal_matrix: ArrayLike,
        terminal_target: ArrayLike,
        cut_matrix: ArrayLike,
        cut_bound: ArrayLike,
        cut_penalty: ArrayLike,
        max_iterations: int,
        tolerance: float,
        time_limit_s: float,
        /,
    ) -> tuple[int, _Floats, float, int]: ...

def shipped_solvers() -> list[Solver]: ...
def load_solvers(path: str, /) -> list[Solver]: ...
def structured_solver(burns: int, cuts: int, directions: int, /) -> Solver: ...
