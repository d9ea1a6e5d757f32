import re

import numpy as np
import pytest
from cvxpygen import cpg

from codegen import export
from codegen.polyhedron import scale_factor, scaled_faces
from codegen.sizes import SolverSize, rounded_burns
from codegen.source_tree import write_source_tree
from guidance import limits


@pytest.mark.parametrize(
    ("directions", "expected"),
    [(6, 1.00893), (12, 1.01661), (8, 1.04201), (16, 1.04201), (24, 1.04201)],
)
def test_scale_factor_is_the_farthest_vertex(directions, expected):
    assert scale_factor(directions) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("directions", [5, 7, 12, 33, 64])
def test_the_scaled_polyhedron_lies_just_inside_the_sphere(directions):
    points = np.random.default_rng(0).normal(size=(200_000, 3))
    radii = np.linalg.norm(points, axis=1) / (points @ scaled_faces(directions).T).max(axis=1)
    assert 0.99 < radii.max() <= 1


@pytest.mark.parametrize("size", [SolverSize(5, 0), SolverSize(6, 3), SolverSize(4, 2, 7)], ids=str)
def test_sparse_overrides_give_the_bytes_of_plain_cvxpygen(size, monkeypatch):
    ours = export.solver_source(size)
    monkeypatch.setattr(
        export,
        "generate_code",
        lambda problem, folder, prefix, solver: cpg.generate_code(
            problem, str(folder), solver, prefix=prefix, wrapper=False
        ),
    )
    assert ours == export.solver_source(size)
    assert not re.search(r"\d\d:\d\d:\d\d", ours)


def test_a_rebuild_touches_only_what_changed(tmp_path):
    def stamps():
        return {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.[ch]")}

    write_source_tree(tmp_path, [SolverSize(3, 0)])
    before = stamps()
    write_source_tree(tmp_path, [SolverSize(3, 0), SolverSize(4, 0)])
    changed = {path.name for path, stamp in stamps().items() if before.get(path) != stamp}
    assert changed == {"socp_k4_m0.c", "fg_table.c"}


def test_every_accepted_number_of_burns_has_a_size():
    assert rounded_burns(limits.MAX_BURNS) >= limits.MAX_BURNS
