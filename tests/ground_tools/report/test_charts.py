import base64
from dataclasses import replace

import numpy as np
import pytest

import guidance
from ground_tools import InputError, load_scenario
from ground_tools.formats import ROE_HEADINGS
from ground_tools.report.charts import sections
from ground_tools.report.from_plan import flight_of_plan
from ground_tools.report.from_simulation import flight_of_simulation
from ground_tools.report.listings import firing_listing
from ground_tools.report.logs import read_by_deputy
from ground_tools.report.page import page
from ground_tools.report.thinning import paths_m
from ground_tools.report.thrust_rows import thrust_blocks
from ground_tools.text import CsvWriter
from guidance.mission import Firings
from tests.ground_tools.wide_cases import wide_plan
from tests.support import case_path, example, example_plan


def charts_of(flight, title):
    return next(section.charts for section in sections(flight) if section.title == title)


def unpacked(array):
    return np.frombuffer(base64.b64decode(array["bdata"]), "<f4")


def lines_of(chart, axis="y"):
    packed = (trace for trace in chart["data"] if isinstance(trace[axis], dict))
    return {trace["name"]: unpacked(trace[axis]) for trace in packed}


def test_a_deputys_own_firings_are_drawn_and_listed():
    plan = guidance.plan(load_scenario(case_path("cold_gas_on_off")))
    flight, deputy = flight_of_plan(plan), plan.deputies[0]
    fired_s = deputy.firing_times_s[deputy.acceleration_rtn_m_s2.any(axis=1)]
    (chart,) = charts_of(flight, "Thrust")
    corners_s = 3600 * lines_of(chart, "x")["A"].reshape(-1, 5)
    assert corners_s[:, 1:3] == pytest.approx(fired_s, abs=0.01)
    assert unpacked(chart["data"][0]["customdata"]) == pytest.approx(1)
    rows = [row.split("</td><td>") for row in firing_listing(flight).split("<tr>")[2:]]
    assert sum(float(row[3]) for row in rows) == pytest.approx(1e3 * plan.delta_v_m_s, abs=0.03)


def test_windows_and_eclipses_are_told_apart(simulated):
    flight = flight_of_simulation(simulated())
    schedule = replace(flight.scenario.schedule, no_thrust_s=[[90, 180]], no_thrust_in_eclipse=True)
    scenario = replace(load_scenario(case_path("eclipse_drift")), schedule=schedule)
    flight = replace(flight, scenario=replace(scenario, deputies=flight.scenario.deputies))
    edges_h = lines_of(charts_of(flight, "Thrust")[0], "x")
    assert 3600 * edges_h["no-thrust window"] == pytest.approx([90, 90, 180, 180])
    # At the equinox, with the Sun in this low orbit's plane.
    assert 60 * np.diff(edges_h["eclipse"]).reshape(-1)[1::4].max() == pytest.approx(36, abs=1)


def test_the_nearest_pair_is_the_least_of_all_pairs_which_start_hidden():
    (chart,) = charts_of(flight_of_plan(example_plan()), "Distances")
    lines = lines_of(chart)
    nearest_m = lines.pop("nearest pair")
    assert nearest_m == pytest.approx(np.min(list(lines.values()), axis=0))
    assert nearest_m.min() == pytest.approx(example_plan().min_separation_m, abs=0.1)
    assert [trace.get("visible") for trace in chart["data"]].count(False) == len(lines) == 10


def test_a_metre_is_as_long_on_each_axis_in_space(simulated):
    scene = charts_of(flight_of_simulation(simulated()), "In the chief's frame")[0]["layout"][
        "scene"
    ]
    scales = [np.ptp(scene[f"{axis}axis"]["range"]) / scene["aspectratio"][axis] for axis in "xyz"]
    assert scene["aspectmode"] == "manual"
    assert scales == pytest.approx([scales[0]] * 3)


def test_the_holds_charts_agree_with_the_summary(simulated):
    errors, spent = map(lines_of, charts_of(flight_of_simulation(simulated()), "Hold"))
    assert max(map(max, errors.values())) == pytest.approx(0.3815, abs=1e-3)
    # Commanded, where the summary has what the thrusters gave.
    assert sum(line[-1] for line in spent.values()) == pytest.approx(6.18e-6, rel=0.1)


def test_each_hold_is_measured_from_the_targets_of_its_own_manoeuvre(simulated):
    flight = flight_of_simulation(simulated())
    early_m, late_m = flight.roe_m[20], flight.roe_m[100]
    manoeuvres = [
        {"start_s": 0, "arrival_s": 1190, "target_roe_m": (early_m + 3).tolist()},
        {"start_s": 1210, "arrival_s": 9000, "target_roe_m": (0 * late_m).tolist()},
        {"start_s": 3000, "arrival_s": 5990, "target_roe_m": (late_m - 5).tolist()},
    ]
    chart = charts_of(flight_of_simulation(simulated(manoeuvres=manoeuvres)), "Hold")[0]
    assert 3600 * lines_of(chart, "x")["A"][:3] == pytest.approx([1200, np.nan, 6000], nan_ok=True)
    assert lines_of(chart)["A"][:3] == pytest.approx([3, np.nan, 5], nan_ok=True)


