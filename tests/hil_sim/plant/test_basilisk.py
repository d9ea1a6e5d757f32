import json
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from guidance.dynamics import orbit
from guidance.mission import plannable_transfer
from hil_sim import SimulationSettings
from hil_sim.plant import make_plant
from tests.hil_sim.flights import command
from tests.support import ROOT, example, formation

pytestmark = pytest.mark.basilisk


def flown(kind, **settings):
    settings = SimulationSettings(**{"ballistic_m2_kg": 0.0, **settings})
    plant = make_plant(example(), plannable_transfer(example()), settings, kind, 0)
    plant.obey(replace(command(direction=(0.6, -0.48, 0.64)), burn_end_s=1103.7), 0.0)
    plant.settle(3000.0)
    return orbit.EQUATOR.mean_formation(plant.states_at(3000.0)), plant.approaches.closest


def test_gravity_thrust_and_a_steady_push_agree_with_our_own_full_plant():
    (chief, roe_m), closest = flown("basilisk", differential_drag_m_s2=1e-6)
    (our_chief, our_roe_m), our_closest = flown("full", differential_drag_m_s2=1e-6)
    assert abs(roe_m[0, 0]) > 10
    assert np.abs(roe_m - our_roe_m).max() < 0.02
    assert closest.distance_m == pytest.approx(our_closest.distance_m, abs=0.02)
    assert chief[0] == pytest.approx(our_chief[0], abs=5)


def test_its_atmosphere_lowers_the_orbit_about_as_another_model_does():
    losses_m = [
        flown(kind)[0][0][0] - flown(kind, ballistic_m2_kg=0.02)[0][0][0]
        for kind in ("basilisk", "full")
    ]
    assert losses_m[1] > 1
    assert 0.4 < losses_m[0] / losses_m[1] < 2.5


def test_the_case_study_is_flown_from_the_command_line(tmp_path):
    path = ROOT / "examples" / "coplanar_to_pco_noisy.toml"
    result = formation("simulate", path, "--plant", "basilisk", "--out", tmp_path, "--json")
    summary = json.loads(result.stdout)
    assert (result.returncode, summary["plant"]) == (0, "basilisk")
    assert summary["final_error_m"] < 5 < summary["open_loop"]["final_error_m"]


def test_the_example_module_reaches_its_target():
    script = ROOT / "examples" / "basilisk_module.py"
    output = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert float(re.search(r"Final error: (\S+) m", output.stdout)[1]) < 1
