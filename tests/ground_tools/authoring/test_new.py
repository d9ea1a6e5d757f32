import json

import numpy as np
import pytest

import guidance
from ground_tools import load_scenario, new_scenario, save_scenario
from ground_tools.authoring.shapes import SHAPES
from guidance.dynamics import orbit
from guidance.mission import plannable_transfer
from tests.support import formation


@pytest.mark.parametrize("start", SHAPES)
@pytest.mark.parametrize("target", SHAPES)
def test_any_shape_can_become_any_other_as_drafted(tmp_path, start, target):
    save_scenario(new_scenario(start, target, deputies=5), tmp_path / "new.toml")
    assert guidance.plan(load_scenario(tmp_path / "new.toml")).status == "safe"


def test_a_projected_circle_is_round_seen_from_above():
    transfer = plannable_transfer(new_scenario("projected-circular", size_m=400))
    for time_s in (1000, 2500, 4000):
        positions = orbit.relative_positions(orbit.coast(transfer.initial_states, time_s))
        assert np.linalg.norm(positions[-4:, 1:], axis=1) == pytest.approx(400, rel=0.03)


def test_new_then_trade_then_assign(tmp_path):
    path = tmp_path / "new.toml"
    assert formation("new", "--to", "helix", "--deputies", 3, "--out", path).returncode == 0
    traded = json.loads(formation("trade", path, "--json").stdout)
    assert traded["shortest"]["duration_orbits"] <= load_scenario(path).schedule.duration_orbits
    planned = json.loads(formation("plan", path, "--assign", "--json").stdout)
    assert planned["status"] == "safe"
    assert planned["passive_safety"]["min_separation_m"] <= planned["min_separation_m"] + 0.1
