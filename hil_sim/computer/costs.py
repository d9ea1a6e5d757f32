"""What the modelled clock charges, in seconds on a desktop core.

`python -m benchmarks.clock` compares these with the measured clock. They are set for a slow call
rather than a typical one, because it is the slow calls that break a budget.
"""

from typing import NamedTuple


class Cost(NamedTuple):
    fixed_s: float
    each_s: float

    def of(self, count: float) -> float:
        return self.fixed_s + self.each_s * count


# For each satellite.
FIX = Cost(8e-4, 4e-5)
COMMANDING = Cost(5e-5, 4e-6)
# Turning a burn into commands, each with its pointing.
COMMIT = Cost(3e-4, 3e-4)
HEALTH = Cost(2e-4, 2e-6)
# Predicting the state, and flying the near future, when no replan has decided a burn.
LAST_RESORT = Cost(2e-3, 2e-4)
# For each byte.
CHECKPOINT = Cost(7e-4, 3.5e-8)
# For each satellite and each burn still to plan. Solves are charged apart.
GUIDANCE_STEP = Cost(7e-4, 8e-7)
# For each burn and row of the solver, where a burn's own cone counts as so many rows.
_ECOS_ITERATION_S, _STRUCTURED_ITERATION_S, _ROWS_PER_BURN = 2.6e-7, 3.5e-8, 12


def solver_iteration_s(backend: str, burns: int, cuts: int) -> float:
    row_s = _STRUCTURED_ITERATION_S if backend == "structured" else _ECOS_ITERATION_S
    return row_s * burns * (cuts + _ROWS_PER_BURN)
