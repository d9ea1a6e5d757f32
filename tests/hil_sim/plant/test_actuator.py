import math
from dataclasses import replace

import numpy as np
import pytest

from hil_sim import Fault, SimulationSettings
from hil_sim.plant.actuator import Actuator
from tests.hil_sim.flights import command
from tests.support import example


def actuator(seed=0, **settings):
    return Actuator(0, example().deputies[0], SimulationSettings(**settings), seed)


def test_no_thrust_until_pointed():
    [firing] = actuator().obey(command(), now_s=60.0)  # a half turn takes 90 s
    assert (firing.start_s, firing.end_s) == (150.0, 1100.0)


def test_thrust_saturates():
    assert actuator().obey(command(size=1.0), 0.0)[0].acceleration.tolist() == [0, -35e-6, 0]


def test_late_repeated_and_malformed_commands_do_nothing():
    deputy = actuator()
    assert deputy.obey(command(), now_s=101.0) == []
    assert deputy.obey(command(size=math.nan), 0.0) == []
    assert deputy.obey(command(burn=1), 0.0)
    assert deputy.obey(command(burn=1), 0.0) == deputy.obey(command(burn=0), 0.0) == []


def test_errors_have_their_stated_size():
    fired = np.array(
        [
            actuator(seed, thrust_error=0.02, pointing_error_rad=0.01)
            .obey(command(), 0.0)[0]
            .acceleration
            for seed in range(1000)
        ]
    )
    sizes = np.linalg.norm(fired, axis=1)
    assert np.std(sizes / 20e-6) == pytest.approx(0.02, rel=0.1)
    assert np.sqrt(np.mean(np.arccos(-fired[:, 1] / sizes) ** 2)) == pytest.approx(0.01, rel=0.1)


def test_a_valve_opens_fully_or_not_at_all():
    valve = replace(example().deputies[0], thruster="on_off", min_firing_s=5.0)
    deputy = Actuator(0, valve, SimulationSettings(), 0)
    assert deputy.obey(command(size=1e-6), 0.0)[0].acceleration.tolist() == [0, -35e-6, 0]
    brief = replace(command(burn=1), burn_start_s=2000.0, burn_end_s=2004.9)
    assert deputy.obey(brief, 0.0) == []
    assert deputy.obey(replace(brief, burn=2, burn_start_s=3000.0, burn_end_s=3005.0), 0.0)


def test_a_fault_in_a_deputys_fixes_leaves_its_thruster_working():
    fault = Fault(kind="nan_navigation", time_s=0.0, deputy=example().deputies[0].name)
    [firing] = actuator(faults=[fault]).obey(command(), 0.0)
    assert (firing.start_s, firing.end_s) == (100.0, 1100.0)
