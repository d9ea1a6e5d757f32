"""Each fault, judged by what the task commanded. The case study's burn k starts at 1257.5 k s."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from guidance.mission import plannable_transfer
from guidance.onboard.navigation import Navigator
from guidance.verification.verifier import verify_thrust
from hil_sim import Fault, SimulationSettings, simulate
from hil_sim.campaign.runs import DEFAULT_ERRORS
from tests.hil_sim.flights import SHORT_CASE, flight, with_fault
from tests.support import example, example_plan, thrust_array


def nominal_thrust():
    return flight()[1].thrust()


def assert_unharmed(result):
    assert result.problems == ()
    assert result.final_error_m <= 1


def test_a_dead_deputy_gets_only_probes_and_the_others_go_round_it():
    result, log = with_fault("thruster_dead", 0, deputy="B")
    [verdict] = log.named("THRUSTER_DEAD")
    assert "'B'" in verdict.text
    probes = [c for sent_s, c in log.sent if c.deputy == 1 and sent_s > verdict.time_s]
    assert {(abs(c.direction_rtn[2]), c.acceleration_m_s2 < 2e-6) for c in probes} == {(1, True)}
    assert result.keep_out_held
    assert max(d.final_error_m for d in result.deputies if d.name != "B") < 5
    # The nominal commands would have run into it.
    unchanged = nominal_thrust()
    unchanged[1] = 0
    assert closest_m(unchanged) < 100


def test_the_others_make_way_for_a_thruster_in_doubt_before_the_verdict(monkeypatch):
    settings = replace(
        DEFAULT_ERRORS, faults=[Fault(kind="thruster_dead", time_s=1500, deputy="C")]
    )
    result, _ = flight(SHORT_CASE, settings)
    monkeypatch.setattr(Navigator, "suspects", lambda _: [])
    trusting = simulate(example(SHORT_CASE), settings)
    assert trusting.closest_pair == ("C", "D")
    assert result.min_separation_m > trusting.min_separation_m + 3


def test_a_dead_deputy_bound_for_the_chief_is_named_and_the_rest_stay_apart():
    result, log = with_fault("thruster_dead", 4000, DEFAULT_ERRORS, deputy="C")
    assert result.closest_pair == (None, "C")
    assert result.problems[0].startswith("the chief and deputy 'C' came within")
    warning = log.named("KEEP_OUT_AT_RISK")[0]
    assert "the chief and deputy 'C'" in warning.text
    assert warning.time_s < result.closest_time_s
    assert log.named("REPLAN_FAILED") == []
    positions = np.array(list(log.states.values()))[..., :3]
    for first, second in set(combinations(range(5), 2)) - {(0, 3)}:
        assert np.linalg.norm(positions[:, first] - positions[:, second], axis=1).min() >= 100


def closest_m(thrust):
    return verify_thrust(plannable_transfer(example()), thrust).min_separation_m


def test_a_weak_thruster_is_asked_for_more():
    result, log = with_fault("thruster_weak", 0, deputy="C", factor=0.8)
    assert "'C' delivers 80%" in log.named("THRUSTER_WEAK")[0].text
    asked, nominal = (np.linalg.norm(t[2], axis=1).sum() for t in (log.thrust(), nominal_thrust()))
    assert asked > 1.2 * nominal
    assert_unharmed(result)


def test_a_missed_burn_is_made_up_and_the_thruster_is_not_condemned():
    result, log = with_fault("missed_burn", 5000, deputy="C")
    assert (len(log.named("BURN_MISSED")), log.named("THRUSTER_DEAD")) == (1, [])
    lost = np.linalg.norm(log.thrust()[2] - thrust_array(result.flown)[2], axis=1) > 1e-9
    assert lost.sum() == 1
    after = int(lost.argmax()) + 1
    asked, nominal = (
        np.linalg.norm(t[2, after:], axis=1).sum() for t in (log.thrust(), nominal_thrust())
    )
    assert asked > nominal + 1e-5
    assert_unharmed(result)


@pytest.mark.parametrize(
    ("kind", "event"),
    [
        ("stale_navigation", "NAVIGATION_LOST"),
        ("nan_navigation", "NAVIGATION_LOST"),
        ("corrupt_packets", "PACKET_REJECTED"),
        ("repeated_packets", "NAVIGATION_REJECTED"),
        ("reordered_packets", "NAVIGATION_REJECTED"),
    ],
)
def test_bad_packets_never_reach_a_command(kind, event):
    result, log = with_fault(kind, 12_000, duration_s=3000)
    assert log.named(event)
    applied, commanded = thrust_array(result.flown), log.thrust()
    # A burn may be lost or start late, but fires only as commanded, and only once.
    share = (applied * commanded).sum(axis=-1) / np.maximum((commanded**2).sum(axis=-1), 1e-300)
    np.testing.assert_allclose(applied, share[..., None] * commanded, atol=1e-15)
    assert share.max() <= 1 + 1e-9
    assert result.delta_v_m_s == pytest.approx(flight()[0].delta_v_m_s, rel=0.05)
    assert_unharmed(result)


def test_after_a_failed_solve_the_last_plan_is_flown_while_it_is_safe():
    result, log = with_fault("solver_failure", -1000, duration_s=1e6)
    assert log.named("REPLAN_FAILED")
    assert "LAST_PLAN" in log.named("MODE_CHANGED")[1].text
    # Refinements need no solver, and go on mending the plan a little.
    np.testing.assert_allclose(log.thrust(), thrust_array(example_plan()), atol=1e-6)
    assert_unharmed(result)


def test_with_no_solver_and_a_last_plan_gone_bad_separation_comes_first():
    faults = [
        Fault(kind="solver_failure", time_s=-1000, duration_s=1e6),
        Fault(kind="thruster_dead", time_s=0, deputy="B"),
    ]
    result, log = flight(settings=SimulationSettings(faults=faults))
    assert any(event.text.endswith("to SEPARATE") for event in log.named("MODE_CHANGED"))
    assert np.abs(log.thrust() - nominal_thrust())[[0, 2, 3]].max() > 1e-5
    assert result.keep_out_held


def test_a_stall_across_a_deadline_skips_the_burn_rather_than_send_it_late():
    result, log = with_fault("cpu_stall", 4850, duration_s=90)
    assert result.slips > 0
    assert "burn 4" in log.named("BURN_NOT_COMMANDED")[0].text
    assert nominal_thrust()[:, 4].any()
    assert not log.thrust()[:, 4].any()
    assert_unharmed(result)


def test_the_watchdog_ends_a_long_stall():
    result, log = with_fault("cpu_stall", 5200, duration_s=1e6)
    assert (len(log.named("WATCHDOG_RESET")), result.reboots) == (1, 1)
    np.testing.assert_allclose(log.thrust()[:, :6], nominal_thrust()[:, :6], atol=3e-6)
    assert_unharmed(result)


@pytest.mark.parametrize("time_s", [-700, 4840, 4870, 5500])
def test_a_reboot_carries_on_from_the_checkpoint(time_s):
    result, log = with_fault("reboot", time_s, duration_s=10)
    assert (len(log.named("RESTORED")), len(log.named("FIRST_PLAN_READY"))) == (1, 1)
    np.testing.assert_allclose(log.thrust()[:, :6], nominal_thrust()[:, :6], atol=3e-6)
    assert_unharmed(result)
