"""State vectors and Earth-fixed ephemerides that another library flew about a true Earth."""

import re
from datetime import timedelta
from pathlib import Path

import brahe
import numpy as np
import pytest
from astropy_iers_data import IERS_A_FILE

from benchmarks.import_accuracy import EPOCH, STEP_S, flown_truth, table_texts
from benchmarks.orbit_texts import oem_text, opm_text
from ground_tools import InputError, InputWarning
from tests.ground_tools.orbit_data.kite_cases import SAVED_AS, assert_deputies

pytestmark = pytest.mark.filterwarnings("error::ground_tools.InputWarning")
LAST_ROW = 180
MINUTES, HALF_MINUTES = range(0, LAST_ROW + 1, 6), range(0, LAST_ROW + 1, 3)


@pytest.fixture(scope="module")
def truth():
    yield flown_truth(500, 1, LAST_ROW * STEP_S)
    brahe.set_global_eop_provider(brahe.StaticEOPProvider.from_zero())


@pytest.fixture
def at_row(kites):
    def read(row, *texts, **options):
        return kites(*texts, chief="L01", epoch=EPOCH + timedelta(seconds=STEP_S * row), **options)

    return read


def vectors(truth, chief_row, deputy_row):
    return [
        opm_text(name, "GCRF", EPOCH, STEP_S * row, truth.states[row, body])
        for body, (name, row) in enumerate([("L01", chief_row), ("L02", deputy_row)])
    ]


def mix(truth):
    return vectors(truth, 0, 0)[0], table_texts(truth, MINUTES, "OEM")[1]


@pytest.mark.parametrize("start", [0, LAST_ROW])
def test_the_full_model_carries_a_state_half_an_hour_either_way(truth, at_row, start):
    with pytest.warns(InputWarning, match="carried 30 min by the full force model"):
        scenario = at_row(start, *vectors(truth, start, LAST_ROW - start))
    assert_deputies(scenario, truth.roe_m(start), tolerance_m=1)


@pytest.mark.parametrize("row", [6, LAST_ROW])
def test_j2_alone_gives_the_size_of_its_error(truth, at_row, without, row):
    without("brahe")
    with pytest.warns(InputWarning, match="by J2 alone") as told:
        [deputy] = at_row(0, *vectors(truth, 0, row)).deputies
    [likely_m] = re.findall(r"elements is (\S+) m", str(told[0].message))
    assert 0.2 < np.abs(deputy.initial_roe_m - truth.roe_m(0)).max() / float(likely_m) < 2.5


def test_an_error_far_past_the_keep_out_is_refused(truth, at_row, without):
    without("brahe")
    with pytest.raises(InputError, match=r"against a keep-out of 20 m.*`full` extra"):
        at_row(0, *vectors(truth, 0, LAST_ROW), keep_out_m=20)


@pytest.mark.parametrize("kind", ["OEM", "SP3", "SP3 of positions"])
@pytest.mark.parametrize("row", [0, 2, 91, LAST_ROW])
def test_earth_fixed_tables_need_no_orientation_data(truth, at_row, without, kind, row):
    without("astropy_iers_data")
    scenario = at_row(row, *table_texts(truth, HALF_MINUTES, kind))
    assert_deputies(scenario, truth.roe_m(row), tolerance_m=0.3 if "positions" in kind else 0.02)


@pytest.mark.parametrize("encoded", SAVED_AS.values(), ids=SAVED_AS)
def test_sp3_in_gps_time_mixes_with_an_inertial_state(truth, at_row, encoded):
    sp3 = table_texts(truth, MINUTES, "SP3")[0].replace("L01", "L09")
    scenario = at_row(0, vectors(truth, 0, 0)[0], encoded(sp3), deputies=["L02"])
    assert_deputies(scenario, truth.roe_m(0), tolerance_m=0.1)


