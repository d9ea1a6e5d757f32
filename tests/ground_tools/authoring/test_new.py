import json

import numpy as np
import pytest

import guidance
from ground_tools import load_scenario, new_scenario, save_scenario
from ground_tools.authoring.shapes import SHAPES
from guidance.dynamics import orbit
from guidance.mission import plannable_transfer
from tests.ground_tools.wide_cases import ORBITS, chief_of
from tests.support import ROOT, formation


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


@pytest.mark.parametrize("target", SHAPES)
@pytest.mark.parametrize(
    ("acceleration_m_s2", "min_firing_s"), [(35e-6, None), (1e-2, 0.1), (35e-6, 1500)]
)
def test_on_off_drafts_plan_safe(target, acceleration_m_s2, min_firing_s):
    draft = new_scenario(
        "pendulum",
        target,
        max_acceleration_m_s2=acceleration_m_s2,
        thruster="on_off",
        min_firing_s=min_firing_s,
    )
    plan = guidance.plan(draft)
    assert plan.status == "safe"
    assert all(deputy.firing_times_s is not None for deputy in plan.deputies)


@pytest.mark.parametrize(
    "command", [["new"], ["import", ROOT / "examples" / "made_up_trio.tle", "--chief", "LEAD"]]
)
def test_thruster_options_are_written_into_the_draft(tmp_path, command):
    options = ["--to", "helix", "--thruster", "on_off", "--min-firing-s", 2]
    assert formation(*command, *options, "--out", tmp_path / "s.toml").returncode == 0
    scenario = load_scenario(tmp_path / "s.toml")
    assert {(d.thruster, d.min_firing_s) for d in scenario.deputies} == {("on_off", 2)}
    assert guidance.plan(scenario).status == "safe"


def test_a_draft_without_thruster_options_has_no_new_key(tmp_path):
    save_scenario(new_scenario(), tmp_path / "s.toml")
    text = (tmp_path / "s.toml").read_text()
    assert text.startswith("format = 1\n")
    assert "thruster" not in text
    assert "min_firing_s" not in text


@pytest.mark.parametrize(
    "command", [["new"], ["import", ROOT / "examples" / "made_up_trio.tle", "--chief", "LEAD"]]
)
def test_passive_drafts_plan_passively_safe_or_are_refused(tmp_path, command):
    options = [*command, "--to", "helix", "--out", tmp_path / "s.toml", "--passive-keep-out-m"]
    refused = formation(*options, 5000)
    assert (refused.returncode, "not passively safe" in refused.stderr) == (2, True)
    assert formation(*options, 40).returncode == 0
    plan = guidance.plan(load_scenario(tmp_path / "s.toml"))
    assert plan.status == "safe"
    assert guidance.passive_safety(plan).min_separation_m >= 40


@pytest.mark.parametrize("case", ORBITS)
@pytest.mark.parametrize(("start", "target"), list(zip(SHAPES, np.roll(SHAPES, 1), strict=True)))
def test_drafts_plan_on_every_orbit(case, start, target):
    ahead_m = 990e3 if case == "far" else 0.0
    draft = new_scenario(start, target, deputies=3, chief=chief_of(case), ahead_m=ahead_m)
    assert draft.keep_out_m > 20
    assert guidance.plan(draft).status == "safe"


def test_a_line_keeps_its_spacing_round_an_eccentric_orbit():
    """With δλ alone, the distance at perigee would be nine times that at apogee."""
    transfer = plannable_transfer(new_scenario(deputies=1, size_m=150, chief=chief_of("eccentric")))
    times_s = np.linspace(1, transfer.model.orbit_s, 200)
    ends_m = [orbit.coast(transfer.initial_states, time_s)[:, :3] for time_s in times_s]
    distances_m = np.linalg.norm(np.diff(ends_m, axis=1), axis=-1)
    assert distances_m.max() == pytest.approx(150, rel=0.03)
    assert distances_m.min() > 75


def test_an_orbit_beyond_the_range_is_refused_by_its_option(tmp_path):
    refused = formation("new", "--eccentricity", 0.9, "--out", tmp_path / "s.toml")
    assert (refused.returncode, "--eccentricity: 0.9 is outside" in refused.stderr) == (2, True)
