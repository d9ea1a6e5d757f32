"""Exports of deputies that fire on timetables of their own, far from the chief."""

import csv
import itertools
import shutil
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache

import brahe
import ccsds_ndm
import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.interpolate import BarycentricInterpolator

import guidance
from ground_tools import InputError, export_plan, import_scenario, save_plan
from guidance.dynamics import orbit
from guidance.verification import thrust_of, transfer_of
from hil_sim.plant.forces import j2_forces
from tests.ground_tools.orbit_data.orbit_files import EPOCH
from tests.support import example, formation

MASS_KG, IMPULSE_S = 20.0, 60.0
TO_PLAN = brahe.rotation_gcrf_to_tod(brahe.Epoch(EPOCH)) @ brahe.rotation_eme2000_to_gcrf()


@cache
def mixed_plan():
    """A is on or off, B throttles 9 km out and has drag, and C has no need to fire."""
    a, b, c, _ = (replace(deputy, mass_kg=MASS_KG) for deputy in example().deputies)
    on_off = {"max_acceleration_m_s2": 1e-3, "thruster": "on_off", "min_firing_s": 0.5}
    far = {"initial_roe_m": [0, -6e3, 0, 0, 0, 0], "target_roe_m": [0, 0, -4500, 0, 0, -9e3]}
    deputies = [
        replace(a, **on_off),
        replace(b, **far, max_acceleration_m_s2=1e-3, drag_acceleration_m_s2=-2e-7),
        replace(c, **on_off, initial_roe_m=[0, 2e4, 0, 0, 0, 0], target_roe_m=[0, 2e4, 0, 0, 0, 0]),
    ]
    return guidance.plan(replace(example(), deputies=deputies, epoch=EPOCH))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("export")
    return export_plan(mixed_plan(), path, specific_impulse_s=IMPULSE_S)[0].parent


def firings_s(name):
    plan = mixed_plan()
    deputy = plan.deputies["ABC".index(name)]
    own_s = deputy.firing_times_s
    times_s = np.reshape(plan.switch_times_s[:-1] if own_s is None else own_s, (-1, 2))
    return times_s[np.reshape(deputy.acceleration_rtn_m_s2, (-1, 3)).any(axis=1)]


def planned_states(times_s):
    fine_s = np.union1d(times_s, np.arange(0, times_s[-1], 5.0))
    states = transfer_of(mixed_plan()).states_at(thrust_of(mixed_plan()), fine_s)
    return states[np.searchsorted(fine_s, times_s)]


def seconds(label):
    return (datetime.fromisoformat(label.rstrip("Z") + "Z") - EPOCH).total_seconds()


def state_of(v):
    return 1e3 * (np.array([[v.x, v.y, v.z], [v.x_dot, v.y_dot, v.z_dot]]) @ TO_PLAN.T).ravel()


def test_the_fleet_is_mixed():
    a, b, c = mixed_plan().deputies
    assert (len(a.firing_times_s) > 0, b.firing_times_s, len(c.firing_times_s)) == (True, None, 0)


