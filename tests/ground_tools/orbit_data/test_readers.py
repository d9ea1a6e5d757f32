"""What each notation may look like, and how a fault in it is told."""

import csv
import gzip
import io
import json
import re
from contextlib import suppress

import ccsds_ndm
import pytest

from ground_tools import InputError, import_scenario
from tests.ground_tools.orbit_data.kite_cases import HELIX, NEAR, assert_deputies, case

ROWS = list(csv.DictReader(io.StringIO(case("gp.csv"))))
# As Space-Track serves it, with every value in quotes.
JSON = json.dumps(ROWS, indent=1)
OMM, OEM, XML = map(case, ("blank_header.omm", "issue_new.oem", "qualified.xml"))
OPM = case("deputy_30_min_later.opm")
WITHOUT_DERIVATIVES = re.sub(r"MEAN_MOTION_D.*\n", "", OMM)
BURN = "MAN_EPOCH_IGNITION = 2026-07-19T12:10:00\nMAN_DURATION = 5\nMAN_DELTA_MASS = -1\n"
BURN += "MAN_REF_FRAME = RTN\nMAN_DV_1 = 0\nMAN_DV_2 = 0.001\nMAN_DV_3 = 0\n"
ORDINARY = {
    "json of strings": JSON,
    "json of numbers": re.sub(r'"(\d+\.?\d*)"', r"\1", JSON).replace('"2026-901B"', "null"),
    "json lines": "\n".join(map(json.dumps, ROWS)),
    "csv with semicolons": re.sub(r"\.(?!000000)", ",", case("gp.csv").replace(",", ";")),
    "csv under a title": "My satellites\n\n" + case("gp.csv").lower() + ",,\n",
    "csv twice": case("gp.csv") * 2,
    "no derivatives": WITHOUT_DERIVATIVES,
    "no last line end": WITHOUT_DERIVATIVES.rstrip(),
    "units": OMM.replace("97.45", "97.45 [deg]").replace("15.19", "15.19 [rev/day]"),
    "default namespace": XML.replace("ndm:", "").replace("xmlns:ndm", "xmlns"),
    "xml after blank lines": "\n\n" + XML,
    "nine digits": OMM.replace("= 10010", "= 79950010"),
}
FAULTS = {
    "line 10: EPOCH: the time .* out of range": OMM.replace("T12", "T25"),
    r"line 13: INCLINATION: the unit \[rad\]": OMM.replace("97.45", "1.7 [rad]"),
    "line 13: INCLINATION: must be from 0 to 180": OMM.replace("97.45", "197.45"),
    "line 11: MEAN_MOTION: 'nan' is not": OMM.replace("15.19", "nan"),
    "line 14: INCLINATION was already given on line 13": OMM.replace(
        "RA_OF_ASC_NODE", "INCLINATION"
    ),
    "line 26: the OMM that begins here has no BSTAR.*cut short": OMM[: OMM.rindex("BSTAR")],
    "line 45: is cut short": WITHOUT_DERIVATIVES.removesuffix("E-3\n"),
    "line 1: is a CCSDS CDM": OMM.replace("OMM", "CDM"),
    "line 21: INCLINATION: 'x'": "\n\n" + XML.replace("97.45", "x"),
    "line 41: is cut short": XML[: XML.rindex("<ndm:CENTER")],
    "line 2: declares an XML entity": XML.replace("\n", '\n<!DOCTYPE a [<!ENTITY b "c">]>', 1),
    "line 3: MEAN_ANOMALY: 'x'": case("gp.csv").replace("10.004", "x"),
    "line 3: has 15 cells.*cut short": case("gp.csv").removesuffix("E-3,.2E-4,0\n"),
    "line 30: MEAN_ANOMALY: 'x'": JSON.replace("10.004", "x"),
    "line 30: is cut short": JSON[: JSON.index("10.004")],
    "line 39: is cut short": JSON.removesuffix("]"),
    "line 4: is cut short": case("titled.tle").partition("1 90002")[0],
    "line 6: .*cut short": case("titled.tle")[:-20],
    "line 3: it has 'O' in a number": case("titled.tle").replace("97.4500", "97.45O0"),
    "line 33: is cut short: .*STOP_TIME": OEM[: OEM.rindex("2026")],
    "line 34: is cut short: .*middle of a number": OEM[:-5],
    "line 16: its time is earlier": OEM.replace("12:02:00", "12:00:30"),
    "line 15: it has 7 numbers": OEM.replace("925.153013", "925 153013"),
    "line 12: USABLE_STOP_TIME .*USEABLE_STOP_TIME": OEM.replace("STOP_TIME", "USABLE_STOP_TIME"),
    "line 16: is cut short: .*middle of a number": OPM[:-9],
    "line 17: the manoeuvre .* has no MAN_DV_3": OPM + BURN.removesuffix("MAN_DV_3 = 0\n"),
    "is cut short: its gzip": gzip.compress(OMM.encode())[:-20],
    "is a zip archive": b"PK\x03\x04 and so on",
    "holds no orbit": "Dear colleague,\n",
}


@pytest.mark.parametrize("text", ORDINARY.values(), ids=ORDINARY)
def test_ordinary_element_sets_are_read(kites, text):
    assert_deputies(kites(text), NEAR)


@pytest.mark.parametrize("cause", FAULTS)
def test_a_fault_is_told_with_its_file_and_true_line(kites, cause):
    with pytest.raises(InputError, match=f"0.txt: {cause}"):
        kites(FAULTS[cause])


def test_an_ephemeris_in_xml_may_be_in_metres(kites):
    in_km = ccsds_ndm.from_str(OEM).to_str("xml")
    in_m, count = re.subn(r"<X\b[^>]*>([^<]*)<", r'<X units="m">\1e3<', in_km)
    assert count == 21
    assert_deputies(kites(case("chief.oem"), in_m), HELIX)


@pytest.mark.parametrize(
    "text", [OMM.replace("TYPE = 0", "TYPE = 4"), OMM.replace("= SGP4", "= SGP4-XP")]
)
def test_sgp4_xp_is_refused_in_a_message_too(kites, text):
    with pytest.raises(InputError, match="SGP4-XP"):
        kites(text)


def test_a_state_vector_is_not_carried_through_its_manoeuvre(kites):
    with pytest.raises(InputError, match="manoeuvres at 2026-07-19T12:10:00"):
        kites(case("chief.opm"), OPM + BURN)


def test_a_gzip_bomb_is_refused_at_the_limit(kites):
    with pytest.raises(InputError, match="larger than the limit of 64 MiB"):
        kites(gzip.compress(b" " * 2**24) * 1000)


def test_a_long_file_reports_progress(saved):
    lines = []
    import_scenario(saved(case("titled.tle") * 1000), "KITE 1", progress=lines.append)
    assert [line for line in lines if line.endswith("0.txt: 2000 records")]


@pytest.mark.filterwarnings("ignore::ground_tools.InputWarning")
@pytest.mark.parametrize("text", [OMM, OEM, XML, JSON, case("gp.csv"), case("titled.tle")], ids=len)
def test_a_file_cut_anywhere_is_refused_or_read_right(kites, text):
    chief, outcomes = [case("chief.oem")] * (text is OEM), []
    for length in [*range(1, len(text), 37), *range(len(text) - 60, len(text) + 1)]:
        with suppress(InputError):
            outcomes.append(kites(*chief, text[:length]))
    assert outcomes
    for scenario in outcomes:
        assert_deputies(scenario, HELIX if chief else NEAR)
