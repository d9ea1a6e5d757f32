"""Named formations, as mean ROE."""

import math

import numpy as np

from guidance import field_checks as check
from guidance.arrays import Floats

SHAPES = ("trailing", "pendulum", "projected-circular", "cartwheel", "helix")
# For each shape that is a line: the ROE of its first slot, per metre of size.
_STEPS = {
    "trailing": (0, 1, 0, 0, 0, 0),
    "pendulum": (0, 1, 0, 0, 0, 1),
    "cartwheel": (0, 0, 1, 0, 0, 0),
    "helix": (0, 0, 1, 0, 0, 1),
}


def shape_name(text: str) -> str:
    name = "-".join(text.lower().replace("_", " ").split())
    name = "projected-circular" if name in ("pco", "circle") else name
    check.one_of("shape", name, SHAPES)
    return name


def shape_roe_m(shape: str, count: int, size_m: float) -> Floats:
    """The size is a ring's radius, or the step between neighbours on a line through the chief."""
    check.positive("size_m", size_m)
    if (shape := shape_name(shape)) in _STEPS:
        slots = [slot for slot in range(-(count // 2), count - count // 2 + 1) if slot]
        return size_m * np.outer(slots, _STEPS[shape]) + 0.0
    angles_rad = math.tau * np.arange(count) / count
    cos, sin, zero = np.cos(angles_rad), np.sin(angles_rad), np.zeros(count)
    return size_m * np.column_stack([zero, zero, -sin / 2, -cos / 2, cos, -sin])
