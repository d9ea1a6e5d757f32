"""Filters navigation into mean ROE and drag, and measures what each burn really delivers.

Each deputy has an extended Kalman filter of ten states: its mean ROE, the error in the
acceleration of the burn in progress, and its drag. The burn's error has a broad prior, so a
thruster that fails needs no special case here. Drag is told apart because it acts in coasts too.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from guidance import _native
from guidance.arrays import Flags, Floats
from guidance.dynamics import DeputyModels, LinearModel, frames, orbit
from guidance.mission import Transfer
from guidance.onboard import tuning
from guidance.onboard.navigation.receivers import Sighting
from guidance.onboard.settings import TaskSettings

STATES = 10
ROE, BURN_ERROR, DRAG = slice(0, 6), slice(6, 9), 9


class Burn(NamedTuple):
    """Each deputy's firing as it was commanded, and the share of it that was expected to come."""

    number: int
    times_s: Floats  # [deputy, start or end]
    commanded: Floats  # [deputy, axis]
    efficiency: Floats

    def commanded_m_s(self, until_s: float) -> Floats:
        """Each deputy's commanded delta-v, up to this time."""
        rows = zip(self.commanded.tolist(), self.times_s.tolist(), strict=True)
        return np.array(
            [
                math.hypot(*f) * (min(off_s, until_s) - min(on_s, until_s))
                for f, (on_s, off_s) in rows
            ]
        )


class Delivery(NamedTuple):
    """For each deputy, the share of the commanded acceleration that came, with its uncertainty."""

    burn: int
    share: Floats
    sigma: Floats


