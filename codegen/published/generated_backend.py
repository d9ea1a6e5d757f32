"""Solves the joint problem with C generated for the formation's shape, compiled on demand."""

import ctypes
import threading
import time
from collections.abc import Callable, Mapping
from pathlib import Path

import cvxpy as cp
import numpy as np

from codegen.export import problem_source
from codegen.library_cache import INTERFACE_FOLDER, cached_library
from codegen.published import joint_problem as statement
from codegen.published.joint_data import JointAnswer, JointShape
from codegen.published.joint_problem import joint_problem
from codegen.source_tree import SourceTree, write_ecos
from guidance import SolverUnavailableError, Status
from guidance.arrays import Floats
from guidance.solvers import SolveStatus

# Code size and solve time grow with the number of cuts, which is pairs times arcs.
MAX_CUTS = 4000
# Far more than that many cuts need; pages that are never touched cost nothing.
_WORKSPACE_BYTES = 2**28

_ENTRY = """
FG_API int fg_joint_solve(const double *data, double *states, double *controls, double *memory,
                          size_t bytes) {{
    static const fg_solver solver = {{FG_HOOKS}};
    const fg_settings settings = {{100, 1e-7, 0, 0}};
    fg_workspace workspace = {{memory, bytes}};
    fg_call call = {{&solver, &workspace, 0, &settings, 0}};
    fg_solution solution;
{updates}
    const fg_status status = fg_call_run(&call, &solution);
    for (int k = 0; k < {states}; ++k) states[k] = joint_states[k];
    for (int k = 0; k < {controls}; ++k) controls[k] = joint_controls[k];
    return status;
}}
"""
_UPDATE = "    for (int k = 0; k < {size}; ++k) joint_cpg_update_{name}({index}*data++);"
# A generated solver's state is global.
_IN_USE = threading.Lock()


class GeneratedJointSolver:
    def __init__(
        self, shape: JointShape, data: Mapping[str, Floats], announce: Callable[[str], None] | None
    ) -> None:
        """`data` is any set with cuts: only its sizes count."""
        self._shape = shape
        self._sizes = {name: len(values) for name, values in data.items()}
        self._states = shape.deputies * (2 * shape.burns + 1) * 6
        self._controls = shape.deputies * 2 * shape.burns * 3
        if (cuts := self._sizes["cut_rows"] // 6) > MAX_CUTS:
            raise SolverUnavailableError(
                f"the generated joint solver is for small formations: this one has {cuts} keep-out "
                f"constraints, and the limit is {MAX_CUTS}. Use solver ECOS, or the default method"
            )
        library = cached_library(
            f"the joint {shape.formulation} for {shape.deputies} deputies and {shape.burns} burns",
            [
                repr(shape).encode(),
                Path(__file__).read_bytes(),
                Path(statement.__file__).read_bytes(),
            ],
            self._write_sources,
            announce,
        )
        self._solve = ctypes.CDLL(str(library)).fg_joint_solve
        self._solve.argtypes = [np.ctypeslib.ndpointer(np.float64, flags="C")] * 4 + [
            ctypes.c_size_t
        ]

    def _write_sources(self, folder: Path) -> SourceTree:
        data = {name: cp.Parameter(size, name=name) for name, size in self._sizes.items()}
        # CVXPYgen's update function for a single number takes no index.
        updates = "\n".join(
            _UPDATE.format(name=name, size=size, index="k, " if size > 1 else "")
            for name, size in self._sizes.items()
        )
        ecos, source = write_ecos(folder), folder / "joint.c"
        source.write_text(
            problem_source(joint_problem(self._shape, data), "joint")
            + _ENTRY.format(updates=updates, states=self._states, controls=self._controls)
        )
        library_sources = [
            *ecos.library_sources,
            INTERFACE_FOLDER / "fg_call.c",
            INTERFACE_FOLDER / "fg_ecos.c",
        ]
        return SourceTree(library_sources, [source], ecos.include_folders)

    def __call__(self, data: Mapping[str, Floats]) -> JointAnswer:
        no_keep_out = {"cut_rows": np.zeros(self._sizes["cut_rows"]), "keep_out": np.array([-1.0])}
        values = np.concatenate([{**no_keep_out, **data}[name] for name in self._sizes])
        states, controls = np.empty(self._states), np.empty(self._controls)
        memory = np.empty(_WORKSPACE_BYTES // 8)
        with _IN_USE:
            started_s = time.perf_counter()
            status = SolveStatus(self._solve(values, states, controls, memory, memory.nbytes))
            solver_s = time.perf_counter() - started_s
        if status <= SolveStatus.INACCURATE:
            return JointAnswer(solver_s, states, controls)
        failure = Status.INFEASIBLE if status is SolveStatus.INFEASIBLE else Status.SOLVER_FAILED
        return JointAnswer(solver_s, failure=failure, words=status.name)
