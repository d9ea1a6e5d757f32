"""The covariance is not public, so these tests reach the filter, through `Filter` alone."""

import math
from dataclasses import replace

import numpy as np
import pytest

from guidance.dynamics import orbit
from guidance.onboard import (
    tuning,
)
from guidance.onboard.navigation.estimator import Burn, Estimator
from tests.guidance.onboard.executive import NOISY, TRANSFER

STEP_S = 30.0
NOISE = np.repeat([NOISY.position_noise_m, NOISY.velocity_noise_m_s], 3)
THRUST = np.array([0, 2e-5, 2e-5])
BURNS_S = [(300.0, 1500.0), (2400.0, 3600.0)]


class Filter:
    """Every deputy is commanded `THRUST` in each of `BURNS_S`."""

    def __init__(self, states):
        chief_mean, roe_m = orbit.EQUATOR.mean_formation(states)
        count, self._all = len(roe_m), np.ones(len(roe_m), dtype=bool)
        self._burns = [
            Burn(burn, np.tile(span_s, (count, 1)), np.tile(THRUST, (count, 1)), np.ones(count))
            for burn, span_s in enumerate(BURNS_S)
        ]
        nominal = replace(
            TRANSFER, names=("",) * count, initial_roe_m=roe_m, drag_m_s2=np.zeros(count)
        )
        self._estimator = Estimator(NOISY, nominal)
        self._estimator.restart(self._all, chief_mean, roe_m)

    def step(self, time_s, states=None):
        self._estimator.advance(time_s, self._burns)
        if states is not None:
            assert self._estimator.update(self._all, *orbit.EQUATOR.mean_formation(states)).all()

    def drag_and_sigma(self):
        return self._estimator.credible_drag_m_s2(), self._estimator.drag_sigma_m_s2

    def predicted_roe_m(self, time_s):
        return self._estimator.predict(time_s, self._burns)[1]

    def roe_and_covariance(self):
        return self._estimator.state[:, :6].copy(), self._estimator.covariance[:, :6, :6].copy()

    def share_and_sigma(self):
        delivery = self._estimator.delivery(self._burns)
        return delivery.share, delivery.sigma


def measured(rng, states):
    return np.vstack([states[0], states[1:] + rng.normal(size=states[1:].shape) * NOISE])


def truth_at(times_s, shares):
    """`shares` is what each of the case study's deputies delivers in each burn."""
    thrust = np.pad(shares, [(0, 0), (1, 0)])[..., None] * THRUST
    switch_times_s = [0, 0, *np.ravel(BURNS_S), 6000]
    return orbit.propagate(TRANSFER.initial_states, switch_times_s, thrust, times_s)


def test_the_filter_beats_its_measurements_and_finds_the_thrust_error():
    rng, shares = np.random.default_rng(0), np.array([1.0, 0.97, 0.5, 0.0])
    estimate, times_s = Filter(TRANSFER.initial_states), np.arange(STEP_S, 2400, STEP_S)
    raw_m, filtered_m = [], []
    for time_s, states in zip(times_s, truth_at(times_s, np.c_[shares, shares]), strict=True):
        fix, true_m = measured(rng, states), orbit.EQUATOR.mean_formation(states)[1]
        estimate.step(time_s, fix)
        raw_m.append(orbit.EQUATOR.mean_formation(fix)[1] - true_m)
        filtered_m.append(estimate.roe_and_covariance()[0] - true_m)
    assert np.std(filtered_m[40:]) < 0.5 * np.std(raw_m)
    np.testing.assert_allclose(estimate.share_and_sigma()[0], shares, atol=0.02)


def test_a_burn_is_predicted_to_go_on_as_measured_and_the_next_as_commanded():
    shares = np.c_[[1.0, 0.8, 0.5, 0.0], np.ones(4)]
    estimate, times_s = Filter(TRANSFER.initial_states), np.arange(STEP_S, 1200, STEP_S)
    for time_s, states in zip(times_s, truth_at(times_s, shares), strict=True):
        estimate.step(time_s, states)
    true_m = orbit.EQUATOR.mean_formation(truth_at([4000.0], shares)[0])[1]
    np.testing.assert_allclose(estimate.predicted_roe_m(4000.0), true_m, atol=0.2)
    estimate.step(4000.0)
    np.testing.assert_allclose(estimate.roe_and_covariance()[0], true_m, atol=0.2)


