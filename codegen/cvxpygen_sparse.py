"""Runs CVXPYgen in memory proportional to the problem.

CVXPYgen 1.0.2 holds each parameter map as a dense array for a moment, and counts matrix columns
in quadratic time; CVXPY 1.9.4 indexes every pair of a variable and a parameter. At 500 burns that
takes tens of gigabytes. The overrides here do those steps on the stored entries alone. A test
holds the output to that of the plain libraries, byte for byte.
"""

import contextlib
import io
import warnings
from pathlib import Path
from typing import Any
from unittest import mock

import cvxpy as cp
import numpy as np
from cvxpy.reductions.solvers.conic_solvers import conic_solver
from cvxpygen.canonicalizer import Canonicalizer
from cvxpygen.generator import Generator
from scipy import sparse

_PLAIN_BLOCK_OPERATOR = conic_solver.as_block_diag_linear_operator


def _block_operator_on_used_columns(blocks: Any) -> Any:
    plain = _PLAIN_BLOCK_OPERATOR(blocks)

    def apply(matrix: Any) -> Any:
        used, columns = np.unique(matrix.indices, return_inverse=True)
        narrow = sparse.csr_array(
            (matrix.data, columns, matrix.indptr), (matrix.shape[0], len(used))
        )
        product = plain(narrow).tocoo()
        return sparse.coo_array(
            (product.data, (product.row, used[product.col])), (plain.shape[0], matrix.shape[1])
        )

    return conic_solver.LinearOperator(apply, plain.shape)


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


def generate_code(problem: cp.Problem, folder: Path, prefix: str, solver: str) -> None:
    """Write the solver for `problem`. CVXPYgen deletes `folder` first."""
    with (
        contextlib.redirect_stdout(io.StringIO()),
        warnings.catch_warnings(),
        mock.patch.object(
            conic_solver, "as_block_diag_linear_operator", _block_operator_on_used_columns
        ),
    ):
        warnings.filterwarnings("ignore", message=".*too many (parameters|subexpressions)")
        _SparseGenerator(solver=solver, prefix=prefix).generate(problem, str(folder), wrapper=False)
