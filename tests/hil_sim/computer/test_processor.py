import numpy as np
import pytest

from guidance.solvers import SolveStatus, best_fit, shipped_solvers, structured_solvers
from hil_sim import SimulationSettings
from hil_sim.computer.processor import Processor, metered
from tests.support import random_problem


@pytest.mark.parametrize("clock", ["model", "measured"])
def test_the_onboard_deadline_reaches_the_c_solver(clock):
    settings = SimulationSettings(clock=clock, cpu_slowdown=1e6)
    solver = best_fit(metered(shipped_solvers(), Processor(settings), settings), 24, 16, 0)
    problem = random_problem(np.random.default_rng(0), 24, 16)
    cut_short = solver.solve(problem, 60, 1e-6, 1.0)
    assert (cut_short.status, cut_short.iterations <= 1) == (SolveStatus.DEADLINE, True)
    assert solver.solve(problem, 60, 1e-6, 1e12).status is SolveStatus.OPTIMAL


def test_the_structured_solver_meets_a_deadline_that_ecos_misses():
    settings, problem = SimulationSettings(), random_problem(np.random.default_rng(0), 24, 16)
    statuses = [
        best_fit(metered(solvers, Processor(settings), settings), 24, 16, 0)
        .solve(problem, 60, 1e-6, 0.02)
        .status
        for solvers in (shipped_solvers(), structured_solvers())
    ]
    assert statuses == [SolveStatus.DEADLINE, SolveStatus.OPTIMAL]
