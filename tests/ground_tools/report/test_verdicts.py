import re
from dataclasses import replace

import pytest

from ground_tools import load_plan, write_report
from ground_tools.campaign.page import page as campaign_page
from ground_tools.report import document
from ground_tools.report.from_plan import flight_of_plan
from ground_tools.report.from_simulation import flight_of_simulation
from ground_tools.report.simulation_verdicts import judge_simulation
from guidance import Status
from hil_sim.campaign import Run, tallied
from tests.releases.stored import RELEASE_0_1, stored_json

pytestmark = pytest.mark.quick
SUMMARY = stored_json("simulation/summary.json")
PLAN = load_plan(RELEASE_0_1 / "plan.json")


def shown(page):
    """The badge's tone, and each verdict that is neither met nor beside the point."""
    rows = re.findall(r'<div><strong>([^<]*)</strong><span class="\w+">([^<]*)', page)
    assert [topic for topic, _ in rows][:5] == [
        *("Separation", "Arrival", "Hold", "Passive safety", "Timing")
    ]
    concerns = {topic: words for topic, words in rows if words not in ("met", "does not apply")}
    return re.search(r'<h1>.*<span class="(\w+)"', page)[1], concerns


def head_of(flight):
    return document("", flight.judgement, [])


def passing_at(distance_m):
    return SUMMARY["passive_safety"] | {"min_separation_m": distance_m}


def test_a_flight_that_did_its_job_is_green_and_gives_figures_and_limits(simulated):
    page = head_of(flight_of_simulation(simulated()))
    assert shown(page) == ("good", {})
    for words in ("at least 50 m", "0.25 m from", "within 10 m", "0.0123 m/s a day in 3 firings"):
        assert words in page


@pytest.mark.parametrize(
    ("change", "topic"),
    [
        ({"min_separation_m": 49.9, "keep_out_held": False}, "Separation"),
        ({"keep_out_held": False}, "Separation"),
        ({"arrived": False, "end_error_m": 10.1}, "Arrival"),
        ({"hold_error_m": 10.1}, "Hold"),
        ({"overruns": 1}, "Timing"),
        ({"slips": 1}, "Timing"),
        ({"worst_task_s": SUMMARY["worst_task_s"] | {"health": 0.6}}, "Timing"),
    ],
)
def test_each_verdict_on_a_flight_can_fail_alone(simulated, change, topic):
    assert shown(head_of(flight_of_simulation(simulated(**change)))) == ("bad", {topic: "failed"})


@pytest.mark.parametrize(
    ("limit_m", "distance_m", "events", "outcome"),
    [
        (None, 50.1, [], "met"),
        (None, 49.9, [], "caution"),
        (20, 20.1, [], "met"),
        (20, 19.9, [], "failed"),
        (20, 20.1, ["PASSIVE_SAFETY_GIVEN_UP"], "caution"),
    ],
)
def test_passive_safety_is_judged_by_its_own_limit_if_it_has_one(
    limit_m, distance_m, events, outcome
):
    summary = SUMMARY | {"passive_safety": passing_at(distance_m)}
    scenario = replace(PLAN.scenario, passive_keep_out_m=limit_m)
    assert judge_simulation(summary, scenario, events).verdicts[3].outcome.value == outcome


def test_the_first_manoeuvre_does_not_vouch_for_the_passive_safety_of_a_second():
    judgement = judge_simulation(SUMMARY | {"manoeuvres": [{}, {}]}, PLAN.scenario, [])
    assert judgement.verdicts[3].outcome.value == "not judged"


def test_a_caution_is_not_green(simulated):
    page = head_of(flight_of_simulation(simulated(passive_safety=passing_at(1.0))))
    assert shown(page) == ("caution", {"Passive safety": "caution"})
    assert "keep-out held; caution: passive safety" in page


