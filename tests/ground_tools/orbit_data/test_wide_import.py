"""Far, equatorial and eccentric formations, and the strangers that a catalogue has near them."""

import math
import re

import numpy as np
import pytest
from sgp4 import exporter
from sgp4.api import WGS72, Satrec

import guidance
from benchmarks import reference
from benchmarks.import_accuracy import STEP_S, flown_about
from benchmarks.orbit_texts import opm_text
from ground_tools import InputError, InputWarning, load_scenario
from ground_tools.orbit_data.mean_elements import chief_at
from guidance.mission import plannable_transfer, transfer_on
from tests.ground_tools.orbit_data import orbit_files as made
from tests.support import example, formation

pytestmark = pytest.mark.filterwarnings("ignore::ground_tools.InputWarning")
LOW = {"per_day": 15.1, "e": 0.001, "tilt": 97.5, "node": 40.0, "anomaly": 270.0}
GEOSTATIONARY = LOW | {"per_day": 1.0027, "e": 0.0002, "tilt": 0.04}
TALL = LOW | {"per_day": 1.22, "e": 0.8, "tilt": 59.0, "anomaly": 2.0}
AHEAD, CROSSING = LOW | {"anomaly": 274.0}, LOW | {"anomaly": 271.0, "tilt": 98.1}
ELSEWHERE = LOW | {"node": 200.0}


def element_set(number, per_day, e, tilt, node, anomaly):
    satellite, days = Satrec(), made.record("ALPHA").jdsatepoch + 0.5 - 2433281.5
    perigee, tilt, anomaly, node = np.radians([90.0, tilt, anomaly, node])
    rate = per_day * math.tau / 1440
    satellite.sgp4init(WGS72, "i", number, days, 0, 0, 0, e, perigee, tilt, anomaly, rate, node)
    satellite.intldesg = f"26{number:03}A"
    return exporter.export_tle(satellite)


def catalogue(*orbits):
    """Of the satellites S1, S2 and so on."""
    sets = (element_set(number, **orbit) for number, orbit in enumerate(orbits, 1))
    return "".join(f"S{n}\n{first}\n{second}\n" for n, (first, second) in enumerate(sets, 1))


@pytest.mark.parametrize(
    ("chief", "change"),
    [
        (LOW, {"anomaly": 278.0}),
        (GEOSTATIONARY, {"tilt": 0.03, "node": 70.0, "anomaly": 240.1}),
        (LOW | {"tilt": 179.5}, {"anomaly": 270.1, "e": 0.0011}),
        (TALL, {"anomaly": 3.0}),
    ],
)
def test_the_scenario_starts_where_sgp4_has_the_satellites(imported, chief, change):
    scenario = imported(catalogue(chief, chief | change), chief="S1", target="helix")
    at = made.brahe.Epoch(made.EPOCH)
    turn = made.brahe.rotation_gcrf_to_tod(at) @ made.brahe.rotation_gcrf_to_teme(at).T
    states = plannable_transfer(scenario).initial_states
    for state, orbit in zip(states, (chief, chief | change), strict=True):
        teme_km = Satrec.twoline2rv(*element_set(1, **orbit)).sgp4_tsince(0)[1]
        assert state[:3] == pytest.approx(1e3 * turn @ teme_km, abs=0.5)
    assert guidance.plan(scenario).status == "safe"


@pytest.mark.parametrize("degrees", [0.0, 2.9995, 3.0, 3.0005, 177.0, 180.0])
@pytest.mark.parametrize("anomaly", [0.0, 1.5])
def test_a_chief_at_the_edge_of_the_equatorial_band_keeps_its_state(degrees, anomaly):
    state = reference.cartesian(np.array([7e6, 0.001, math.radians(degrees), 1.0, 0.0, anomaly]))
    scenario = guidance.Scenario(**vars(example()) | {"chief": chief_at(state)})
    found = transfer_on(scenario, np.array([0.0, 1.0, 2.0])).initial_states[0]
    assert found == pytest.approx(state, abs=0.01)


@pytest.mark.parametrize(
    ("others", "taken"),
    [
        ([LOW | {"anomaly": 270.01}, AHEAD, CROSSING], ["S2"]),
        ([AHEAD, CROSSING, ELSEWHERE, AHEAD | {"per_day": 15.15}], ["S2"]),
        ([AHEAD, CROSSING], ["S2", "S3"]),
    ],
)
def test_strangers_are_not_swept_in(imported, others, taken):
    assert [d.name for d in imported(catalogue(LOW, *others), chief="S1").deputies] == taken


def test_a_satellite_on_a_crossing_orbit_has_to_be_named(imported):
    text = catalogue(LOW, CROSSING, ELSEWHERE)
    with pytest.raises(InputError, match=r"S2: it is 1\d\d km away. Name it with --deputy"):
        imported(text, chief="S1")
    assert len(imported(text, chief="S1", deputies=["S2"]).deputies) == 1


def test_far_deputies_form_the_shape_where_they_are_unless_gathered(imported):
    text = catalogue(LOW, AHEAD, AHEAD | {"anomaly": 274.02})
    deputies = imported(text, chief="S1", target="trailing").deputies
    centre_m = np.mean([deputy.initial_roe_m[1] for deputy in deputies])
    assert [d.target_roe_m[1] - centre_m for d in deputies] == pytest.approx([-300, 300], abs=0.01)
    gathered = imported(text, chief="S1", target="trailing", gather=True).deputies
    assert [deputy.target_roe_m[1] for deputy in gathered] == [-300, 300]


def test_new_takes_the_chief_alone_from_a_file(tmp_path):
    (tmp_path / "sets.tle").write_text(catalogue(LOW, TALL))
    command = ["new", "--orbit", "sets.tle", "--size-m", 75, "--out", "s.toml"]
    assert "name one with --chief" in formation(*command, cwd=tmp_path).stderr
    assert "Sun and Moon" in formation(*command, "--chief", "S2", cwd=tmp_path).stderr
    scenario = load_scenario(tmp_path / "s.toml")
    assert scenario.epoch == made.EPOCH
    assert scenario.chief.eccentricity == pytest.approx(0.8, abs=0.005)
    assert guidance.plan(scenario).status == "safe"


@pytest.mark.parametrize("anomaly", [-0.1, 3.0])
def test_the_likely_error_knows_perigee_from_apogee(imported, without, anomaly):
    truth = flown_about(np.array([37e6, anomaly, 0.8, 0, 1.0, 1.0]), 1800)
    made.brahe.set_global_eop_provider(made.brahe.StaticEOPProvider.from_zero())
    true_m = truth.roe_m(0)
    texts = [
        opm_text(name, "GCRF", made.EPOCH, STEP_S * row, truth.states[row, body])
        for body, (name, row) in enumerate([("L01", 0), ("L02", 180)])
    ]
    without("brahe")
    with pytest.warns(InputWarning, match="by J2 alone") as told:
        [deputy] = imported(*texts, chief="L01", keep_out_m=0).deputies
    [likely_m] = re.findall(r"elements is (\S+) m", str(told[0].message))
    assert 0.1 < np.abs(deputy.initial_roe_m - true_m).max() / float(likely_m) < 2.5
