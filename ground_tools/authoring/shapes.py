"""Named formations, as mean ROE."""

import math

import numpy as np

from ground_tools.orbit_data import group_centres_m
from guidance import Chief
from guidance import field_checks as check
from guidance.arrays import Floats
from guidance.dynamics import LinearModel
from guidance.limits import NEAR_CIRCULAR_ECCENTRICITY
from guidance.mission import chief_mean_elements, roe_frame_of

SHAPES = ("trailing", "pendulum", "projected-circular", "cartwheel", "helix")
# For each shape that is a line: the ROE of its first slot, per metre of size.
_STEPS = {
    "trailing": (0, 1, 0, 0, 0, 0),
    "pendulum": (0, 1, 0, 0, 0, 1),
    "cartwheel": (0, 0, 1, 0, 0, 0),
    "helix": (0, 0, 1, 0, 0, 1),
}
_GROUP_GAP_M = 40e3
_FITTED_POINTS = 72


def shape_name(text: str) -> str:
    name = "-".join(text.lower().replace("_", " ").split())
    name = "projected-circular" if name in ("pco", "circle") else name
    check.one_of("shape", name, SHAPES)
    return name


def shape_roe_m(shape: str, count: int, size_m: float, chief: Chief | None = None) -> Floats:
    """The size is a ring's radius, or the step between neighbours on a line through the chief.

    About an eccentric `chief`, it is the drift-free formation that looks most like the shape.
    """
    check.positive("size_m", size_m)
    roe_m = _on_a_circle(shape, count, size_m)
    return _fitted_to(chief, roe_m) if chief and is_eccentric(chief) else roe_m


def shapes_in_place_m(shape: str, starts_m: Floats, size_m: float, chief: Chief) -> Floats:
    """Each group of deputies forms the shape where it is along the track."""
    centres_m, targets_m = group_centres_m(starts_m[:, 1], _GROUP_GAP_M), np.empty_like(starts_m)
    for centre_m in np.unique(centres_m):
        members = centres_m == centre_m
        targets_m[members] = shape_roe_m(shape, int(members.sum()), size_m, chief)
    targets_m[:, 1] += centres_m
    return targets_m


def is_eccentric(chief: Chief) -> bool:
    return chief.eccentricity > NEAR_CIRCULAR_ECCENTRICITY


def _fitted_to(chief: Chief, roe_m: Floats) -> Floats:
    """By least squares round the orbit; then scaled to reach as far from the chief as the shape."""
    model, e = LinearModel(chief_mean_elements(chief), roe_frame_of(chief)), chief.eccentricity
    eccentric = np.linspace(0.0, math.tau, _FITTED_POINTS, endpoint=False)
    since_start = (eccentric - e * np.sin(eccentric) - chief.mean_anomaly_rad) % math.tau
    # δa is left out, as it would drift.
    maps = np.array([model.position_map(t)[:, 1:] for t in since_start / model.mean_motion_rad_s])
    true = np.arctan2(math.sqrt(1 - e * e) * np.sin(eccentric), np.cos(eccentric) - e)
    latitude = (chief.arg_perigee_rad + true)[:, None]
    cos, sin, (_, along, ex, ey, ix, iy) = np.cos(latitude), np.sin(latitude), roe_m.T
    wanted_m = np.stack(
        [-ex * cos - ey * sin, along + 2 * (ex * sin - ey * cos), ix * sin - iy * cos], axis=1
    )
    fitted_m = np.linalg.lstsq(np.vstack(list(maps)), np.vstack(list(wanted_m)), rcond=None)[0]
    wanted_reach_m, reach_m = (np.linalg.norm(m, axis=1).max() for m in (wanted_m, maps @ fitted_m))
    return np.insert(fitted_m.T * wanted_reach_m / reach_m, 0, 0.0, axis=1)


def _on_a_circle(shape: str, count: int, size_m: float) -> Floats:
    if (shape := shape_name(shape)) in _STEPS:
        slots = [slot for slot in range(-(count // 2), count - count // 2 + 1) if slot]
        return size_m * np.outer(slots, _STEPS[shape]) + 0.0
    angles_rad = math.tau * np.arange(count) / count
    cos, sin, zero = np.cos(angles_rad), np.sin(angles_rad), np.zeros(count)
    return size_m * np.column_stack([zero, zero, -sin / 2, -cos / 2, cos, -sin])
