"""Exports from all over the range, read by another library and flown by another integrator."""

import csv
import itertools

import brahe
import ccsds_ndm
import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.interpolate import BarycentricInterpolator

from benchmarks import reference
from ground_tools import export_plan, import_scenario
from hil_sim.plant.forces import j2_forces
from tests.ground_tools.orbit_data.test_export_firings import seconds, state_of
from tests.ground_tools.wide_cases import ORBITS, wide_plan


@pytest.fixture(scope="module", params=ORBITS)
def exported(request, tmp_path_factory):
    plan = wide_plan(request.param)
    return plan, export_plan(plan, tmp_path_factory.mktemp("export"))[0].parent


def segments(path):
    for segment in ccsds_ndm.from_file(str(path)).segments:
        points = segment.data.state_vector
        yield np.array([seconds(p.epoch) for p in points]), np.array(list(map(state_of, points)))


def flown(state, start_s, end_s, push=(0.0, 0.0, 0.0)):
    """`push` is in its own frame."""

    def rates(_, now):
        thrust = push @ brahe.rotation_eci_to_rtn(now)
        return np.append(now[3:], j2_forces(0, now[None])[0] + thrust)

    return solve_ivp(rates, (start_s, end_s), state, "DOP853", rtol=1e-12, atol=1e-9).y[:, -1]


def test_the_manoeuvres_reach_the_target(exported):
    plan, folder = exported
    data, end_s = ccsds_ndm.from_file(str(folder / "A.opm")).segment.data, plan.switch_times_s[-1]
    state, time_s = state_of(data.state_vector), 0.0
    for burn in data.maneuver_parameters:
        start_s = seconds(burn.man_epoch_ignition)
        state, time_s = flown(state, time_s, start_s), start_s + burn.man_duration
        push = 1e3 * np.array([burn.man_dv_1, burn.man_dv_2, burn.man_dv_3]) / burn.man_duration
        state = flown(state, start_s, time_s, push)
    chief = flown(next(segments(folder / "chief.oem"))[1][0], 0.0, end_s)
    axes = reference.Axes(plan.scenario.chief.inclination_rad, plan.scenario.chief.raan_rad)
    [roe_m] = axes.roe_m([chief, flown(state, time_s, end_s)])
    assert roe_m == pytest.approx(plan.scenario.deputies[0].target_roe_m, abs=0.6)


def test_the_ephemeris_interpolates_where_it_is_lowest(exported):
    [(times_s, states)] = segments(exported[1] / "chief.oem")
    lowest = 4 + np.linalg.norm(states[4:-4, :3], axis=1).argmin()
    near, time_s = slice(lowest - 3, lowest + 5), times_s[lowest : lowest + 2].mean()
    found_m = BarycentricInterpolator(times_s[near], states[near, :3])(time_s)
    assert found_m == pytest.approx(flown(states[lowest], times_s[lowest], time_s)[:3], abs=1e-3)


def test_the_table_gives_each_direction_in_the_deputys_own_frame(exported):
    with (exported[1] / "burns.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["deputy"] == "A"]
    edges = {
        body: [(t[at], s[at]) for t, s in segments(exported[1] / f"{body}.oem") for at in (0, -1)]
        for body in ("chief", "A")
    }
    assert rows
    for row, moment in itertools.product(rows[:2], ("start", "end")):
        time_s = seconds(row[f"{moment}_utc"])
        own = min(edges["A"], key=lambda edge: abs(edge[0] - time_s))[1]
        chief = flown(edges["chief"][0][1], 0.0, time_s)
        inertial = [float(row[f"direction_{x}"]) for x in "rtn"] @ brahe.rotation_eci_to_rtn(chief)
        told = [float(row[f"{moment}_own_{x}"]) for x in "rtn"]
        assert told == pytest.approx(brahe.rotation_eci_to_rtn(own) @ inertial, abs=1e-6)


def test_an_export_imports_as_the_same_satellites(exported):
    """On the equator the line of nodes is anybody's choice, so it is states that must agree."""
    again = import_scenario(sorted(exported[1].glob("*.oem")), "chief")
    chief = again.chief
    angles = (chief.inclination_rad, chief.raan_rad, chief.arg_perigee_rad, chief.mean_anomaly_rad)
    states = reference.Axes(*angles[:2]).states(
        np.array([chief.semi_major_axis_m, chief.eccentricity, *angles]),
        [deputy.initial_roe_m for deputy in again.deputies],
    )
    for name, state in zip(("chief", "A", "B"), states, strict=True):
        assert state == pytest.approx(next(segments(exported[1] / f"{name}.oem"))[1][0], abs=0.01)