@pytest.mark.parametrize("name", "ABC")
def test_the_table_has_each_deputys_own_firings(folder, name):
    with (folder / "burns.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["deputy"] == name]
    found_s = [seconds(row[key]) for row in rows for key in ("start_utc", "end_utc")]
    assert found_s == pytest.approx(firings_s(name).ravel(), abs=2e-6)
    delta_v_m_s = mixed_plan().deputies["ABC".index(name)].delta_v_m_s
    assert sum(float(row["delta_v_m_s"]) for row in rows) == pytest.approx(delta_v_m_s)
    burns = ccsds_ndm.from_file(str(folder / f"{name}.opm")).segment.data.maneuver_parameters
    change_kg = MASS_KG * np.expm1(-delta_v_m_s / (9.80665 * IMPULSE_S))
    assert sum(float(row["delta_mass_kg"]) for row in rows) == pytest.approx(change_kg)
    assert sum(burn.man_delta_mass for burn in burns) == pytest.approx(change_kg)


@pytest.mark.parametrize("name", "ABC")
def test_segments_end_at_every_switch_and_interpolate_to_a_millimetre(folder, name):
    edges_s, times_s, positions_m = [0.0], [], []
    for segment in ccsds_ndm.from_file(str(folder / f"{name}.oem")).segments:
        points = segment.data.state_vector
        at_s = np.array([seconds(point.epoch) for point in points])
        assert at_s[0] == edges_s[-1]
        edges_s.append(at_s[-1])
        # The first step, where Lagrange interpolation is at its worst.
        times_s.append(at_s[:2].mean())
        through = BarycentricInterpolator(at_s[:8], [state_of(point)[:3] for point in points[:8]])
        positions_m.append(through(times_s[-1]))
    switches_s = np.unique([0, *firings_s(name).ravel(), mixed_plan().switch_times_s[-1]])
    assert edges_s == pytest.approx(switches_s, abs=2e-6)
    expected_m = planned_states(np.array(times_s))[:, 1 + "ABC".index(name), :3]
    assert np.array(positions_m) == pytest.approx(expected_m, abs=1e-3)


@pytest.mark.parametrize("name", "AB")
def test_manoeuvres_held_in_the_deputys_own_frame_fly_the_plan(folder, name):
    plan, body = mixed_plan(), 1 + "AB".index(name)
    data = ccsds_ndm.from_file(str(folder / f"{name}.opm")).segment.data
    drag = np.array([0, plan.scenario.deputies[body - 1].drag_acceleration_m_s2, 0])
    arcs = [(0.0, drag)]
    for burn in data.maneuver_parameters:
        assert burn.man_ref_frame == "RSW_ROTATING"
        start_s, km_s = (
            seconds(burn.man_epoch_ignition),
            [burn.man_dv_1, burn.man_dv_2, burn.man_dv_3],
        )
        arcs.append((start_s, drag + 1e3 * np.array(km_s) / burn.man_duration))
        arcs.append((start_s + burn.man_duration, drag))

    def rates(_, state, push):
        return np.append(state[3:], j2_forces(0, state[None])[0] + push @ orbit.rtn_axes(state))

    state, end_s = state_of(data.state_vector), plan.switch_times_s[-1]
    for (start_s, push), (stop_s, _) in itertools.pairwise([*arcs, (end_s, None)]):
        if stop_s > start_s:
            flight = solve_ivp(rates, (start_s, stop_s), state, "DOP853", args=(push,), rtol=1e-12)
            state = flight.y[:, -1]
    assert np.linalg.norm(state[:3] - planned_states(np.array([end_s]))[0, body, :3]) < 0.5
    assert (len(data.maneuver_parameters) > len(firings_s(name))) == (name == "B")


def test_the_files_say_what_their_keys_cannot(folder):
    text = (folder / "B.opm").read_text().replace("\nCOMMENT", "")
    for fact in ("rotates with the orbit", "IAU 2006", "transversal -2e-07 m/s**2"):
        assert fact in text


def test_an_export_imports_in_the_middle_of_a_short_firing(folder):
    time_s = round(firings_s("A")[1].mean(), 3)
    start = EPOCH + timedelta(seconds=time_s)
    scenario = import_scenario(sorted(folder.glob("*.oem")), "chief", epoch=start)
    expected_m = orbit.EQUATOR.mean_formation(planned_states(np.array([time_s]))[0])[1]
    found_m = np.array([deputy.initial_roe_m for deputy in scenario.deputies])
    assert found_m == pytest.approx(expected_m, abs=0.01)


def test_exporting_again_removes_only_our_stale_files(folder, tmp_path):
    again = shutil.copytree(folder, tmp_path / "again")
    shutil.copy(again / "B.oem", again / "B_as_flown.oem")
    (again / "Z.oem").write_text("CCSDS_OEM_VERS = 2.0\nORIGINATOR = OPS\nOBJECT_NAME = Z\n")
    scenario = mixed_plan().scenario
    save_plan(guidance.plan(replace(scenario, deputies=scenario.deputies[:1])), tmp_path / "p.json")
    options = ("--oem-version", "1.0", "--specific-impulse-s", 220)
    assert formation("export", tmp_path / "p.json", "--out", again, *options).returncode == 0
    kept = {"burns.csv", "chief.oem", "A.oem", "A.opm", "B_as_flown.oem", "Z.oem"}
    assert {path.name for path in again.iterdir()} == kept
    assert (again / "A.oem").read_text().startswith("CCSDS_OEM_VERS = 1.0\n")
    assert "specific impulse of 220 s" in (again / "A.opm").read_text()


@pytest.mark.parametrize(
    "option", [{"oem_version": "3"}, {"specific_impulse_s": 0}, {"specific_impulse_s": np.nan}]
)
def test_a_bad_option_is_refused_by_name(tmp_path, option):
    with pytest.raises(InputError, match=next(iter(option))):
        export_plan(mixed_plan(), tmp_path, **option)
