import json
import tomllib

import numpy as np
import pytest

from ground_tools import InputError, load_plan, save_plan
from tests.support import CASE_STUDY, example_plan, thrust_array


@pytest.fixture
def path(tmp_path):
    save_plan(example_plan(), tmp_path / "plan.json")
    return tmp_path / "plan.json"


def edit(path, change):
    content = json.loads(path.read_text())
    change(content)
    path.write_text(json.dumps(content))
    return path


def test_the_file_follows_its_contract(path):
    content = json.loads(path.read_text())
    assert (content["format"], content["status"]) == (1, "safe")
    assert content["scenario"] == tomllib.loads(CASE_STUDY.read_text())
    assert {"backend", "formulation", "solves", "wall_s"} <= set(content["solver"])
    assert np.shape(content["switch_times_s"]) == (45,)
    for deputy in content["deputies"]:
        assert np.shape(deputy["acceleration_rtn_m_s2"]) == (22, 3)
        assert np.shape(deputy["roe_m"]) == (45, 6)
    assert content["delta_v_m_s"] == pytest.approx(
        sum(d["delta_v_m_s"] for d in content["deputies"])
    )


def test_a_round_trip_changes_no_byte(path, tmp_path):
    plan = load_plan(path)
    np.testing.assert_array_equal(thrust_array(plan), thrust_array(example_plan()))
    save_plan(plan, tmp_path / "again.json")
    assert (tmp_path / "again.json").read_bytes() == path.read_bytes()


def test_a_safe_label_is_not_believed(path):
    def zero_the_thrust(content):
        content["deputies"][0]["acceleration_rtn_m_s2"] = [[0, 0, 0]] * 22

    plan = load_plan(edit(path, zero_the_thrust))
    assert plan.status == "unsafe"
    assert plan.final_error_m == pytest.approx(400, abs=1)


def test_wrong_figures_are_replaced_and_noted(path):
    plan = load_plan(edit(path, lambda content: content.update(min_separation_m=500)))
    assert (plan.status, plan.min_separation_m) == ("safe", example_plan().min_separation_m)
    assert "states min_separation_m = 500" in plan.notes[0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda c: c.update(format=3), "reads formats 1 to 2"),
        (lambda c: c.pop("scenario"), "scenario: is missing"),
        (
            lambda c: c["scenario"]["chief"].pop("raan_deg"),
            r"scenario: chief\.raan_deg: is missing",
        ),
        (lambda c: c["deputies"].pop(), "deputies: must be the scenario's"),
        (lambda c: c["deputies"][1]["acceleration_rtn_m_s2"].pop(), "'B': .*needs 22 rows"),
        (lambda c: c["deputies"][1]["acceleration_rtn_m_s2"][3].pop(), r"'B': .*m_s2\[3\]"),
        (lambda c: c["deputies"][1]["acceleration_rtn_m_s2"].append([np.nan] * 3), "finite"),
        (lambda c: c["switch_times_s"].reverse(), "switch_times_s: must start at 0"),
        (lambda c: c["switch_times_s"].__setitem__(-1, 1e15), "switch_times_s: .*limit"),
    ],
)
def test_a_malformed_plan_names_the_key(path, change, message):
    with pytest.raises(InputError, match=message):
        load_plan(edit(path, change))


@pytest.mark.parametrize("text", ['{"format": 1, "format": 1}', "[" * 100_000, "[1]", '{"a":'])
def test_other_text_is_refused(tmp_path, text):
    (tmp_path / "p.json").write_text(text)
    with pytest.raises(InputError, match=r"p\.json"):
        load_plan(tmp_path / "p.json")


def test_a_failed_write_leaves_the_old_file_and_no_litter(path, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    before = path.read_bytes()
    monkeypatch.setattr("os.fsync", disk_full)
    with pytest.raises(InputError, match="No space left"):
        save_plan(example_plan("pendulum_to_pco"), path)
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]
