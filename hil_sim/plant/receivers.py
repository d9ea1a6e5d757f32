"""The satellites' receivers: what they say of the true states, with noise and faults."""

import math
from collections.abc import Iterator

import numpy as np

from guidance import MissionTime, Scenario, rtn_from_states
from guidance.arrays import Floats
from guidance.onboard import Fix
from hil_sim.link.packets import Message, Navigation
from hil_sim.plant.sky import SPIN_RAD_S, sidereal_angle_rad
from hil_sim.randomness import Stream, generator
from hil_sim.settings import SimulationSettings, active_faults, is_active

_FIXES_PER_DRAW = 128


class Receivers:
    """`leads_s` is how long before a navigation frame each satellite takes its fix.

    They are spread evenly over the skew, and stay the same, so that no error averages out.
    """

    def __init__(self, scenario: Scenario, settings: SimulationSettings, seed: int) -> None:
        self._settings, self._epoch = settings, scenario.epoch
        self._times = MissionTime(scenario.epoch) if scenario.epoch else None
        self._names = [deputy.name for deputy in scenario.deputies]
        sigmas = np.repeat([settings.position_noise_m, settings.velocity_noise_m_s], 3)
        self._noise = _noise(generator(seed, Stream.NAVIGATION), len(self._names) + 1, sigmas)
        self.leads_s: list[float] = []
        if settings.navigation_skew_s:
            leads_s = np.linspace(0.0, settings.navigation_skew_s, len(self._names) + 1)
            self.leads_s = generator(seed, Stream.SKEW).permutation(leads_s).tolist()
        self._samples: dict[int, tuple[float, Floats]] = {}
        self._last: list[Message] = []

    def sample(self, body: int, time_s: float, states: Floats) -> None:
        self._samples[body] = time_s, states

    def fixes(self, time_s: float, states: Floats) -> list[Message]:
        settings = self._settings
        noise = next(self._noise)
        if settings.faults:
            for fault in active_faults(settings, "nan_navigation", time_s):
                noise[1 + self._names.index(fault.deputy or self._names[-1])] = math.nan
            if self._last and is_active(settings, "stale_navigation", time_s):
                return self._last
        if settings.navigation_frame == "inertial" and not self.leads_s:
            self._last = [Navigation(time_s, states + noise)]
        else:
            self._last = [
                self._fix(body, *self._samples.pop(body, (time_s, states)), noise)
                for body in range(len(states))
            ]
        return self._last

    def _fix(self, body: int, time_s: float, states: Floats, noise: Floats) -> Fix:
        frame, state = self._settings.navigation_frame, states[body] + noise[body]
        if frame == "earth_fixed":
            state = self._earth_fixed(time_s, state)
        elif frame == "rtn" and not body:
            frame = "inertial"
        elif frame == "rtn" and np.isfinite(state).all():
            state = rtn_from_states(states[0] + noise[0], state)
        return Fix(
            time_s=self._times.to_gps(time_s) if self._times else time_s,
            state=state,
            deputy=body - 1 if body else None,
            frame=frame,
            time_scale="gps" if self._times else "mission",
        )

    def _earth_fixed(self, time_s: float, state: Floats) -> Floats:
        """By mean sidereal time, apart from the task's own conversion."""
        assert self._epoch is not None
        turn = np.exp(-1j * (sidereal_angle_rad(self._epoch) + SPIN_RAD_S * time_s))
        position = complex(*state[:2]) * turn
        velocity = complex(*state[3:5]) * turn - 1j * SPIN_RAD_S * position
        return np.array(
            [position.real, position.imag, state[2], velocity.real, velocity.imag, state[5]]
        )


def _noise(rng: np.random.Generator, bodies: int, sigmas: Floats) -> Iterator[Floats]:
    """A deputy's noise is on its state relative to the chief, whose own is common to all."""
    while True:
        noise = rng.normal(size=(_FIXES_PER_DRAW, bodies, 6)) * sigmas
        noise[:, 1:] += noise[:, :1]
        yield from noise
