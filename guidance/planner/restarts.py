"""Changes the sides on which one deputy passes, by starting it afresh while the others stay.

Sweeps alone keep to the sides on which they began, however dear those prove.
"""

import itertools
from collections.abc import Generator, Iterator

import numpy as np

from guidance.arrays import Floats
from guidance.planner import tuning
from guidance.planner.iterate import Iterate
from guidance.planner.starts import other_starts
from guidance.planner.subproblems import Answer, Subproblems
from guidance.planner.sweeps import Sweeps, converge


class Restarts:
    """`plain` is each deputy's cheapest plan. Each round takes starts that were not yet tried."""

    def __init__(self, problems: Subproblems, plain: list[Answer], thrust: Floats) -> None:
        self.iterate = Iterate(problems, thrust)
        self._merit = np.array([answer.merit for answer in plain])
        plain_thrust = np.array([answer.thrust for answer in plain])
        self._least_m_s = problems.transfer.delta_v_m_s(plain_thrust)
        self._starts = {
            deputy: itertools.cycle(
                itertools.chain(
                    [plain[deputy]], other_starts(problems, deputy, plain_thrust[deputy])
                )
            )
            for deputy in self.iterate.deputies
        }

    def round(self, fair_excess_m_s: float) -> Iterator[None]:
        """Restart those in conflict, and those that spend the most beyond their least."""
        iterate = self.iterate
        iterate.fly()
        worst = sorted(iterate.deputies, key=self._standing, reverse=True)
        for deputy in worst[: tuning.DEPUTIES_RESTARTED]:
            yield from self.restart(deputy, tuning.STARTS_PER_ROUND, fair_excess_m_s)
        yield from self.rejoin()

    def restart(self, deputy: int, starts: int, fair_excess_m_s: float) -> Iterator[None]:
        iterate = self.iterate
        best, standing = iterate.thrust_of(deputy), self._standing(deputy)
        for _ in range(starts):
            if standing <= (False, fair_excess_m_s):
                break
            start = next(self._starts[deputy]).thrust
            yield
            if start is None:
                continue
            iterate.start_from(deputy, start)
            if (False, self._excess_m_s(deputy)) >= standing:
                continue  # a detour would only add to it
            sweeps = Sweeps(iterate, tuning.RESTART_STRATEGY, self._merit, [deputy])
            sweeps.meet_demand(deputy, tuning.DIVERGED_M)
            for _ in sweeps.clear_conflicts():
                yield
                if (False, self._excess_m_s(deputy)) >= standing:
                    break
            if (reached := self._standing(deputy)) < standing:
                best, standing = iterate.thrust_of(deputy), reached
        iterate.start_from(deputy, best)

    def rejoin(self) -> Iterator[None]:
        """Drop the detours that are no longer needed, share the rest, and fly the result."""
        iterate = self.iterate
        for deputy in iterate.deputies:
            gain_m_s = tuning.POLISH_GAIN * iterate.delta_v_m_s(deputy)
            iterate.relax(
                deputy, tuning.REJOIN_STRATEGY.first_penalty, tuning.POLISH_STEPS, gain_m_s
            )
            yield
        yield from converge(iterate, Sweeps(iterate, tuning.REJOIN_STRATEGY, self._merit), {})

    def _excess_m_s(self, deputy: int) -> float:
        return self.iterate.delta_v_m_s(deputy) - float(self._least_m_s[deputy])

    def _standing(self, deputy: int) -> tuple[bool, float]:
        """Lower is better: whether it is in conflict; then how deeply, or else at what cost."""
        if self.iterate.is_deputy_clear(deputy):
            return False, self._excess_m_s(deputy)
        return True, self.iterate.merit_m(deputy, tuning.SERIOUS_PENALTY)


def safe_from_the_chief(
    problems: Subproblems, deputy: int, plain: Answer, fair_excess_m_s: float
) -> Generator[str, None, Floats]:
    """The cheapest thrust found that is passively safe, with the other deputies left out."""
    restarts = Restarts(problems.alone(deputy), [plain], np.array([plain.thrust]))
    restarts.iterate.fly()
    for _ in restarts.restart(0, tuning.STARTS_ALONE, fair_excess_m_s):
        problems.effort.check_deadline()
        yield f"finding a passively safe way for deputy {deputy + 1}"
    return restarts.iterate.thrust_of(0)