def test_a_flight_that_stopped_early_meets_nothing(simulated):
    folder = simulated(completed=False, arrived=False, end_error_m=None, problems=["link lost"])
    tone, concerns = shown(head_of(flight_of_simulation(folder)))
    assert (tone, concerns.pop("Arrival")) == ("bad", "failed")
    assert list(concerns.values()) == ["not judged"] * 4


def test_what_release_0_1_did_not_record_is_not_judged(tmp_path):
    write_report(RELEASE_0_1 / "simulation", path := tmp_path / "old.html")
    page = path.read_text(encoding="utf-8")
    assert shown(page) == ("unknown", {"Arrival": "not judged", "Hold": "not judged"})
    assert "<h2>Hold" in page
    assert "<h2>Estimate against truth" not in page


def with_scenario(**changes):
    return replace(PLAN, scenario=replace(PLAN.scenario, **changes))


def with_first_deputy(**changes):
    first, *rest = PLAN.scenario.deputies
    return with_scenario(deputies=[replace(first, **changes), *rest])


@pytest.mark.parametrize(
    ("plan", "tone", "concerns"),
    [
        (PLAN, "good", {}),
        (replace(PLAN, status=Status.TIMEOUT), "bad", {"Passive safety": "not judged"}),
        (with_scenario(keep_out_m=100), "caution", {"Passive safety": "caution"}),
        (with_scenario(keep_out_m=150, passive_keep_out_m=9), "bad", {"Separation": "failed"}),
        (with_scenario(passive_keep_out_m=100), "bad", {"Passive safety": "failed"}),
        (with_first_deputy(target_roe_m=[0, 900, 0, 0, 0, 0]), "bad", {"Arrival": "failed"}),
        (with_first_deputy(max_slew_rate_rad_s=1e-6), "bad", {"Thrusters": "failed"}),
    ],
)
def test_each_verdict_on_a_plan_can_fail_alone(plan, tone, concerns):
    assert shown(head_of(flight_of_plan(plan))) == (tone, concerns)


def campaign(last, nominal=PLAN, hold_orbits=0):
    """The page of 40 good runs, and one more with these changes."""
    runs = [
        Run(at, at, "", 50.0, "held", 60.0 + at, 1.0, 0.3, 0.08, 0, 0, "", True) for at in range(41)
    ]
    runs[-1] = runs[-1]._replace(**last)
    tally, figures = tallied(runs)
    summary = stored_json("campaign_finished/summary.json") | figures
    summary["runs_by_release"] = {"0.2.0": len(runs)}
    summary["settings"]["hold_orbits"] = hold_orbits
    return campaign_page(summary, tally, runs, nominal)


@pytest.mark.parametrize(
    ("last", "tone", "concerns"),
    [
        ({}, "good", {}),
        ({"outcome": "violated", "min_separation_m": 3.0}, "bad", {"Separation": "failed"}),
        ({"outcome": "failed"}, "bad", {"Separation": "not judged"}),
        ({"arrived": False}, "bad", {"Arrival": "failed"}),
        ({"arrived": None}, "unknown", {"Arrival": "not judged"}),
        ({"overruns": 2}, "bad", {"Timing": "failed"}),
    ],
)
def test_one_run_can_fail_a_campaign(last, tone, concerns):
    assert shown(campaign(last)) == (tone, concerns)


def test_a_campaign_does_not_vouch_for_what_its_runs_do_not_record():
    page = campaign({}, with_scenario(passive_keep_out_m=9), hold_orbits=1)
    assert shown(page) == ("unknown", {"Hold": "not judged", "Passive safety": "not judged"})


def test_a_histogram_has_a_count_axis():
    # Every run has the same final error, so one bar holds all 41.
    drawn = re.findall(r"<svg.*?</svg>", campaign({}))[1]
    assert re.findall(r'class="count"[^>]*>(\d+)', drawn) == ["0", "10", "20", "30", "40"]
    assert re.findall(r"<title>(\d+) runs", drawn) == ["41"]
