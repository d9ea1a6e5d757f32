"""The sizes in which the one-deputy problem is generated."""

from dataclasses import dataclass

from codegen.backends import Backend

SHIPPED_DIRECTIONS = 12
# The default formulation gets the finer steps, and so the least padding.
_SHIPPED_BURNS = {
    0: (10, 14, 18, 24, 30, 36, 48, 64, 96, 128),
    SHIPPED_DIRECTIONS: (14, 24, 36, 48, 64, 96, 128),
}
_ON_DEMAND_BURNS = (14, 24, 36, 48, 64, 96, 128, 192, 256, 384, 512, 768, 1000)
_FINE_CUTS = (0, 8, 16, 24, 32, 48, 64)
_COARSE_CUTS = (0, 16, 32, 64)
_MAX_FINE_BURNS = 48


@dataclass(frozen=True, order=True)
class SolverSize:
    """Capacity of one generated solver. `directions` is 0 for the SOCP."""

    burns: int
    cuts: int
    directions: int = 0

    @property
    def name(self) -> str:
        """The prefix of the solver's C symbols."""
        kind = f"lp{self.directions}" if self.directions else "socp"
        return f"{kind}_k{self.burns}_m{self.cuts}"


def rung(burns: int, directions: int) -> list[SolverSize]:
    """Every size that the planner uses for one number of burns."""
    steps = _FINE_CUTS if burns <= _MAX_FINE_BURNS and not directions else _COARSE_CUTS
    sizes = {SolverSize(burns, cuts, directions) for cuts in steps}
    # The lower bound always comes from the SOCP.
    return sorted(sizes | {SolverSize(burns, 0)})


def shipped_sizes() -> list[SolverSize]:
    """The ladder that the wheel carries."""
    return sorted(
        {
            size
            for directions, steps in _SHIPPED_BURNS.items()
            for burns in steps
            for size in rung(burns, directions)
        }
    )


def rounded_burns(burns: int) -> int:
    """The size to generate on demand. Steps let one compiled library serve many schedules."""
    return next(step for step in _ON_DEMAND_BURNS if step >= burns)


def workspace_bytes(size: SolverSize, backend: Backend) -> int:
    """Enough for a solve on a 64-bit target, and so on a 32-bit one.

    What a solve takes depends on the sparsity alone, never on the numbers. The rates are fitted
    from above to what is measured; the C tests check each size, and a shortfall is FG_NO_MEMORY.
    """
    per_entry, per_row, per_cut_squared = backend.workspace_rates
    dense_rows = size.cuts + 6
    # For a burn: three controls, a throttle and its limit; then its cone or its faces.
    rows = size.burns * (5 + (size.directions + 8 if size.directions else 6)) + 3 * dense_rows
    needed = (
        per_entry * 3 * size.burns * dense_rows + per_row * rows + per_cut_squared * dense_rows**2
    )
    return 1024 * (needed // 1024 + 8)
