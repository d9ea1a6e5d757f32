"""Runs CVXPYgen in memory proportional to the problem.

CVXPYgen 1.0.2 holds each parameter map as a dense array for a moment, which takes tens of
gigabytes at 500 burns, and counts matrix columns in quadratic time. The overrides here do
those steps on sparse arrays. A test holds the output to that of plain CVXPYgen, byte for byte.
"""

import contextlib
import io
import warnings
from pathlib import Path
from typing import Any

import cvxpy as cp
import numpy as np
from cvxpygen.canonicalizer import Canonicalizer
from cvxpygen.generator import Generator
from scipy import sparse


class _StaysSparse(sparse.csr_matrix):  # type: ignore[misc]
    def toarray(self, *_: Any) -> Any:
        plain = sparse.csr_matrix(self, copy=True)
        plain.eliminate_zeros()
        return plain


class _SparseCanonicalizer(Canonicalizer):  # type: ignore[misc]
    def _process_canonical_parameters(
        self, constraints: Any, problem: Any, parameters: Any, interface: Any, *rest: Any
    ) -> Any:
        plain_map = interface.get_affine_map

        def sparse_map(*arguments: Any) -> Any:
            affine_map = plain_map(*arguments)
            if affine_map and sparse.issparse(affine_map.mapping) and affine_map.mapping.ndim == 2:
                affine_map.mapping = _StaysSparse(affine_map.mapping)
            return affine_map

        interface.get_affine_map = sparse_map
        return super()._process_canonical_parameters(
            constraints, problem, parameters, interface, *rest
        )

    @staticmethod
    def _update_to_dense_mapping(affine_map: Any, problem: Any) -> Any:
        """Give a vector's map one row for every entry, zero or not."""
        stored = sparse.coo_matrix(problem.reduced_A.reduced_mat[affine_map.mapping_rows])
        affine_map.mapping = _StaysSparse(
            (stored.data, (affine_map.indices[stored.row], stored.col)),
            shape=(affine_map.shape[0], stored.shape[1]),
        )
        return affine_map

    def _set_default_values(
        self, affine_map: Any, name: str, canon: Any, parameters: Any, interface: Any
    ) -> Any:
        if name not in ("A", "G"):
            return super()._set_default_values(affine_map, name, canon, parameters, interface)
        entries = np.unique(affine_map.mapping.nonzero()[0])
        affine_map.mapping = affine_map.mapping[entries, :]
        column_starts = np.searchsorted(
            affine_map.mapping_rows[entries], interface.indptr_constr[:-1]
        )
        canon.p[name] = sparse.csc_matrix(
            (affine_map.mapping @ parameters.flat_usp, affine_map.indices[entries], column_starts),
            shape=affine_map.shape,
        )
        return affine_map, canon


class _SparseGenerator(Generator):  # type: ignore[misc]
    def _run_canonicalization(self, problem: cp.Problem, solver: str, _two_stage: bool) -> None:
        self.canon, self.solver_interface = _SparseCanonicalizer(solver).canonicalize(problem)
        self.gradient_interface = self.solver_interface
        self.canon_gradient = self.canon_solver = self.canon


def generate_code(problem: cp.Problem, folder: Path, prefix: str) -> None:
    """Write the ECOS solver for `problem`. CVXPYgen deletes `folder` first."""
    with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message=".*too many (parameters|subexpressions)")
        _SparseGenerator(solver="ECOS", prefix=prefix).generate(problem, str(folder), wrapper=False)
