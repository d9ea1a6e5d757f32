"""Filters navigation into mean ROE, and measures what each burn really delivers.

Each deputy has an extended Kalman filter of nine states: its mean ROE, and the error in the
acceleration of the burn in progress. That error has a broad prior, so a thruster that fails
needs no special case here.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from guidance.arrays import Floats
from guidance.dynamics import orbit
from guidance.onboard import tuning
from guidance.onboard.settings import TaskSettings


class Burn(NamedTuple):
    """What was commanded, as the acceleration expected of it: [deputy, axis]."""

    number: int
    start_s: float
    end_s: float
    thrust: Floats


class Delivery(NamedTuple):
    """For each deputy, the share of the expected acceleration that came, with its uncertainty."""

    burn: int
    share: Floats
    sigma: Floats


class Estimator:
    def __init__(self, settings: TaskSettings, chief_mean: Floats, roe_m: Floats) -> None:
        """Starts from the scenario's own state at time zero, until navigation says better."""
        self._position_noise_m = max(settings.position_noise_m, tuning.LEAST_POSITION_NOISE_M)
        self._velocity_noise_m_s = max(settings.velocity_noise_m_s, tuning.LEAST_VELOCITY_NOISE_M_S)
        self.time_s = 0.0
        self.has_navigation = False
        self.chief_mean = chief_mean
        self.state = np.hstack([roe_m, np.zeros((len(roe_m), 3))])
        self.covariance = np.zeros((len(roe_m), 9, 9))
        self.current_burn = -1

    def predict(self, time_s: float, burns: Sequence[Burn]) -> tuple[Floats, Floats]:
        """The chief's mean elements and the deputies' ROE at a later time."""
        states = orbit.formation_states(self.chief_mean, self.state[:, :6])
        for duration_s, burn in _arcs(self.time_s, time_s, burns):
            states = self._fly(states, duration_s, burn)
        return orbit.mean_formation(states)

    def advance(self, time_s: float, burns: Sequence[Burn]) -> list[Delivery]:
        """Move the estimate on. A burn's delivery is given once, when the next one starts."""
        deliveries: list[Delivery] = []
        for duration_s, burn in _arcs(self.time_s, time_s, burns):
            if burn is not None and burn.number != self.current_burn:
                deliveries += filter(None, [self.delivery(burns)])
                self._start_burn(burn)
            states = orbit.formation_states(self.chief_mean, self.state[:, :6])
            self._spread(duration_s, burn is not None)
            self.chief_mean, self.state[:, :6] = orbit.mean_formation(
                self._fly(states, duration_s, burn)
            )
        self.time_s = time_s
        return deliveries

    def delivery(self, burns: Sequence[Burn]) -> Delivery | None:
        """What the latest burn has delivered so far."""
        burn = next((burn for burn in burns if burn.number == self.current_burn), None)
        if burn is None:
            return None
        size2 = (burn.thrust**2).sum(axis=1)
        per_size = burn.thrust / np.maximum(size2, 1e-300)[:, None]
        variance = np.einsum("di,dij,dj->d", per_size, self.covariance[:, 6:, 6:], per_size)
        share = 1 + (per_size * self.state[:, 6:]).sum(axis=1)
        return Delivery(burn.number, share, np.where(size2 > 0, np.sqrt(np.abs(variance)), np.inf))

    def restart(self, time_s: float, chief_mean: Floats, roe_m: Floats) -> None:
        """Take a measurement as it stands."""
        self.time_s, self.chief_mean, self.has_navigation = time_s, chief_mean, True
        self.state[:, :6] = roe_m
        self.covariance[:, :6] = self.covariance[:, :, :6] = 0.0
        self.covariance[:, :6, :6] = self._measurement_noise()

    def update(self, chief_mean: Floats, roe_m: Floats) -> bool:
        """Take in a measurement for the present time, unless it is an outlier."""
        innovation = (roe_m - self.state[:, :6])[..., None]
        weight = np.linalg.inv(self.covariance[:, :6, :6] + self._measurement_noise())
        if not (innovation * (weight @ innovation)).sum(axis=1).max() <= tuning.OUTLIER_GATE:
            return False
        gain = self.covariance[:, :, :6] @ weight
        self.state += (gain @ innovation)[..., 0]
        covariance = self.covariance - gain @ self.covariance[:, :6]
        self.covariance = (covariance + covariance.transpose(0, 2, 1)) / 2
        self.chief_mean = chief_mean
        return True

    def _fly(self, states: Floats, duration_s: float, burn: Burn | None) -> Floats:
        thrust = np.zeros((len(self.state), 3)) if burn is None else burn.thrust
        if burn is not None and burn.number == self.current_burn:
            thrust = thrust + self.state[:, 6:]
        return orbit.propagate(
            states, (0.0, duration_s, duration_s), thrust[:, None], (duration_s,)
        )[0]

    def _start_burn(self, burn: Burn) -> None:
        self.current_burn = burn.number
        self.state[:, 6:] = 0.0
        self.covariance[:, 6:] = self.covariance[:, :, 6:] = 0.0
        along = burn.thrust[:, :, None] * burn.thrust[:, None, :]
        size2 = np.trace(along, axis1=1, axis2=2)[:, None, None]
        self.covariance[:, 6:, 6:] = (
            tuning.ALONG_PRIOR** 2 * along + tuning.ACROSS_PRIOR** 2 * size2 * np.eye(3)
        )

    def _spread(self, duration_s: float, thrusting: bool) -> None:
        model = orbit.LinearModel(self.chief_mean)
        effect = model.convolution(0.0, duration_s)
        step = np.eye(9)
        step[:6, :6] = model.transition(duration_s)
        if thrusting:
            step[:6, 6:] = effect
        self.covariance = step @ self.covariance @ step.T
        self.covariance[:, :6, :6] += tuning.PROCESS_NOISE_M2_S3 / duration_s * effect @ effect.T

    def _measurement_noise(self) -> Floats:
        """Covariance of the ROE that one noisy state gives."""
        axis_m, latitude_rad = self.chief_mean[:2]
        c, s = np.cos(latitude_rad), np.sin(latitude_rad)
        r = self._position_noise_m
        v = self._velocity_noise_m_s * np.sqrt(axis_m**3 / orbit.MU_M3_S2)
        spread = np.array(
            [
                [2 * r, 0, 0, 0, 2 * v, 0],
                [0, r, 0, -2 * v, 0, 0],
                [c * r, s * r, 0, s * v, 2 * c * v, 0],
                [s * r, -c * r, 0, -c * v, 2 * s * v, 0],
                [0, 0, s * r, 0, 0, c * v],
                [0, 0, -c * r, 0, 0, s * v],
            ]
        )
        return spread @ spread.T


def _arcs(start_s: float, end_s: float, burns: Sequence[Burn]) -> list[tuple[float, Burn | None]]:
    """A span of time as pieces, each within one burn or one coast."""
    arcs: list[tuple[float, Burn | None]] = []
    for burn in burns:
        on_s, off_s = max(burn.start_s, start_s), min(burn.end_s, end_s)
        if off_s > on_s:
            arcs += [(on_s - start_s, None), (off_s - on_s, burn)]
            start_s = off_s
    arcs.append((end_s - start_s, None))
    return [arc for arc in arcs if arc[0] > 0]
