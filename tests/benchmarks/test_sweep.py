import itertools
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

import guidance
from benchmarks import harsh_campaign, mixed_campaign, sweep
from benchmarks.random_scenarios import random_scenario
from benchmarks.sweep import Outcome, passes, try_scenario
from tests.support import example, example_plan

SOLVED = Outcome("solved", "safe", has_spare=True)


@pytest.mark.parametrize("index", range(8))
def test_a_slice_of_the_random_sweep(index):
    outcome = try_scenario(random_scenario(0, index))
    assert outcome.status == "safe"
    assert not outcome.wrongly_safe
    assert outcome.margin_kept >= 0.5


@pytest.mark.parametrize(("index", "passive"), [(1, 0), (7, 0), (8, 0), (11, 0), (1, 1), (2, 1)])
def test_a_slice_with_valves_and_with_passive_safety(index, passive):
    outcome = try_scenario(sweep.drawn(0, index, passive=passive))
    assert (outcome.status, outcome.wrongly_safe) == ("safe", False)


def test_a_slice_of_the_harsh_campaign():
    outcome = harsh_campaign.fly(0, 1)
    assert (outcome.problems, outcome.keep_out_held, outcome.arrived) == ((), True, True)


@pytest.mark.parametrize("orbit", ["far", "equatorial", "eccentric"])
def test_a_slice_of_the_mixed_campaign(orbit):
    index = next(i for i in itertools.count() if mixed_campaign.kinds_of(0, i)["Orbit"] == orbit)
    outcome = mixed_campaign.fly(0, index)
    assert (outcome.problems, outcome.keep_out_held, outcome.arrived) == ((), True, True)
    assert f"| Orbit | {orbit} | 1 | 0 | 1 |" in "".join(mixed_campaign.table([outcome]))


def test_the_sweep_exits_with_failure_if_every_plan_raises(monkeypatch, capsys):
    def refuse(*_, **__):
        raise guidance.ScenarioError("name", "is refused")

    monkeypatch.setattr(guidance, "plan", refuse)
    # Another process might not inherit the patch.
    monkeypatch.setattr(sweep, "ProcessPoolExecutor", ThreadPoolExecutor)
    monkeypatch.setattr("sys.argv", ["sweep", "--count", "2"])
    assert sweep.main() == 1
    assert "'refused': 2" in capsys.readouterr().out


def test_a_plan_wrongly_called_safe_is_caught(monkeypatch):
    plan, wider = example_plan(), replace(example(), keep_out_m=110)
    monkeypatch.setattr(guidance, "plan", lambda *_, **__: plan)
    assert try_scenario(wider).wrongly_safe


def test_the_sweep_passes_only_if_enough_is_solved_and_nothing_is_wrong():
    unsolved, out_of_reach = replace(SOLVED, status="unsafe"), Outcome("far", "infeasible")
    assert passes([SOLVED] * 49 + [unsolved, out_of_reach])
    assert not passes([SOLVED] * 48 + [unsolved])
    assert not passes([SOLVED] * 99 + [Outcome("valid", "refused")])
    assert not passes([SOLVED] * 99 + [replace(SOLVED, wrongly_safe=True)])
    assert not passes([out_of_reach])
