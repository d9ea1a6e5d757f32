"""Who is who, which record is believed, and when the scenario starts."""

import itertools
import re
from datetime import UTC, datetime

import pytest

from ground_tools import InputError, InputWarning
from tests.ground_tools.orbit_data.kite_cases import FAR, HELIX, NEAR, assert_deputies, case

pytestmark = pytest.mark.filterwarnings("error::ground_tools.InputWarning")
CHIEF, NEW, OLD = map(case, ("chief.oem", "issue_new.oem", "issue_old.oem"))
NOON = datetime(2026, 7, 19, 12, tzinfo=UTC)


def from_minute(oem, minute):
    kept = [line for line in oem.splitlines() if not "2026" < line < f"2026-07-19T12:{minute:02}"]
    return re.sub(r"(START_TIME = .*T12):00", rf"\1:{minute:02}", "\n".join(kept)) + "\n"


@pytest.mark.parametrize("chief", ["kite  1", "90001", "090001", "2026-901A", "26901a"])
def test_a_satellite_answers_to_its_name_number_or_designator(kites, chief):
    assert_deputies(kites(case("titled.tle"), chief=chief), NEAR)


def test_namesakes_are_told_apart_by_designator_or_by_nothing(kites):
    unnumbered = re.sub(r"NORAD_CAT_ID.*\n", "", case("same_name.omm"))
    scenario = kites(unnumbered.replace("UNKNOWN", "TWIN"))
    assert [d.name for d in scenario.deputies] == ["TWIN (2026-901B)", "TWIN (2026-901C)"]
    assert_deputies(kites(re.sub("2026-901[BC]", "UNKNOWN", unnumbered)), NEAR, FAR)


def test_a_shared_name_is_not_enough_to_pick_one(kites):
    with pytest.raises(InputError, match=r"could be any of UNKNOWN \(100102\), UNKNOWN \(100103\)"):
        kites(case("same_name.omm"), deputies=["unknown"])


def test_a_tools_default_id_joins_nothing(kites):
    assert_deputies(kites(*(re.sub("2026-901.", "SatId", text) for text in (CHIEF, NEW))), HELIX)


def test_a_designator_joins_two_names_in_any_order(kites):
    for texts in itertools.permutations([case("titled.tle"), CHIEF, NEW.replace("KITE 2", "K2")]):
        with pytest.warns(InputWarning, match="K2 and KITE 2 have one number or designator"):
            assert_deputies(kites(*texts), HELIX)


def test_one_orbit_under_two_unrelated_names_does_not_zero_the_keep_out(kites):
    alias = NEW.replace("KITE 2", "K2").replace("2026-901B", "")
    with pytest.warns(InputWarning, match="left out K2: it has the orbit of KITE 2"):
        assert kites(CHIEF, NEW, alias).keep_out_m == 100
    with pytest.warns(InputWarning, match="^K2: it has the orbit of KITE 2"):
        assert_deputies(kites(CHIEF, NEW, alias, deputies=["kite 2", "k2"]), HELIX, HELIX)


@pytest.mark.parametrize("created", ["2026-07-19T10:00:00", ""])
def test_issues_that_differ_with_no_newest_are_refused(kites, created):
    with pytest.raises(InputError, match=r"records differ by .*1.txt: line 1, and .*2.txt"):
        kites(CHIEF, NEW, OLD.replace("2026-07-18T10:00:00", created))


def test_the_start_waits_for_the_newest_issue_but_an_old_one_serves_before_it(kites):
    texts = CHIEF, OLD, from_minute(NEW, 5)
    assert kites(*texts).epoch == NOON.replace(minute=5)
    assert_deputies(kites(*texts), HELIX, tolerance_m=1)
    assert kites(*texts, epoch=NOON).deputies[0].initial_roe_m[1] == pytest.approx(1177, abs=1)


def test_a_stranger_does_not_move_the_start(kites):
    stranger = from_minute(case("unrelated_later.oem").replace("07-20", "07-19"), 1)
    for chief in (CHIEF, case("chief.opm")):
        with pytest.warns(InputWarning, match="left out FAR"):
            assert kites(chief, NEW, stranger).epoch == NOON


def test_a_record_that_cannot_be_used_stops_only_an_import_that_needs_it(kites):
    martian = case("unrelated_later.oem").replace("EARTH", "MARS")
    with pytest.warns(InputWarning, match="left out FAR: its centre is MARS"):
        assert_deputies(kites(CHIEF, NEW, martian), HELIX)
    with pytest.raises(InputError, match=r"FAR: its centre is MARS.*2.txt: line 8"):
        kites(CHIEF, NEW, martian, deputies=["kite 2", "far"])


def test_an_old_issue_does_not_stand_in_silently_for_an_unusable_one(kites):
    with pytest.warns(InputWarning, match="KITE 2: a record was passed over: frame MCI"):
        kites(CHIEF, OLD, NEW.replace("TOD", "MCI"))
