"""Between inertial states, RTN states and mean relative elements, for a formation about a chief.

A state is a position and a velocity, in metres and seconds; an inertial one is true-of-date. Each
function takes one deputy's row of six or a stack of rows, and gives the same shape back.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from guidance.arrays import Floats
from guidance.dynamics import frames, orbit
from guidance.errors import ScenarioError
from guidance.mission.scenario import Chief, roe_frame_for, roe_frame_of


def chief_from_state(state: ArrayLike) -> Chief:
    """The chief of a scenario that starts at this inertial state."""
    axis_m, latitude, ex, ey, inclination, node = orbit.elements_from_state(_chief(state)).tolist()
    return Chief(
        elements="osculating",
        semi_major_axis_m=axis_m,
        eccentricity=math.hypot(ex, ey),
        inclination_rad=inclination,
        raan_rad=node,
        arg_perigee_rad=math.atan2(ey, ex),
        mean_anomaly_rad=latitude - math.atan2(ey, ex),
    )


def roe_from_states(
    chief_state: ArrayLike, states: ArrayLike, chief: Chief | None = None
) -> Floats:
    """Mean relative elements in metres, as a scenario states them.

    Near the equator they depend on the scenario's line of nodes, so give its `chief`. Without
    that, they are those of a scenario that starts at `chief_state`.
    """
    origin, rows = _chief(chief_state), _in_orbit("states", _rows("states", states))
    return _frame(origin, chief).mean_formation(np.vstack([origin, rows]))[1].reshape(rows.shape)


def states_from_roe(chief_state: ArrayLike, roe_m: ArrayLike, chief: Chief | None = None) -> Floats:
    """Inertial states of deputies that have these mean relative elements."""
    origin, rows = _chief(chief_state), _rows("roe_m", roe_m)
    frame = _frame(origin, chief)
    states = frame.formation_states(frame.mean_formation(origin[None])[0], rows.reshape(-1, 6))
    # Whatever the way to mean elements and back does to the chief, it does to the deputies too.
    return (states[1:] - states[0] + origin).reshape(rows.shape)


def _frame(chief_state: Floats, chief: Chief | None) -> orbit.RoeFrame:
    if chief is not None:
        return roe_frame_of(chief)
    *_, inclination_rad, raan_rad = orbit.elements_from_state(chief_state).tolist()
    return roe_frame_for(inclination_rad, raan_rad)


def rtn_from_states(chief_state: ArrayLike, states: ArrayLike) -> Floats:
    """Relative to the chief, with velocities as seen in its turning RTN frame."""
    chief = _chief(chief_state)
    return (_rows("states", states) - chief) @ np.linalg.inv(frames.from_rtn(chief)).T


def states_from_rtn(chief_state: ArrayLike, rtn_states: ArrayLike) -> Floats:
    """Inertial states, from states relative to the chief in its turning RTN frame."""
    chief = _chief(chief_state)
    return chief + _rows("rtn_states", rtn_states) @ frames.from_rtn(chief).T


def _rows(key: str, values: ArrayLike) -> Floats:
    try:
        rows = np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise ScenarioError(key, "must be rows of 6 numbers") from None
    if rows.ndim not in (1, 2) or rows.shape[-1] != 6:
        raise ScenarioError(key, f"must be one or more rows of 6 numbers, not shape {rows.shape}")
    if not np.isfinite(rows).all():
        raise ScenarioError(key, "must be finite")
    return rows


def _chief(values: ArrayLike) -> Floats:
    if (state := _rows("chief_state", values)).ndim != 1:
        raise ScenarioError("chief_state", "must be one row of 6 numbers")
    return _in_orbit("chief_state", state)


def _in_orbit(key: str, states: Floats) -> Floats:
    elements = orbit.elements_from_state(states)
    perigee_m = elements[..., 0] * (1 - np.hypot(elements[..., 2], elements[..., 3]))
    if not ((perigee_m > orbit.EARTH_RADIUS_M) & (elements[..., 0] > 0)).all():
        raise ScenarioError(key, "is not in orbit about the Earth. Give inertial metres and m/s")
    return states