class Estimator:
    """`covariance` allows for any fault of a thruster. `healthy_covariance` starts from it at each
    fix, and grows by the stated errors alone: it says how far off an unseen deputy may be."""

    def __init__(self, settings: TaskSettings, nominal: Transfer) -> None:
        """Starts from the scenario's own state at time zero, until navigation says better."""
        self._settings, self._known_drag_m_s2 = settings, nominal.drag_m_s2
        self._fix_sigmas = (
            max(settings.position_noise_m, tuning.LEAST_POSITION_NOISE_M),
            max(settings.velocity_noise_m_s, tuning.LEAST_VELOCITY_NOISE_M_S),
        )
        deputies = len(nominal.names)
        self._frame, self._tuning = nominal.frame, _filter_tuning(nominal.chief_mean)
        self.time_s = 0.0
        self.chief_mean = nominal.chief_mean
        self.state = np.zeros((deputies, STATES))
        self.state[:, ROE], self.state[:, DRAG] = nominal.initial_roe_m, nominal.drag_m_s2
        self.covariance = np.zeros((deputies, STATES, STATES))
        self.covariance[:, DRAG, DRAG] = tuning.DRAG_PRIOR_M_S2**2
        self.healthy_covariance = self.covariance.copy()
        self.current_burn = -1
        self._was_surprised = [False] * deputies
        self._last_burn: Burn | None = None

    @property
    def drag_sigma_m_s2(self) -> Floats:
        return np.sqrt(np.abs(self.covariance[:, DRAG, DRAG]))

    def credible_drag_m_s2(self) -> Floats:
        """The estimate, drawn back to the scenario's value as far as it could be noise.

        An error in drag grows as time squared, so a plan that believed noise would chase it.
        """
        known_m_s2, sigmas = self._known_drag_m_s2, tuning.DRAG_SIGMAS
        return _native.credible_drags(self.state, self.covariance, known_m_s2, sigmas)

    def position_sigma_m(self, ahead_s: float) -> Floats:
        """Along the track, where nearly all of the error is, this long after the estimate."""
        spread = self.healthy_covariance
        along_m2 = spread[:, 1, 1]
        if ahead_s:
            model, along = LinearModel(self.chief_mean, self._frame), np.zeros(STATES)
            along[ROE], along[DRAG] = model.transition(ahead_s)[1], model.drag_effect(ahead_s)[1]
            along_m2 = spread @ along @ along
        # The eccentricity vector swings a deputy twice its length along the track.
        return np.sqrt(np.abs(along_m2 + 4 * (spread[:, 2, 2] + spread[:, 3, 3])))

    def states(self) -> Floats:
        """Inertial, with the chief's first."""
        return self._frame.formation_states(self.chief_mean, self.state[:, ROE])

    def predict(self, time_s: float, burns: Sequence[Burn]) -> tuple[Floats, Floats]:
        """The chief's mean elements and the deputies' ROE at a later time."""
        states, drag_m_s2 = self.states(), self.credible_drag_m_s2()
        for arc in _arcs(self.time_s, time_s, burns):
            states = self._fly(states, arc, drag_m_s2)
        return self._frame.mean_formation(states)

    def chief_state(self, time_s: float) -> Floats:
        """Inertial, at a time before or after the estimate's."""
        state = self._frame.formation_states(self.chief_mean, np.empty((0, 6)))[0]
        return frames.coasted(state, time_s - self.time_s)

    def carried(self, sighting: Sighting, time_s: float, burns: Sequence[Burn]) -> Floats:
        """A sighting's two states at a slightly later time, with the thrust that was expected."""
        states, row = sighting.states, slice(sighting.deputy, sighting.deputy + 1)
        for arc in _arcs(sighting.time_s, time_s, burns):
            states = self._fly(states, arc, self.state[:, DRAG], row)
        return states

    def noise_of(self, sighting: Sighting, chief_mean: Floats, roe_m: Floats) -> Floats:
        """The covariance of the one row of ROE that it gives."""
        partials = _native.roe_partial_columns(self._frame, chief_mean, roe_m[0]).T
        least = tuning.LEAST_POSITION_NOISE_M, tuning.LEAST_VELOCITY_NOISE_M_S
        sigmas = least if sighting.is_stated else self._fix_sigmas
        own = _native.fix_covariances(self._frame, chief_mean, roe_m, *sigmas)[0]
        return own + partials @ sighting.covariance @ partials.T

    def rewind(self, time_s: float, chief_mean: Floats) -> None:
        """Go back along the free motion, to a first fix from before the manoeuvre."""
        roe_m, back_s = self.state[:, ROE], time_s - self.time_s
        models = DeputyModels(self.chief_mean, self._frame, roe_m, roe_m, 1.0)
        self.state[:, ROE] = models.native.drifted(roe_m, self.state[:, DRAG], back_s)
        self.time_s, self.chief_mean = time_s, chief_mean

    def advance(self, time_s: float, burns: Sequence[Burn]) -> list[Delivery]:
        """Move the estimate on. A burn's delivery is given once, when the next one starts."""
        deliveries: list[Delivery] = []
        for arc in _arcs(self.time_s, time_s, burns):
            if arc.burn is not None:
                if arc.burn.number != self.current_burn:
                    deliveries += filter(None, [self.delivery(burns)])
                    self._start_burn(arc.burn)
                self._last_burn = arc.burn
            self.chief_mean = _native.predict_estimates(
                self._frame,
                self.chief_mean,
                self.state,
                self.covariance,
                self.healthy_covariance,
                self._known_drag_m_s2,
                arc.start_s,
                arc.end_s,
                None if arc.burn is None else arc.burn[1:],
                self._tuning,
            )
        self.time_s = time_s
        return deliveries

    def delivery(self, burns: Sequence[Burn]) -> Delivery | None:
        """What the latest burn has delivered so far."""
        burn = next((burn for burn in burns if burn.number == self.current_burn), None)
        if burn is None:
            return None
        found = _native.deliveries(self.state, self.covariance, burn.commanded, burn.efficiency)
        return Delivery(burn.number, *found)

    def restart(
        self, deputies: Flags, chief_mean: Floats, roe_m: Floats, noises: Floats | None = None
    ) -> None:
        """Take these deputies' measurements as they stand, and doubt what led away from them."""
        self.chief_mean = chief_mean
        self._doubt_forces(deputies)
        self.state[deputies, ROE] = roe_m[deputies]
        self.covariance[deputies, ROE] = self.covariance[deputies, :, ROE] = 0.0
        noise = self._measurement_noise() if noises is None else noises
        self.covariance[deputies, ROE, ROE] = noise[deputies]
        self.healthy_covariance[deputies] = self.covariance[deputies]

    def update(
        self, deputies: Flags, chief_mean: Floats, roe_m: Floats, noises: Floats | None = None
    ) -> Flags:
        """Take in these deputies' measurements for the present time. Gives all but the outliers.

        `noises` has a covariance for each deputy, when they are measured apart.
        """
        noise = self._measurement_noise() if noises is None else noises
        states, covariances, surprises = _native.kalman_update(
            self.state, self.covariance, roe_m, noise
        )
        taken, changed = deputies & (surprises <= tuning.OUTLIER_GATE), []
        for deputy, (is_seen, surprise) in enumerate(
            zip(deputies.tolist(), surprises.tolist(), strict=True)
        ):
            is_surprised = is_seen and tuning.SURPRISE_GATE < surprise <= tuning.OUTLIER_GATE
            changed.append(is_surprised and self._was_surprised[deputy])
            if is_seen or noises is None:  # fixes that are taken apart may come in another call
                self._was_surprised[deputy] = is_surprised
        if any(changed):
            self._doubt_forces(np.array(changed))
            states, covariances, _ = _native.kalman_update(
                self.state, self.covariance, roe_m, noise
            )
        if (count := np.count_nonzero(taken)) == len(taken):
            self.state, self.covariance, self.healthy_covariance = (
                states,
                covariances,
                covariances.copy(),
            )
        else:
            self.state[taken] = states[taken]
            self.covariance[taken] = self.healthy_covariance[taken] = covariances[taken]
        if count:
            self.chief_mean = chief_mean
        return taken

    def _doubt_forces(self, deputies: Flags) -> None:
        """Allow that a force has just changed: the thrust if there was any, and otherwise drag."""
        commanded = np.zeros((len(self.state), 3))
        if (burn := self._last_burn) is not None:
            starts_s, ends_s = burn.times_s.T
            is_recent = (starts_s < self.time_s) & (ends_s > self.time_s - tuning.CHANGE_AGE_S)
            commanded = burn.commanded * is_recent[:, None]
        has_fired = commanded.any(axis=1)
        change = np.zeros_like(self.covariance)
        change[:, BURN_ERROR, BURN_ERROR] = _error_covariance(commanded, tuning.ALONG_PRIOR, 0.0)
        change[:, DRAG, DRAG] = tuning.DRAG_CHANGE_M_S2**2 * ~has_fired
        change = _native.spread_covariances(
            self._frame, self.chief_mean, self.state, change, tuning.CHANGE_AGE_S, has_fired
        )
        self.covariance[deputies] += change[deputies]
        self.covariance[deputies, ROE, ROE] += self._measurement_noise()[deputies]

    def _fly(
        self, states: Floats, arc: "_Arc", drag_m_s2: Floats, rows: slice = slice(None)
    ) -> Floats:
        times_s = (0.0, arc.end_s - arc.start_s, arc.end_s - arc.start_s)
        manoeuvre = orbit.Manoeuvre(
            states, times_s, self._thrust_in(arc)[rows, None], drag_m_s2[rows]
        )
        return orbit.sample_flight(manoeuvre, times_s[-1:])[0]

    def _start_burn(self, burn: Burn) -> None:
        self.current_burn = burn.number
        self.state[:, BURN_ERROR] = 0.0
        pointing_rad = self._settings.pointing_error_rad
        for covariance, along, across in (
            (self.covariance, tuning.ALONG_PRIOR, max(tuning.ACROSS_PRIOR, pointing_rad)),
            (self.healthy_covariance, self._settings.thrust_error, pointing_rad),
        ):
            covariance[:, BURN_ERROR] = covariance[:, :, BURN_ERROR] = 0.0
            covariance[:, BURN_ERROR, BURN_ERROR] = _error_covariance(burn.commanded, along, across)

    def _thrust_in(self, arc: "_Arc") -> Floats:
        if arc.burn is None:
            return np.zeros((len(self.state), 3))
        thrust = arc.burn.commanded * arc.burn.efficiency[:, None]
        if arc.burn.number == self.current_burn:
            thrust += self.state[:, BURN_ERROR]
        starts_s, ends_s = arc.burn.times_s.T
        return thrust * ((starts_s <= arc.start_s) & (arc.end_s <= ends_s))[:, None]

    def _measurement_noise(self) -> Floats:
        roe_m = self.state[:, ROE]
        return _native.fix_covariances(self._frame, self.chief_mean, roe_m, *self._fix_sigmas)