def test_an_estimate_is_set_against_its_own_deputys_truth_at_its_own_time(simulated):
    flight = flight_of_simulation(folder := simulated())
    with (folder / "estimates.csv").open("w", encoding="utf-8") as file:
        beliefs = ("position_sigma_m", "drag_m_s2", "thrust_efficiency")
        log = CsvWriter(file, ("time_s", "deputy", *ROE_HEADINGS, *beliefs))
        log.row(-60.0, "Bé", *[0] * 9)
        log.row(0.0, 7, *[0] * 9)
        for at, error_m in ((20, 0.5), (50, -2.0)):
            roe_m = flight.roe_m[at, 1] + error_m * np.eye(6)[3]
            log.row(flight.times_s[at], "Bé", *roe_m, 0.1, 0, 1)
    errors = lines_of(charts_of(flight_of_simulation(folder), "Estimate against truth")[0])
    assert errors == {"Bé": pytest.approx([0.5, 2.0])}


def stretched(flight, deputies, days):
    """Deputies in a line, 200 m apart, the last of which comes within 7 m for one sample."""
    times_s = np.arange(0, days * 86_400, 60.0)
    positions_m = np.zeros((len(times_s), deputies, 3))
    positions_m[..., 1] = 200 * np.arange(1, deputies + 1) + 20 * np.sin(times_s / 900)[:, None]
    positions_m[1001, -1, 1] = positions_m[1001, -2, 1] + 7
    starts_s = times_s[::20, None]
    firings = Firings(starts_s + np.array([0, 30]), np.full((len(starts_s), 3), 1e-6))
    fleet = [replace(flight.scenario.deputies[0], name=f"D{at}") for at in range(deputies)]
    return replace(
        flight,
        scenario=replace(flight.scenario, deputies=fleet),
        end_s=times_s[-1],
        holds_s=np.array([[9000, times_s[-1]]]),
        firings=[firings] * deputies,
        times_s=times_s,
        positions_m=positions_m,
        roe_m=positions_m.repeat(2, axis=-1),
        targets_m=np.zeros((len(times_s), deputies, 6)),
    )


@pytest.mark.parametrize(("deputies", "days"), [(6, 30), (200, 1)])
def test_a_large_flight_has_a_small_page_that_keeps_its_minimum(simulated, deputies, days):
    flight = stretched(flight_of_simulation(simulated()), deputies, days)
    assert len(page(flight)) < 13e6
    lines = lines_of(charts_of(flight, "Distances")[0])
    assert sum(line.min() == pytest.approx(7) for line in lines.values()) >= 2
    assert lines["nearest pair"].min() == pytest.approx(7)
    blocks = thrust_blocks(flight, 0)
    assert (blocks[0, 0], blocks[-1, 1]) == (0, flight.firings[0].times_s[-1, 1])
    assert np.array_equal(paths_m(flight)[0][[0, -1]], flight.positions_m[[0, -1]])


def test_a_log_gives_each_row_to_its_deputy_whatever_the_name(tmp_path):
    names = ['a, "b"', "=1", "#2", "東"]
    with (path := tmp_path / "log.csv").open("w", encoding="utf-8") as file:
        log = CsvWriter(file, ("value", "deputy"))
        for value, name in enumerate(reversed(names)):
            log.row(value, name)
    assert np.ravel(read_by_deputy(path, names, "value")).tolist() == [3, 2, 1, 0]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("radial_m", "r", "no column radial_m"),
        ("-0.2037", "low", "low"),
        ("60.0,A", "60.0,Z", "one row for deputy 'A'"),
    ],
)
def test_a_damaged_log_is_refused_by_name(simulated, old, new, words):
    path = simulated() / "truth.csv"
    path.write_text(path.read_text(encoding="utf-8").replace(old, new, 1), encoding="utf-8")
    with pytest.raises(InputError, match=rf"truth\.csv: .*{words}"):
        flight_of_simulation(path.parent)


def test_a_group_far_from_the_chief_is_drawn_about_its_own_centre():
    flight = flight_of_plan(wide_plan("far"))
    drawn_m = flight.drawn_positions_m
    assert np.abs(drawn_m).max() < 3000
    assert np.diff(drawn_m, axis=1) == pytest.approx(np.diff(flight.positions_m, axis=1), abs=20)
    assert not any("chief" in name for name in lines_of(charts_of(flight, "Distances")[0]))
    assert np.abs(lines_of(charts_of(flight, "Mean relative elements")[1])["A"]).max() < 3000


def test_samples_do_not_skip_perigee():
    flight = flight_of_plan(wide_plan("eccentric"))
    perigee_s = 0.3 / np.sqrt(3.986e14 / 37e6**3)
    after = np.searchsorted(flight.times_s, perigee_s)
    # The chief turns 5 degrees in this time.
    assert flight.times_s[after] - flight.times_s[after - 1] < 65


def test_a_thinned_log_keeps_perigee():
    flight = flight_of_plan(wide_plan("eccentric"))
    times_s = np.arange(0.0, flight.end_s, 10.0)
    # Each position holds its own time, to show which are kept.
    clock_s = np.broadcast_to(times_s[:, None, None], (len(times_s), 2, 3))
    still_m = np.zeros((len(times_s), 2, 6))
    flight = replace(flight, times_s=times_s, positions_m=clock_s, roe_m=still_m, targets_m=still_m)
    kept_s = paths_m(flight)[0][:, 0, 0]
    steps_s = np.diff(kept_s[~np.isnan(kept_s)])
    assert steps_s[np.searchsorted(kept_s, 3400.0)] == 10 < np.median(steps_s)


def test_a_long_flight_is_timed_in_days():
    flight = flight_of_plan(guidance.plan(example("geostationary")))
    (chart,) = charts_of(flight, "Distances")
    assert chart["layout"]["xaxis"]["title"]["text"] == "Time (days)"
    assert lines_of(chart, "x")["nearest pair"][-1] == pytest.approx(6.98, abs=0.01)
