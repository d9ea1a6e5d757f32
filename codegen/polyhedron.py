"""The polyhedron that stands in for the thrust sphere in the LP."""

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import HalfspaceIntersection


def _polygon_normals(sides: int) -> NDArray[np.float64]:
    """Edge normals `n` of a polygon inscribed in the unit circle, scaled to `n x <= 1`."""
    angles_rad = (2 * np.arange(sides) + 1) * np.pi / sides
    return np.column_stack([np.cos(angles_rad), np.sin(angles_rad)]) / np.cos(np.pi / sides)


def unscaled_faces(directions: int) -> NDArray[np.float64]:
    """Rows `F` of `F u <= 1`: a polygon in the T-N plane, squares in R-T and R-N."""
    faces = np.zeros((directions + 8, 3))
    faces[:directions, [1, 2]] = _polygon_normals(directions)
    faces[directions : directions + 4, [0, 1]] = _polygon_normals(4)
    faces[directions + 4 :, [0, 2]] = _polygon_normals(4)
    # cos(90°) must be a structural zero, not 6e-17.
    faces[np.abs(faces) < 1e-12] = 0.0
    return faces


def scale_factor(directions: int) -> float:
    """Distance to the unscaled polyhedron's farthest vertex: the paper's `c`."""
    faces = unscaled_faces(directions)
    halfspaces = np.column_stack([faces, -np.ones(len(faces))])
    vertices = HalfspaceIntersection(halfspaces, np.zeros(3)).intersections
    return float(np.linalg.norm(vertices, axis=1).max())


def scaled_faces(directions: int) -> NDArray[np.float64]:
    """The polyhedron shrunk until it lies inside the unit sphere."""
    return scale_factor(directions) * unscaled_faces(directions)