def _filter_tuning(chief_mean: Floats) -> Floats:
    """`FilterTuning` in filter.hpp."""
    perigee_m = chief_mean[0] * (1 - math.hypot(*chief_mean[2:4]))
    harmonics = (tuning.HARMONICS_RADIUS_M / perigee_m) ** tuning.HARMONICS_FADING
    harmonics = min(harmonics + tuning.MOON_SHARE, 1.0)
    pace = min(tuning.LOW_ORBIT_S / orbit.period_s(chief_mean), 1.0)
    return np.array(
        [
            tuning.PROCESS_NOISE_M2_S3,
            tuning.PROCESS_NOISE_PER_SIZE2_S3 * harmonics,
            tuning.PROCESS_NOISE_PER_DRAG2_S,
            tuning.DRAG_WALK_M2_S5 * pace,
            tuning.DRAG_WALK_PER_DRAG2_S * pace,
            tuning.MISFIT_PER_SIZE2_S * harmonics,
            tuning.MISFIT_PER_BURN,
            tuning.DRAG_SIGMAS,
        ]
    )


def _error_covariance(commanded: Floats, along_share: float, across_share: float) -> Floats:
    along = commanded[:, :, None] * commanded[:, None, :]
    size2 = np.trace(along, axis1=1, axis2=2)[:, None, None]
    return along_share**2 * along + across_share**2 * size2 * np.eye(3)


class _Arc(NamedTuple):
    """A span in which no thruster switches."""

    start_s: float
    end_s: float
    burn: Burn | None = None


def _arcs(start_s: float, end_s: float, burns: Sequence[Burn]) -> Iterator[_Arc]:
    for burn in burns:
        switches_s = set(burn.times_s.ravel().tolist())
        edges_s = sorted({min(max(time_s, start_s), end_s) for time_s in switches_s})
        if len(edges_s) < 2:
            continue
        if edges_s[0] > start_s:
            yield _Arc(start_s, edges_s[0])
        for on_s, off_s in itertools.pairwise(edges_s):
            yield _Arc(on_s, off_s, burn)
        start_s = edges_s[-1]
    if end_s > start_s:
        yield _Arc(start_s, end_s)
