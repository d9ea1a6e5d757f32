import math
from datetime import UTC, datetime

import pytest

from ground_tools import InputError, load_scenario
from ground_tools.formats.scenario_file import scenario_from_table, table_from_scenario
from tests.support import CASE_STUDY, edited_case_study, example

ACCELERATION = "max_acceleration_m_s2 = 35e-6"


def test_values_arrive_in_si():
    scenario = example()
    assert scenario.chief.semi_major_axis_m == 6771e3
    assert scenario.chief.mean_anomaly_rad == math.pi
    assert scenario.deputies[1].max_slew_rate_rad_s == math.radians(2)
    assert scenario.deputies[1].target_roe_m == (0, 0, -150, 0, 0, -300)


def test_thrust_and_mass_give_the_acceleration(tmp_path):
    path = edited_case_study(tmp_path, (ACCELERATION, "max_thrust_n = 0.007\nmass_kg = 200"))
    assert load_scenario(path).deputies[0].max_acceleration_m_s2 == pytest.approx(35e-6)


@pytest.mark.parametrize(
    "spelling",
    ["2026-03-01T00:00:00Z", "2026-03-01", '"2026-03-01 00:00 UTC"', "2026-03-01T02:00:00+02:00"],
)
def test_epochs_are_utc_and_survive_a_round_trip(tmp_path, spelling):
    scenario = load_scenario(
        edited_case_study(tmp_path, ("format = 1", f"format = 1\nepoch = {spelling}"))
    )
    assert scenario.epoch == datetime(2026, 3, 1, tzinfo=UTC)
    assert scenario_from_table(table_from_scenario(scenario), "copy") == scenario


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_files_as_editors_save_them(tmp_path, encoding, line_end):
    text = CASE_STUDY.read_text().replace('"A"', '"Zoë"').replace("\n", line_end)
    (tmp_path / "s.toml").write_bytes(text.encode(encoding))
    scenario = load_scenario(tmp_path / "s.toml")
    assert (scenario.deputies[0].name, scenario.deputies[1:]) == ("Zoë", example().deputies[1:])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("keep_out_m = 100", "", r"safety\.keep_out_m: is missing"),
        ("keep_out_m", "keepout_m", r"safety\.keepout_m: unknown key\. Did you mean keep_out_m\?"),
        (
            "target_roe_m",
            "target_roe",
            "deputy 'A': target_roe: unknown key. Did you mean target_roe_m",
        ),
        ("format = 1", "format = 2", "format: this release reads format 1"),
        ("format = 1", "", "format: is missing"),
        ("eccentricity = 0.001", "eccentricity = nan", r"chief\.eccentricity: must be a finite"),
        ("[0, -400, 0,", "[0, inf, 0,", r"deputy 'A': initial_roe_m\[1\]: must be a finite"),
        ("[0, -400, 0,", "[0, -400,", "initial_roe_m: must have at least 6"),
        ("keep_out_m = 100", 'keep_out_m = "100"', "keep_out_m: must be a valid number"),
        ("keep_out_m = 100", "keep_out_m = true", "keep_out_m: must be a valid number"),
        ("keep_out_m = 100", "keep_out_m = -1", r"safety\.keep_out_m: must not be negative"),
        ('name = "B"', 'name = "A "', "deputy 'A': name: is a duplicate"),
        ('name = "B"', 'name = "\\u001b[2J"', "name: must not hold control"),
        ("= 6771", "= 6771000", r"chief\.semi_major_axis_km: .*metres typed as kilometres"),
        ("= 6771", "= 400", r"chief\.semi_major_axis_km: .*inside the Earth"),
        ("eccentricity = 0.001", "eccentricity = 0.9", r"chief\.eccentricity: .*range"),
        ("inclination_deg = 98", "inclination_deg = 181", r"chief\.inclination_deg: .*180°"),
        ("[0, -400, 0,", "[0, -1001e3, 0,", "deputy 'A': initial_roe_m: δλ .*range"),
        ("coast_s = 100", "coast_s = 60", r"schedule\.coast_s: .*too short"),
        ("burns = 22", "burns = 1000000000", r"schedule\.burns: must be from 1 to 1000"),
        ("[0, -400, 0,", "[0, -250, 0,", "deputy 'B': initial_roe_m: starts .* from deputy 'A'"),
        ("[0, 0, 0, -150, 300, 0]", "[0, 20, 0, 0, 0, 0]", "deputy 'A': target_roe_m: .*the chief"),
        (ACCELERATION, "max_thrust_n = 0.007", "deputy 'A': mass_kg"),
        (ACCELERATION, "max_thrust_n = -1\nmass_kg = 5", "deputy 'A': max_thrust_n: must be above"),
        (ACCELERATION, f"{ACCELERATION}\nmax_thrust_n = 1", "give either"),
        ("max_slew_rate_deg_s = 2", "max_slew_rate_deg_s = 0", "deputy 'A': max_slew_rate_deg_s"),
        ("format = 1", 'format = 1\nepoch = "01/02/2026"', "epoch: must be a UTC time"),
        ("[safety]", "[safety", "not valid TOML.*line 19"),
    ],
)
def test_bad_input_names_the_file_and_the_key(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message) as caught:
        load_scenario(edited_case_study(tmp_path, (old, new)))
    assert str(caught.value).startswith(str(tmp_path / "scenario.toml"))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (b"#" * (2**20 + 1), "limit of 1 MiB"),
        ('\nname = "Спутник"'.encode("cp1251"), "line 2: byte 0xD1 .* Save it as UTF-8"),
        (b"a = " + b"[" * 5000, "not valid TOML"),
        (CASE_STUDY.read_bytes() + b'[[deputy]]\nname = "x"\n' * 200, "deputy: .*at most 200"),
    ],
    ids=["empty", "large", "code page", "deep", "crowd"],
)
def test_unreadable_files_are_refused(tmp_path, data, message):
    (tmp_path / "s.toml").write_bytes(data)
    with pytest.raises(InputError, match=message):
        load_scenario(tmp_path / "s.toml")


def test_a_western_code_page_is_read_with_a_warning(tmp_path):
    (tmp_path / "s.toml").write_bytes(
        CASE_STUDY.read_text().replace('"A"', '"Zoë"').encode("cp1252")
    )
    with pytest.warns(UserWarning, match="read as Windows-1252"):
        assert load_scenario(tmp_path / "s.toml").deputies[0].name == "Zoë"


@pytest.mark.filterwarnings("error")
def test_any_code_page_may_be_used_in_comments(tmp_path):
    (tmp_path / "s.toml").write_bytes(f"# 編隊\n{CASE_STUDY.read_text()}".encode("cp932"))
    assert load_scenario(tmp_path / "s.toml") == example()
