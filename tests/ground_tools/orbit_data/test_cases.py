"""Files as operators get them: each gives its right value or refusal, however it was saved."""

import itertools
import re
from datetime import UTC, datetime

import numpy as np
import pytest

from ground_tools import InputError, InputWarning, import_scenario
from tests.ground_tools.orbit_data.kite_cases import (
    FAR,
    HELIX,
    NEAR,
    SAVED_AS,
    assert_deputies,
    case,
)
from tests.support import ROOT

pytestmark = [pytest.mark.quick, pytest.mark.filterwarnings("error::ground_tools.InputWarning")]
PUBLIC_DATA = ROOT.parent / "shared" / "data"


@pytest.fixture(params=SAVED_AS)
def encoded(request):
    return SAVED_AS[request.param]


@pytest.fixture
def read(kites, encoded):
    return lambda names, **options: kites(*(encoded(case(n)) for n in names.split()), **options)


@pytest.mark.parametrize(
    ("names", "expected_m"),
    [
        ("titled.tle untitled.tle", NEAR),
        ("untitled.tle titled.tle", NEAR),
        ("gp.csv", NEAR),
        ("blank_header.omm", NEAR),
        ("blank_object_id.omm", NEAR),
        ("qualified.xml", NEAR),
        ("angle_360.omm", (-2.72, 450.90, 625.94, -748.68, 0.09, 237.97)),
        ("earth_fixed_chief.oem earth_fixed_deputy.oem", HELIX),
    ],
)
def test_the_deputy_is_read(read, names, expected_m):
    scenario = read(names)
    assert_deputies(scenario, expected_m)
    assert (scenario.deputies[0].name, scenario.keep_out_m) == ("KITE 2", 100)


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        ("sgp4_xp.tle", "KITE 2: .*ephemeris type 4, for SGP4-XP.*0.txt: line 5"),
        ("line_number.omm", "0.txt: line 45: MEAN_ANOMALY: 'abc' is not a number"),
        ("decimal_comma.omm", "0.txt: line 38: INCLINATION: .*comma"),
        ("chief.oem cut_short.oem", "1.txt: line 24: is cut short: .*mid-line.*STOP_TIME"),
    ],
)
def test_the_file_is_refused_with_its_cause_and_line(read, names, cause):
    with pytest.raises(InputError, match=cause):
        read(names)


def test_namesakes_stay_apart(read):
    scenario = read("same_name.omm")
    assert_deputies(scenario, NEAR, FAR)
    assert [d.name for d in scenario.deputies] == ["UNKNOWN (100102)", "UNKNOWN (100103)"]


def test_an_alpha_5_number_is_known_in_digits(read):
    assert_deputies(read("alpha5.tle", deputies=["100102"]), NEAR)


def test_the_newest_issue_wins_in_any_order(read):
    for names in itertools.permutations(["chief.oem", "issue_new.oem", "issue_old.oem"]):
        assert_deputies(read(" ".join(names)), HELIX)


def test_a_start_just_after_a_burn_uses_only_later_points(read):
    start = datetime(2026, 7, 19, 12, 10, 30, tzinfo=UTC)
    [deputy] = read("chief.oem burn_in_segment.oem", epoch=start).deputies
    assert np.take(deputy.initial_roe_m, [0, 2, 3]) == pytest.approx([19.3, 23.5, 219.1], abs=0.1)


def test_an_unrelated_file_is_left_out_with_a_note(read):
    with pytest.warns(InputWarning, match="left out FAR: its ephemeris covers only 2026-07-20"):
        assert_deputies(read("chief.oem issue_new.oem unrelated_later.oem"), HELIX)


@pytest.mark.parametrize("has_full_model", [True, False])
def test_a_later_state_vector_brings_a_warning_that_covers_its_error(read, without, has_full_model):
    # This state was simulated with the Earth turned 60° from where it is at that time, so even the
    # full model does not find the helix. test_real_orbits.py tries it on a true Earth.
    if not has_full_model:
        without("brahe")
    with pytest.warns(InputWarning, match="carried 30 min .* likely error") as told:
        [deputy] = read("chief.opm deputy_30_min_later.opm").deputies
    largest_m = max(map(float, re.findall(r"([\d.]+) m\b", str(told[0].message))))
    error_m = np.abs(np.subtract(deputy.initial_roe_m, HELIX)).max()
    assert error_m < largest_m < 5 * error_m


@pytest.mark.skipif(not PUBLIC_DATA.is_dir(), reason="other people's files are not at hand")
@pytest.mark.parametrize(
    ("name", "chief", "cause"),
    [
        ("ccsds/ISS.resampled.truncated.txt", "1998-067A", "ISS was read, but .* no other"),
        ("ccsds/OEMExample1.txt", "1996-062A", "centre is MARS BARYCENTER.*line 10"),
        ("ccsds/OEMExample3.xml", "2000-028A", "centre is MARS BARYCENTER.*line 17"),
        ("ccsds/OMMExample1.txt", "23581", "GOES 9 was read"),
        ("ccsds/OMMExample2.xml", "23581", "GOES-9 was read"),
        ("ccsds/OPM-non-standard-units.txt", "godzilla 5", "time system GMST.*line 12"),
        ("ccsds/OPMExample1.txt", "godzilla 5", "was read, but"),
        ("ccsds/OPMExample2.txt", "eutelsat w4", "was read"),
        ("ccsds/OPMExample3.xml", "osprey 5", "perigee only 142 km up"),
        ("ccsds/OPMExample5.txt", "eutelsat w4", "was read"),
        *((f"celestrak/sample_omm.{end}", "5", "was read, but") for end in ("csv", "json", "xml")),
        ("formations_2026-03.tle", "proba-3 csc", "OSC: its epoch.* 216.2 h from the start"),
    ],
)
def test_public_files_are_read_as_far_as_their_orbits_allow(kites, encoded, name, chief, cause):
    with pytest.raises(InputError, match=cause):
        kites(encoded((PUBLIC_DATA / name).read_text("utf-8")), chief=chief)


@pytest.mark.skipif(not PUBLIC_DATA.is_dir(), reason="other people's files are not at hand")
@pytest.mark.parametrize(
    ("chief", "along_track_m"),
    [
        ("terrasar-x", {"TANDEM-X": 478.7}),
        ("grace-fo 1", {"GRACE-FO 2": -190762.5}),
        ("piesat a", {"PIESAT B": 74.3, "PIESAT C": -65.3, "PIESAT D": 229.3}),
    ],
)
def test_real_formations_are_found_among_other_satellites(saved, encoded, chief, along_track_m):
    paths = saved(encoded((PUBLIC_DATA / "formations_2026-03.tle").read_text()))
    with pytest.warns(InputWarning, match="left out"):
        scenario = import_scenario(paths, chief)
    found_m = {deputy.name: deputy.initial_roe_m[1] for deputy in scenario.deputies}
    assert found_m == pytest.approx(along_track_m, abs=0.1)
