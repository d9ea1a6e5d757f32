"""Expected values for the C unit tests, from CVXPY with Clarabel.

The build runs `python -m codegen.bundle.expected_values FOLDER` for the wheel's own solvers.
"""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from codegen.backends import ECOS
from codegen.sizes import SHIPPED_DIRECTIONS, SolverSize, workspace_bytes
from codegen.source_tree import write_if_changed

_SHIPPED_SAMPLE = (SolverSize(24, 0), SolverSize(24, 16), SolverSize(14, 16, SHIPPED_DIRECTIONS))


def _parameters(
    burns: int, cuts: int, seed: int, cut_offset: float
) -> dict[str, NDArray[np.float64]]:
    """The same numbers as `make_problem` in tests/c/problems.c."""

    def uniform_numbers(state: int) -> Iterator[float]:
        while True:
            state = (state * 1664525 + 1013904223) % 2**32
            yield (state >> 8) / 2**24

    numbers = uniform_numbers(seed)

    def draw(low: float, high: float, *shape: int) -> NDArray[np.float64]:
        return low + (high - low) * np.fromiter(numbers, float, int(np.prod(shape))).reshape(shape)

    values = {
        "burn_cost": draw(0.5, 2.0, burns),
        "burn_limit": draw(0.8, 1.2, burns),
        "terminal_matrix": draw(-1.0, 1.0, 6, 3 * burns).T,
        "cut_matrix": draw(-1.0, 1.0, cuts, 3 * burns).T,
        "cut_bound": draw(cut_offset - 1.0, cut_offset + 1.0, cuts),
        "cut_penalty": draw(0.5, 3.0, cuts),
    }
    return {**values, "terminal_target": draw(-0.25, 0.25, 3 * burns) @ values["terminal_matrix"]}


def _case(
    solver: SolverSize, burns: int, cuts: int, seed: int, cut_offset: float
) -> tuple[str, str]:
    """The expected controls as a C array, and the case's entry. The reference is not padded."""
    from codegen.deputy_problem import deputy_problem

    problem = deputy_problem(SolverSize(burns, cuts, solver.directions))
    values = _parameters(burns, cuts, seed, cut_offset)
    for name, parameter in problem.param_dict.items():
        parameter.value = values[name]
    objective = problem.solve(solver="CLARABEL", ignore_dpp=True)
    # Rounded well above the solver's noise, so that the same inputs give the same bytes.
    controls = ", ".join(f"{round(u, 3) + 0.0:.3f}" for u in problem.var_dict["controls"].value)
    shape = f"{{{solver.burns}, {solver.cuts}, {solver.directions}}}"
    entry = f"{shape}, {burns}, {cuts}, {seed}u, {cut_offset!r}, {objective:.6e}, controls_{seed}"
    return f"static const double controls_{seed}[] = {{{controls}}};\n", f"    {{{entry}}},\n"


def case_files(
    sizes: Sequence[SolverSize], workspace: int, *, is_structured: bool = False
) -> dict[str, str]:
    """For each solver: full; full with every cut breached; and padded."""
    shapes = [
        (size, burns, cuts, offset)
        for size in sizes
        for burns, cuts, offset in (
            (size.burns, size.cuts, 0.0),
            (size.burns, size.cuts, 1.5 * size.burns),
            (size.burns // 2 + 1, size.cuts // 2, 0.0),
        )
    ]
    cases = [
        _case(s, burns, cuts, seed, offset)
        for seed, (s, burns, cuts, offset) in enumerate(shapes, 1)
    ]
    arrays, entries = ("".join(parts) for parts in zip(*cases, strict=True))
    return {
        "case_sizes.h": (
            f"#define CASE_MAX_BURNS {max(size.burns for size in sizes)}\n"
            f"#define CASE_MAX_CUTS {max(size.cuts for size in sizes)}\n"
            f"#define CASE_WORKSPACE_BYTES {workspace}\n"
            f"#define CASE_IS_STRUCTURED {int(is_structured)}\n"
        ),
        "cases.c": (
            f'#include "cases.h"\n\n{arrays}\nconst test_case test_cases[] = {{\n{entries}}};\n'
            f"const size_t test_case_count = {len(cases)};\n"
        ),
    }


if __name__ == "__main__":
    largest = max(workspace_bytes(size, ECOS) for size in _SHIPPED_SAMPLE)
    for file_name, text in case_files(_SHIPPED_SAMPLE, largest).items():
        write_if_changed(Path(sys.argv[1]) / file_name, text)
