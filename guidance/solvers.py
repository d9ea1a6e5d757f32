"""The generated and the structured solvers, and the choice of the smallest that fits."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from functools import cache, lru_cache
from typing import NamedTuple, Protocol

from guidance import _native
from guidance.arrays import Floats
from guidance.errors import ScenarioError, SolverUnavailableError
from guidance.limits import MAX_BURNS

BACKENDS = ("generated", "structured")
# A burn's own cone takes about as long to solve as this many cuts across it.
_BURN_WORK = 12
# A solve's time grows as the square of its cuts, and the planner gives the worst conflicts first.
_MOST_CUTS = 64


class SolveStatus(IntEnum):
    """`fg_status` in `fg_solver.h`."""

    OPTIMAL = 0
    INACCURATE = 1
    INFEASIBLE = 2
    ITERATION_LIMIT = 3
    DEADLINE = 4
    NUMERICAL_FAILURE = 5
    INVALID_INPUT = 6
    TOO_LARGE = 7
    NO_MEMORY = 8


class DeputyProblem(NamedTuple):
    """`fg_problem` in `fg_solver.h`."""

    burn_cost: Floats
    burn_limit: Floats
    terminal_matrix: Floats
    terminal_target: Floats
    cut_matrix: Floats
    cut_bound: Floats
    cut_penalty: Floats


class Solution(NamedTuple):
    """`controls` has a row for each burn. It and `objective` are NaN unless `converged`."""

    status: SolveStatus
    controls: Floats
    objective: float
    iterations: int

    @property
    def converged(self) -> bool:
        return self.status <= SolveStatus.INACCURATE


class SizedSolver(Protocol):
    """A solver of fixed capacity. `directions` is 0 for the SOCP."""

    @property
    def burns(self) -> int: ...
    @property
    def cuts(self) -> int: ...
    @property
    def directions(self) -> int: ...
    def solve(
        self, problem: DeputyProblem, max_iterations: int, tolerance: float, time_limit_s: float
    ) -> Solution: ...


class NativeSolver:
    """C in this process. It releases the GIL. Threads take turns at a generated solver."""

    def __init__(self, native: _native.Solver) -> None:
        self._native = native
        self.burns, self.cuts, self.directions = native.burns, native.cuts, native.directions

    def solve(
        self, problem: DeputyProblem, max_iterations: int, tolerance: float, time_limit_s: float
    ) -> Solution:
        result = self._native.solve(*problem, max_iterations, tolerance, time_limit_s)
        return Solution(SolveStatus(result[0]), *result[1:])


@dataclass(frozen=True, eq=False)
class SolverSet:
    """The solvers that a planner may use. Get one from `codegen.solvers_for`.

    A back end with no fixed sizes has `of_any_size`, which takes burns, cuts and directions.
    """

    solvers: tuple[SizedSolver, ...]
    backend: str = "generated"
    of_any_size: Callable[[int, int, int], SizedSolver] | None = None

    def wrapped(self, wrap: Callable[[SizedSolver], SizedSolver]) -> "SolverSet":
        """The same back end, with `wrap` around every solver."""
        make = self.of_any_size
        return SolverSet(
            tuple(map(wrap, self.solvers)),
            self.backend,
            None if make is None else lambda *shape: wrap(make(*shape)),
        )


@lru_cache(maxsize=4096)
def best_fit(solver_set: SolverSet, burns: int, cuts: int, directions: int) -> SizedSolver:
    """The cheapest solver for the burns that holds the cuts, or else the most of them."""
    if solver_set.of_any_size is not None:
        return solver_set.of_any_size(burns, min(cuts, _MOST_CUTS), directions)
    fitting = [s for s in solver_set.solvers if s.burns >= burns and s.directions == directions]
    if not fitting:
        kind = f"LP with {directions} directions" if directions else "SOCP"
        raise SolverUnavailableError(
            f"no solver at hand for the {kind} over {burns} burns; "
            "codegen.solvers_for(...) or `formation codegen` makes one"
        )
    return min(fitting, key=lambda s: (max(cuts - s.cuts, 0), s.burns * (s.cuts + _BURN_WORK)))


def most_burns(solver_set: SolverSet, directions: int) -> int:
    """That any of these solvers can take; 0 if none has these directions."""
    if solver_set.of_any_size is not None:
        return MAX_BURNS
    return max((s.burns for s in solver_set.solvers if s.directions == directions), default=0)


@cache
def shipped_solvers() -> SolverSet:
    return SolverSet(tuple(map(NativeSolver, _native.shipped_solvers())))


@cache
def structured_solvers() -> SolverSet:
    return SolverSet((), "structured", _structured_solver)


def _structured_solver(burns: int, cuts: int, directions: int) -> SizedSolver:
    return NativeSolver(_native.structured_solver(burns, cuts, directions))


def chosen_solvers(solvers: SolverSet | None, backend: str | None) -> SolverSet:
    """The given solvers, which must be of any back end that is named; or else the wheel's."""
    if backend is not None and backend not in BACKENDS:
        raise ScenarioError("backend", f"must be one of {', '.join(BACKENDS)}; not {backend!r}")
    if solvers is None:
        return structured_solvers() if backend == "structured" else shipped_solvers()
    if backend not in (None, solvers.backend):
        raise ScenarioError("backend", f"is {backend}, but the solvers are {solvers.backend}")
    return solvers


def load_solvers(library_path: str) -> SolverSet:
    return SolverSet(tuple(map(NativeSolver, _native.load_solvers(library_path))))
