import json

import pytest

from ground_tools import InputError, load_plan, load_scenario, save_plan, write_report
from ground_tools.formats.numbering import PLAN_FORMAT, Format
from tests.releases.stored import RELEASE_0_1, copy_of, stored_json
from tests.support import edited_case_study

GROWN = Format("trial", {2: lambda content: "b" in content, 3: lambda content: "c" in content})


@pytest.mark.parametrize(("keys", "number"), [("a", 1), ("ab", 2), ("ac", 3), ("abc", 3)])
def test_the_oldest_format_that_holds_the_content_is_written_and_read(keys, number):
    content = GROWN.numbered(dict.fromkeys(keys))
    assert content == {"format": number, **dict.fromkeys(keys)}
    GROWN.check(content, "file")


@pytest.mark.parametrize("number", [4, 0, -1, 1.5, True, "1", None, [1]])
def test_any_other_number_is_refused_and_a_newer_one_says_to_upgrade(number):
    with pytest.raises(
        InputError, match="file: format: this release reads formats 1 to 3"
    ) as error:
        GROWN.check({"format": number}, "file")
    assert ("Upgrade" in str(error.value)) == (number == 4)


def test_a_new_plan_format_is_not_one_for_scenarios(monkeypatch, tmp_path):
    plan = load_plan(RELEASE_0_1 / "plan.json")
    monkeypatch.setitem(PLAN_FORMAT.later, 99, lambda _: True)
    save_plan(plan, path := tmp_path / "plan.json")
    content = json.loads(path.read_text())
    assert (content["format"], content["scenario"]["format"]) == (99, 1)
    assert load_plan(path).status == "safe"
    with pytest.raises(InputError, match="to open this scenario"):
        load_scenario(edited_case_study(tmp_path, ("format = 1", "format = 99\nnew_key = 1")))


def test_a_newer_simulation_folder_is_refused(tmp_path):
    folder = copy_of("simulation", tmp_path)
    summary = stored_json("simulation/summary.json") | {"format": 99}
    (folder / "summary.json").write_text(json.dumps(summary))
    with pytest.raises(InputError, match=r"summary\.json: format: .* to open this simulation"):
        write_report(folder, tmp_path / "report.html")
