import csv
from dataclasses import replace

import brahe
import ccsds_ndm
import numpy as np
import pytest
from astropy.utils import iers
from oem import OrbitEphemerisMessage

import guidance
from ground_tools import InputError, export_plan, import_scenario
from tests.ground_tools.orbit_data.orbit_files import EPOCH
from tests.support import example, example_plan, flown, thrust_array, with_every_deputy

iers.conf.auto_download = False
pytestmark = pytest.mark.filterwarnings("ignore:an OPM must state a mass")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return export_plan(example_plan(), tmp_path_factory.mktemp("export"), epoch=EPOCH)[0].parent


def states_in(path):
    states = OrbitEphemerisMessage.open(path).states
    return 1e3 * np.array([[*state.position, *state.velocity] for state in states])


def test_another_library_reads_the_ephemerides_to_a_centimetre(folder):
    turn = brahe.rotation_gcrf_to_tod(brahe.Epoch(EPOCH)) @ brahe.rotation_eme2000_to_gcrf()
    ends = np.array([states_in(folder / f"{name}.oem")[-1, :3] for name in ["chief", *"ABCD"]])
    ends, expected = ends @ turn.T, flown(example_plan()).final_states[:, :3]
    assert ends == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("kind", ["oem", "opm"])
def test_an_export_imports_as_the_scenario_it_came_from(folder, kind):
    again = import_scenario(
        [folder / "chief.oem", *(folder / f"{n}.{kind}" for n in "ABCD")], "chief"
    )
    assert again.epoch == EPOCH
    for deputy, given in zip(again.deputies, example().deputies, strict=True):
        assert deputy.initial_roe_m == pytest.approx(given.initial_roe_m, abs=1e-3)


def test_the_table_and_the_manoeuvres_are_the_plans_burns(folder):
    with (folder / "burns.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    thrust = np.zeros_like(thrust_array(example_plan()))
    for row in rows:
        direction = np.array([float(row[f"direction_{axis}"]) for axis in "rtn"])
        thrust["ABCD".index(row["deputy"]), int(row["burn"])] = direction * float(
            row["acceleration_m_s2"]
        )
        if row["burn"] == "0":
            inertial = [float(row[f"start_eme2000_{axis}"]) for axis in "xyz"]
            axes = brahe.rotation_eci_to_rtn(states_in(folder / "chief.oem")[0])
            assert axes @ inertial == pytest.approx(direction, abs=1e-8)
    assert rows[0]["start_utc"] == "2026-03-18T12:00:00.000000000Z"
    assert thrust == pytest.approx(thrust_array(example_plan()), rel=1e-12, abs=0)
    burns = ccsds_ndm.from_file(str(folder / "A.opm")).segment.data.maneuver_parameters
    total_km_s = sum(np.linalg.norm([b.man_dv_1, b.man_dv_2, b.man_dv_3]) for b in burns)
    assert 1e3 * total_km_s == pytest.approx(example_plan().deputies[0].delta_v_m_s, abs=1e-9)


def test_names_stay_text_in_cells_and_file_names(tmp_path):
    names = ["=1+1", "../up", "Chief", "Zoé [km]"]
    scenario = with_every_deputy(example(), mass_kg=20.0)
    deputies = [replace(d, name=n) for d, n in zip(scenario.deputies, names, strict=True)]
    paths = export_plan(guidance.plan(replace(scenario, deputies=deputies)), tmp_path, epoch=EPOCH)
    assert {path.parent for path in paths} == {tmp_path}
    assert len({path.name.lower() for path in paths}) == 10
    assert "\n=" not in paths[0].read_text(encoding="utf-8")
    assert all(ccsds_ndm.from_file(str(path)) for path in paths[1:])


def test_an_unsafe_or_undated_plan_is_not_exported(tmp_path):
    with pytest.raises(InputError, match="epoch"):
        export_plan(example_plan(), tmp_path)
    with pytest.raises(InputError, match="not safe"):
        export_plan(
            replace(example_plan(), scenario=replace(example(), keep_out_m=140)),
            tmp_path,
            epoch=EPOCH,
        )
    assert not list(tmp_path.iterdir())
