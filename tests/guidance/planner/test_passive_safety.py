"""Plans that stay safe when thrust stops. The reference stops at many instants of each firing."""

import json
import re
from dataclasses import replace
from functools import cache

import pytest

import guidance
from benchmarks import reference
from ground_tools import load_scenario, save_plan
from ground_tools.formats import plan_content
from tests.support import (
    along_track,
    assert_truly_safe,
    case_path,
    edited_case_study,
    example,
    example_plan,
    formation,
    with_deputies,
    with_every_deputy,
)

SHORT_CASE = example("cartwheel_to_helix")


@cache
def case_study_at_50_m():
    return guidance.plan(replace(example(), passive_keep_out_m=50))


def assert_passively_safe(plan):
    assert_truly_safe(plan)
    stops = reference.stop(plan_content(plan), 4)
    found_m = min(stops) if plan.scenario.passive_against == "all" else stops.chief_m
    assert plan.scenario.passive_keep_out_m <= guidance.passive_safety(plan).min_separation_m
    assert guidance.passive_safety(plan).min_separation_m <= found_m + 0.02


@pytest.mark.parametrize("against", ["chief", "all"])
def test_the_report_is_a_tight_bound_on_what_the_reference_finds(against):
    dragged = with_every_deputy(SHORT_CASE, drag_acceleration_m_s2=3e-7)
    plan = guidance.plan(replace(dragged, passive_against=against, passive_orbits=1.3))
    stops = reference.stop(plan_content(plan), 24)
    found_m = min(stops if against == "all" else stops[:2])
    assert found_m - 1.5 < guidance.passive_safety(plan).min_separation_m <= found_m + 0.02


def test_a_stop_in_mid_burn_is_found():
    plan = guidance.plan(load_scenario(case_path("stop_mid_burn")))
    worst = guidance.passive_safety(plan)
    assert worst.min_separation_m < 2 < 50 < min(reference.stop(plan_content(plan), 1)[:2])
    assert plan.switch_times_s.searchsorted(worst.failure_time_s) % 2 == 1
    assert worst.failure_time_s < worst.closest_time_s


def test_the_case_study_keeps_50_m_for_little():
    plan = case_study_at_50_m()
    assert_passively_safe(plan)
    assert plan.delta_v_m_s < 1.1 * example_plan().delta_v_m_s


@pytest.mark.parametrize(
    "scenario",
    [
        replace(SHORT_CASE, passive_keep_out_m=30, passive_against="all"),
        replace(SHORT_CASE, passive_keep_out_m=70, passive_orbits=3, keep_out_m=0),
        replace(with_every_deputy(SHORT_CASE, thruster="on_off"), passive_keep_out_m=100),
        replace(load_scenario(case_path("cold_gas_on_off")), passive_keep_out_m=25),
        replace(
            with_every_deputy(SHORT_CASE, drag_acceleration_m_s2=-2e-7),
            chief=replace(SHORT_CASE.chief, eccentricity=0.04),
            passive_keep_out_m=100,
        ),
    ],
    ids=["all", "no keep-out", "weak valves", "cold gas", "eccentric with drag"],
)
def test_the_limit_is_kept_where_the_plain_plan_breaks_it(scenario):
    assert_passively_safe(guidance.plan(scenario))
    plain = guidance.plan(replace(scenario, passive_keep_out_m=None))
    checked = guidance.verify(replace(plain, scenario=scenario))
    assert checked.passive_shortfall_m > 0
    assert re.search("thrust stops at t = .* the passive keep-out is", checked.problems[-1])


def test_verify_holds_a_file_to_its_passive_limit(tmp_path):
    save_plan(case_study_at_50_m(), path := tmp_path / "plan.json")
    summary = json.loads(formation("verify", path, "--json").stdout)
    assert (summary["status"], summary["passive_safety"]["other"]) == ("safe", None)
    assert summary["passive_safety"]["min_separation_m"] >= 50
    content = json.loads(path.read_text())
    content["scenario"]["safety"]["passive_keep_out_m"] = 60
    path.write_text(json.dumps(content))
    assert formation("verify", path).returncode == 3


@pytest.mark.parametrize(("end", "key"), [(0, "initial_roe_m"), (1, "target_roe_m")])
def test_an_end_that_is_not_passively_safe_is_refused_with_a_mend_that_works(end, key):
    ends = [along_track(-900), along_track(-900)]
    ends[end] = [-20, -300, 0, 0, 0, 0]
    with pytest.raises(guidance.ScenarioError, match="not passively safe") as refusal:
        guidance.plan(with_deputies(ends, keep_out_m=10, passive_keep_out_m=50))
    assert (refusal.value.key, refusal.value.deputy) == (key, "A")
    needed_m = int(re.search(r"differ by (\d+) m", str(refusal.value))[1])
    ends[end] = [-20, -300, 0, needed_m, 0, needed_m]
    assert guidance.plan(with_deputies(ends, keep_out_m=10, passive_keep_out_m=50)).status == "safe"


def test_with_no_way_the_best_distance_is_given():
    # Too little thrust to open the e and i vectors on the way past.
    swap = with_deputies(
        (along_track(-300), along_track(300)), keep_out_m=0, passive_keep_out_m=250
    )
    plan = guidance.plan(with_every_deputy(swap, max_acceleration_m_s2=5e-6))
    assert plan.status == "unsafe"
    reached_m = float(
        re.search(r"best passive distance reached was ([\d.]+)", plan.problems[-1])[1]
    )
    assert reached_m == pytest.approx(guidance.passive_safety(plan).min_separation_m, abs=0.1)


@pytest.mark.parametrize(
    ("line", "key"),
    [
        ("passive_keep_out_m = -1", "safety.passive_keep_out_m"),
        ("passive_orbits = 0", "safety.passive_orbits"),
        ("passive_orbits = 51", "safety.passive_orbits"),
        ('passive_against = "deputies"', "safety.passive_against"),
        ("passive_keep_out_m = 210", "initial_roe_m"),
    ],
)
def test_bad_limits_are_exit_2_by_name(tmp_path, line, key):
    result = formation("plan", edited_case_study(tmp_path, ("[safety]", f"[safety]\n{line}")))
    assert (result.returncode, key in result.stderr) == (2, True)
