"""No-thrust windows, eclipses and minimum thrust, in plans and in the closed loop."""

from dataclasses import replace
from datetime import UTC, datetime

import brahe
import erfa
import numpy as np
import pytest

import guidance
from guidance.dynamics import orbit
from guidance.dynamics.eclipse import eclipses_s
from guidance.verification.verifier import transfer_of
from hil_sim import SimulationSettings, simulate
from tests.hil_sim.flights import Log
from tests.support import (
    PAPER_CASES,
    assert_truly_safe,
    example,
    example_plan,
    thrust_array,
    with_every_deputy,
)

EPOCH = datetime(2026, 3, 18, 12, tzinfo=UTC)
NOISY = SimulationSettings(position_noise_m=0.05, velocity_noise_m_s=1e-4, thrust_error=0.02)


def with_schedule(scenario, **changes):
    return replace(scenario, epoch=EPOCH, schedule=replace(scenario.schedule, **changes))


def firings_s(plan):
    return np.reshape(plan.switch_times_s[:-1], (-1, 2))[thrust_array(plan).any(axis=(0, 2))]


def commanded_s(log):
    return np.array([[c.burn_start_s, c.burn_end_s] for _, c in log.sent])


def overlap_s(spans_s, windows_s):
    return max(min(b, d) - max(a, c) for a, b in spans_s for c, d in windows_s)


def shadows_by_brahe(chief_mean, epoch, duration_s):
    """The first and last dark quarter-second of every eclipse."""
    brahe.set_global_eop_provider(brahe.StaticEOPProvider.from_zero())
    start = brahe.Epoch(epoch)
    times_s = np.arange(0.0, duration_s, 0.25)
    chief = orbit.EQUATOR.formation_states(chief_mean, np.empty((0, 6)))
    states = orbit.propagate(chief, [0, 0, duration_s], np.empty((0, 1, 3)), times_s)[:, 0]
    positions = states[:, :3] @ brahe.rotation_tod_to_gcrf(start).T
    # The Sun is ERFA's: brahe's own series is no better than ours.

    day = start.jd_as_time_system(brahe.TimeSystem.TT)
    first, last = (-erfa.epv00(day, s / 86_400)[0]["p"] * erfa.DAU for s in (0, duration_s))
    suns = first + np.outer(times_s / duration_s, last - first)
    dark = [brahe.eclipse_conical(*pair) < 1 for pair in zip(positions, suns, strict=True)]
    edges = np.flatnonzero(np.diff([0, *dark, 0])).reshape(-1, 2)
    return times_s[edges - [0, 1]]


@pytest.mark.parametrize(
    ("month", "inclination_deg", "raan_deg", "axis_km"),
    [(3, 97.9, 0, 6978), (6, 51.6, 120, 6790), (9, 28.5, 250, 7200), (12, 98.6, 310, 7170)],
)
def test_eclipses_are_within_ten_seconds_on_the_cautious_side(
    month, inclination_deg, raan_deg, axis_km
):
    chief = np.array([axis_km * 1e3, 1.0, 1e-3, 0, *np.radians([inclination_deg, raan_deg])])
    epoch = EPOCH.replace(month=month)
    theirs_s = shadows_by_brahe(chief, epoch, 13_000.0)
    caution_s = (eclipses_s(chief, epoch, 13_000.0, 1000.0) - theirs_s) * [-1, 1]
    assert len(theirs_s) >= 2
    assert (caution_s > 0.25).all()
    assert (caution_s < 10).all()


def test_nothing_fires_in_eclipse_in_the_plan_the_flight_or_the_hold():
    scenario = with_schedule(
        example("pendulum_to_pco"), duration_orbits=8, no_thrust_in_eclipse=True
    )
    plan, log = guidance.plan(scenario), Log()
    assert_truly_safe(plan)
    result = simulate(scenario, replace(NOISY, hold_orbits=3), recorder=log)
    assert result.keep_out_held
    shadows_s = shadows_by_brahe(transfer_of(plan).chief_mean, EPOCH, commanded_s(log).max() + 1)
    assert commanded_s(log).max() > plan.switch_times_s[-1]
    assert overlap_s(firings_s(plan), shadows_s) < 0
    assert overlap_s(commanded_s(log), shadows_s) < 0


@pytest.mark.parametrize(
    "windows_s", [[[0, 900], [9000, 9010]], [[5000, 7000], [6000, 7500], [-50, 1]]]
)
def test_nothing_fires_in_a_window(windows_s):
    scenario, log = with_schedule(example(), no_thrust_s=windows_s), Log()
    plan = guidance.plan(scenario)
    assert_truly_safe(plan)
    assert simulate(scenario, NOISY, recorder=log).final_error_m < 5
    assert overlap_s(firings_s(plan), windows_s) <= 0
    assert overlap_s(commanded_s(log), windows_s) <= 0


def test_the_verifier_holds_a_plan_to_windows_and_minimum_thrust():
    plan = example_plan()
    windowed = with_schedule(plan.scenario, no_thrust_s=[firings_s(plan)[2].tolist()])
    throttled = with_every_deputy(plan.scenario, min_acceleration_m_s2=34e-6)
    for scenario, words in ((windowed, "fires when it may not"), (throttled, "minimum")):
        assert words in " ".join(guidance.verify(replace(plan, scenario=scenario)).problems)


@pytest.mark.parametrize("name", PAPER_CASES)
@pytest.mark.parametrize(("share", "formulation"), [(0.3, "socp"), (0.7, "socp"), (0.5, "lp")])
def test_every_burn_is_off_or_above_the_minimum(name, share, formulation):
    scenario = with_every_deputy(example(name), min_acceleration_m_s2=share * 35e-6)
    plan = guidance.plan(scenario, formulation=formulation)
    assert_truly_safe(plan)
    sizes = np.linalg.norm(thrust_array(plan), axis=-1)
    assert sizes[sizes > 0].min() >= share * 35e-6
    assert plan.delta_v_m_s < 1.15 * example_plan(name, formulation).delta_v_m_s


def test_the_closed_loop_keeps_to_the_minimum():
    log = Log()
    result = simulate(with_every_deputy(example(), min_acceleration_m_s2=1e-5), NOISY, recorder=log)
    assert min(command.acceleration_m_s2 for _, command in log.sent) >= 1e-5
    assert result.keep_out_held
    assert result.final_error_m < 5


def test_impossible_limits_are_refused_by_name():
    with pytest.raises(guidance.ScenarioError, match="no_thrust_s"):
        guidance.plan(with_schedule(example(), no_thrust_s=[[0, 1e6]]))
    with pytest.raises(guidance.ScenarioError, match="epoch"):
        replace(with_schedule(example(), no_thrust_in_eclipse=True), epoch=None)
    with pytest.raises(guidance.ScenarioError, match="min_acceleration_m_s2"):
        with_every_deputy(example(), min_acceleration_m_s2=1.0)
