import ccsds_ndm
import numpy as np
import pytest

from benchmarks import reference
from ground_tools import InputError, load_scenario
from ground_tools.text.dates import parse_utc
from tests.ground_tools.orbit_data import orbit_files as made
from tests.support import formation

PAIR = ("ALPHA", "BÊTA")


def assert_is_beta(scenario, tolerance_m=0.01):
    turn = made.brahe.rotation_gcrf_to_tod(made.brahe.Epoch(made.EPOCH))
    states = ((made.gcrf_state(name).reshape(2, 3) @ turn.T).ravel() for name in PAIR)
    expected_m = reference.relative_elements(
        *(reference.mean(reference.classical(s)) for s in states)
    )
    assert scenario.deputies[0].initial_roe_m == pytest.approx(expected_m, abs=tolerance_m)


def as_xml(text):
    return ccsds_ndm.from_str(text.replace("Ê", "E")).to_str("xml")


@pytest.mark.parametrize("write", [made.omm, made.opm, made.oem])
@pytest.mark.parametrize("spell", [str, as_xml, str.lower])
def test_every_message_gives_the_same_elements(imported, write, spell):
    assert_is_beta(imported(*(spell(write(name)) for name in PAIR)))


@pytest.mark.parametrize(
    ("frame", "system"), [("EME2000", "TAI"), ("TOD", "GPS"), ("TEME", "TT"), ("MOD", "UTC")]
)
def test_frames_and_time_systems_are_converted(imported, frame, system):
    # Left unconverted, the nearest two frames would differ by 0.5 m.
    assert_is_beta(imported(made.opm("ALPHA"), made.opm("BÊTA", frame, system)), 0.1)


def test_element_sets_mix_with_state_vectors(imported):
    assert_is_beta(imported(made.tle(["ALPHA"]), made.opm("BÊTA")), 0.1)


@pytest.mark.filterwarnings("ignore:.*read as Windows-1252")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_element_sets_as_people_save_them(imported, encoding):
    scenario = imported("\r\n" + made.tle(PAIR).replace("\n", "  \r\n\r\n"), encoding=encoding)
    assert scenario.deputies[0].name == "BÊTA"
    assert_is_beta(scenario)


def test_untitled_element_sets_go_by_number(imported):
    assert_is_beta(imported(made.tle(PAIR, titled=False), chief="90001"))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("= EARTH", "= MOON", "centre is MOON"),
        ("GCRF", "MCI", "frame MCI is not known"),
        ("= UTC", "= GMST", "time system GMST"),
        ("\nY =", " [mi]\nY =", "mi"),
        ("EPOCH = 2026-03-18", "EPOCH = 2026-03-11", "168.0 h from the start"),
    ],
)
def test_what_cannot_be_converted_is_refused_by_name(imported, old, new, cause):
    with pytest.raises(InputError, match=cause):
        imported(made.opm("ALPHA"), made.opm("BÊTA").replace(old, new))


@pytest.mark.parametrize(
    ("chief", "cause"),
    [
        ("far", "δλ = .* is outside the model's range"),
        ("tall", "eccentricity 0.8.* outside the model's range"),
        ("alfa", "the files have ALPHA"),
    ],
)
def test_formations_out_of_range_get_the_reason(imported, chief, cause):
    with pytest.raises(InputError, match=cause):
        imported(made.tle(), chief=chief)


def test_a_damaged_element_set_is_refused(imported):
    with pytest.raises(InputError, match="checksum"):
        imported(made.tle(PAIR).replace("97.5000", "97.6000", 1))


@pytest.mark.parametrize(
    "text",
    ["2026-03-18T12:00Z", "2026-077T12:00:00", "18 Mar 2026 12:00 utc", "2026-03-18 13:00+01:00"],
)
def test_usual_date_spellings(text):
    assert parse_utc(text) == made.EPOCH


def test_an_ambiguous_date_says_why():
    with pytest.raises(ValueError, match="either way round"):
        parse_utc("03/04/2026")


def test_the_command_names_what_it_left_out_and_keeps_an_existing_file(tmp_path):
    (tmp_path / "sets.tle").write_text(made.tle(), encoding="utf-8")
    command = ["import", "sets.tle", "--chief", "alpha", "--out", "s.toml"]
    result = formation(*command, cwd=tmp_path)
    assert result.returncode == 0
    assert "2 satellites were left out" in result.stderr
    assert formation(*command, "--to", "helix", cwd=tmp_path).returncode == 2
    scenario = load_scenario(tmp_path / "s.toml")
    assert_is_beta(scenario)
    assert all(np.array_equal(d.initial_roe_m, d.target_roe_m) for d in scenario.deputies)