def test_a_mix_takes_its_orientation_from_the_package_or_a_file(truth, at_row, without, tmp_path):
    assert_deputies(at_row(0, *mix(truth)), truth.roe_m(0), tolerance_m=0.1)
    without("astropy_iers_data")
    with pytest.raises(InputError, match=r"in ITRF and the chief in GCRF.*no Earth orientation"):
        at_row(0, *mix(truth))
    table, lines = tmp_path / "finals", Path(IERS_A_FILE).read_text().splitlines(keepends=True)
    march = "".join(line for line in lines if line.startswith("26 3"))
    table.write_text(march)
    assert_deputies(at_row(0, *mix(truth), eop=table), truth.roe_m(0), tolerance_m=0.1)
    # As a forecast might be: UT1 is uncertain by 20 ms.
    table.write_text(re.sub(r"(?m)^(.{68}).{10}", r"\1 0.0200000", march))
    with pytest.warns(InputWarning, match="orientation at the start is uncertain.* is 10 m"):
        at_row(0, *mix(truth), eop=table)
    for text, cause in [(lines[0], "no Earth orientation for 2026-03-18"), ("x", "not an IERS")]:
        table.write_text(text)
        with pytest.raises(InputError, match=f"finals: .*{cause}"):
            at_row(0, *mix(truth), eop=table)


@pytest.mark.parametrize("kind", ["OEM", "SP3 of positions"])
@pytest.mark.parametrize(("model", "burn_m_s"), [("full", 0.005), ("J2", 0.05)])
def test_nothing_is_interpolated_across_a_burn(truth, at_row, without, kind, model, burn_m_s):
    burnt = truth.with_burn(92, burn_m_s)
    texts = table_texts(burnt, MINUTES, kind)
    if model == "J2":
        without("brahe")
    for row in (79, 106):
        assert_deputies(at_row(row, *texts), burnt.roe_m(row), tolerance_m=0.3)
    with pytest.raises(InputError, match=r"L02: it burns.* around 2026-03-18T12:1[45]"):
        at_row(93, *texts)


def test_a_time_given_twice_divides_a_segment(truth, at_row):
    burnt, times_s = truth.with_burn(90, 1.0), STEP_S * np.array(MINUTES, float)
    after = truth.states[90, 1] + np.append(
        [0, 0, 0], brahe.rotation_eci_to_rtn(truth.states[90, 1])[1]
    )
    states = np.insert(burnt.states[MINUTES, 1], 16, after, axis=0)
    chief = oem_text("L01", "GCRF", EPOCH, times_s, truth.states[MINUTES, 0])
    deputy = oem_text("L02", "GCRF", EPOCH, np.insert(times_s, 16, 900), states)
    for row in (88, 92):
        assert_deputies(at_row(row, chief, deputy), burnt.roe_m(row))
    assert at_row(90, chief, deputy).deputies[0].initial_roe_m[0] > 1000


def test_sp3_flags_absent_values_and_manoeuvres(truth, at_row):
    lines = table_texts(truth, MINUTES, "SP3")[0].split("\n")
    at = [index for index, line in enumerate(lines) if line.startswith("PL02")][15]
    absent, flagged = lines.copy(), lines.copy()
    absent[at], flagged[at] = "PL02" + f"{0:14.6f}" * 4, lines[at].ljust(78) + "M"
    assert_deputies(at_row(90, "\n".join(absent)), truth.roe_m(90))
    with pytest.raises(InputError, match="L02: the start falls in a manoeuvre"):
        at_row(87, "\n".join(flagged))


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[:-200], r"line 17\d: is cut short"),
        (lambda text: text[: text.rindex("*")] + "EOF", "30 of 31 epochs"),
        (lambda text: text.replace("PL02", "PL02 ", 1), "line 26: "),
        (lambda text: text.replace("GPS", "GLO"), "time system GLO"),
    ],
)
def test_a_damaged_sp3_is_refused(truth, at_row, damage, cause):
    with pytest.raises(InputError, match=cause):
        at_row(0, damage(table_texts(truth, MINUTES, "SP3")[0]))


def test_a_sparse_table_serves_only_at_its_own_times(truth, at_row):
    texts = table_texts(truth, range(0, LAST_ROW + 1, 45), "OEM")
    assert_deputies(at_row(45, *texts), truth.roe_m(45))
    with pytest.raises(InputError, match="too sparse"):
        at_row(50, *texts)
