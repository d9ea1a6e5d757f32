"""The problems that the planner and the onboard task really pose, as they pose them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import guidance
from ground_tools.bench import cases
from guidance.solvers import DeputyProblem, SizedSolver, Solution, shipped_solvers
from hil_sim import SimulationSettings, simulate

_PASSIVE_KEEP_OUT_M = 50.0
_HOLD = SimulationSettings(
    position_noise_m=0.1, velocity_noise_m_s=1e-4, thrust_error=0.02, hold_orbits=10
)
_DRAG_M_S2 = -2e-7


class Posed(NamedTuple):
    problem: DeputyProblem
    directions: int
    tolerance: float


class _Recorder:
    def __init__(self, solver: SizedSolver, record: list[Posed]) -> None:
        self._solver, self._record = solver, record
        self.burns, self.cuts, self.directions = solver.burns, solver.cuts, solver.directions

    def solve(
        self, problem: DeputyProblem, max_iterations: int, tolerance: float, time_limit_s: float
    ) -> Solution:
        kept = DeputyProblem._make(part.copy() for part in problem)
        self._record.append(Posed(kept, self.directions, tolerance))
        return self._solver.solve(problem, max_iterations, tolerance, time_limit_s)


def recorded(work: Callable[..., object]) -> list[Posed]:
    """What `work(solvers=...)` asks of the generated solvers."""
    record: list[Posed] = []
    work(solvers=shipped_solvers().wrapped(lambda solver: _Recorder(solver, record)))
    return record


def _with_deputies(scenario: guidance.Scenario, **changes: object) -> guidance.Scenario:
    deputies = [replace(deputy, **changes) for deputy in scenario.deputies]  # type: ignore[arg-type]
    return replace(scenario, deputies=deputies)


def workloads(max_deputies: int) -> dict[str, list[Callable[..., object]]]:
    """Work for `recorded`, by kind."""

    def loaded(*names: str) -> list[guidance.Scenario]:
        return [case for case in map(cases.case, names) if len(case.deputies) <= max_deputies]

    paper, plan = loaded(*cases.PAPER_CASES), guidance.plan
    kinds: dict[str, list[Callable[..., object]]] = {
        "paper cases": [partial(plan, case) for case in paper],
        "paper cases, LP": [partial(plan, case, formulation="lp") for case in paper],
        "swarm": [partial(plan, case) for case in loaded(cases.SWARM)],
        "on/off": [partial(plan, _with_deputies(case, thruster="on_off")) for case in paper],
        "passive safety": [
            partial(plan, replace(case, passive_keep_out_m=_PASSIVE_KEEP_OUT_M)) for case in paper
        ],
        "closed loop and hold": [
            partial(simulate, _with_deputies(case, drag_acceleration_m_s2=_DRAG_M_S2), _HOLD)
            for case in loaded(cases.CASE_STUDY)
        ],
    }
    return {kind: works for kind, works in kinds.items() if works}