def test_drag_is_told_from_a_thrust_error_and_noise_is_not_taken_for_it():
    rng, drag_m_s2 = np.random.default_rng(0), np.array([2e-6, -2e-6, 5e-7, 0.0])
    shares = np.array([1.0, 0.9, 1.05, 0.8])
    thrust = np.pad(np.c_[shares, shares], [(0, 0), (1, 0)])[..., None] * THRUST
    switch_times_s, times_s = [0, 0, *np.ravel(BURNS_S), 6000], np.arange(STEP_S, 6000, STEP_S)
    flown = orbit.Manoeuvre(TRANSFER.initial_states, switch_times_s, thrust, drag_m_s2)
    estimate = Filter(TRANSFER.initial_states)
    for time_s, states in zip(times_s, orbit.sample_flight(flown, times_s), strict=True):
        estimate.step(time_s, measured(rng, states))
    found_m_s2, _ = estimate.drag_and_sigma()
    np.testing.assert_allclose(found_m_s2, drag_m_s2, atol=1.5e-7)
    assert found_m_s2[3] == 0
    np.testing.assert_allclose(estimate.share_and_sigma()[0], shares, atol=0.02)


def test_the_errors_have_the_covariance_that_the_filter_states(monkeypatch):
    """Each deputy is one Monte Carlo trial, in a world with just the errors that are assumed."""
    for absent in ("DRAG_PRIOR_M_S2", "DRAG_WALK_M2_S5", "PROCESS_NOISE_PER_SIZE2_S3"):
        monkeypatch.setattr(tuning, absent, 0.0)
    rng, trials = np.random.default_rng(0), 400
    roe_m = np.tile([0, 300, 50, -100, 200, 0], (trials, 1))
    states = orbit.EQUATOR.formation_states(TRANSFER.chief_mean, roe_m)
    along = tuning.ALONG_PRIOR * rng.normal(size=(2, trials, 1)) * THRUST
    across = tuning.ACROSS_PRIOR * rng.normal(size=(2, trials, 3)) * np.linalg.norm(THRUST)
    delivered = THRUST + along + across
    estimate = Filter(measured(rng, states))

    def check_roe():
        roe_m, covariance = estimate.roe_and_covariance()
        errors_m = roe_m - orbit.EQUATOR.mean_formation(states)[1]
        white = np.linalg.solve(np.linalg.cholesky(covariance), errors_m[..., None])[..., 0]
        # Sampling alone spreads these over about (1 ± √(6 / trials))², or 0.77 to 1.26.
        ratios = np.linalg.eigvalsh(white.T @ white / trials)
        assert 0.6 < ratios.min() < 1 < ratios.max() < 1.4

    check_roe()
    for time_s in np.arange(STEP_S, 4800, STEP_S):
        thrust = rng.normal(size=(trials, 3)) * math.sqrt(tuning.PROCESS_NOISE_M2_S3 / STEP_S)
        burning = [burn for burn, (on_s, off_s) in enumerate(BURNS_S) if on_s < time_s <= off_s]
        thrust += delivered[burning].sum(axis=0)
        states = orbit.propagate(states, [0, STEP_S, STEP_S], thrust[:, None], [STEP_S])[0]
        # The last coast has no fixes, so that the covariance is left to grow.
        estimate.step(time_s, measured(rng, states) if time_s <= 3600 else None)
        if time_s % 300 == STEP_S:
            check_roe()
            for burn in burning:
                share, sigma = estimate.share_and_sigma()
                errors = share - delivered[burn] @ THRUST / (THRUST @ THRUST)
                assert np.mean((errors / sigma) ** 2) == pytest.approx(1, abs=0.25)


def test_doubt_about_a_burn_stops_growing_when_the_burn_ends():
    """Only thrust changes δix, so in a coast its variance gains nothing but process noise."""
    estimate, variances_m2 = Filter(TRANSFER.initial_states), []
    for time_s in (BURNS_S[0][0], BURNS_S[0][1], BURNS_S[1][0]):
        estimate.step(time_s)
        variances_m2.append(estimate.roe_and_covariance()[1][0, 4, 4])
    before, after, later = variances_m2
    assert after > 100 * before
    assert later == pytest.approx(after, rel=0.01)
