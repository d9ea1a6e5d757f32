"""A plan's firings and paths, in the frame and time scale of an export."""

import math
from datetime import datetime
from typing import NamedTuple

import numpy as np

from ground_tools.orbit_data import instants
from ground_tools.orbit_data.frames import from_gcrf, rotated
from guidance import Deputy, Plan
from guidance.arrays import Floats
from guidance.dynamics import LinearModel, orbit
from guidance.limits import NEAR_CIRCULAR_ECCENTRICITY
from guidance.verification import thrust_of, transfer_of

FRAME = "EME2000"
# Nanoseconds keep positions to micrometres.
TIME_DECIMALS = 9
_STEPS_PER_ORBIT = 720
_STANDARD_GRAVITY_M_S2 = 9.80665


class Burn(NamedTuple):
    """`number` is its row in the plan. Its acceleration is held in the chief's RTN frame."""

    number: int
    start_s: float
    end_s: float
    acceleration_m_s2: Floats
    earlier_delta_v_m_s: float

    @property
    def size_m_s2(self) -> float:
        return math.hypot(*self.acceleration_m_s2)


class Flight:
    """Body 0 is the chief, and the deputies follow in the scenario's order."""

    def __init__(self, plan: Plan, epoch: datetime, specific_impulse_s: float | None) -> None:
        self._transfer = transfer_of(plan)
        self._firings = self._transfer.firings(thrust_of(plan))
        self._deputies = plan.scenario.deputies
        self._start = instants.from_datetime(epoch)
        # The plan flies in the true-of-date frame of its start, held fixed.
        self._to_frame = from_gcrf(FRAME, self._start) @ from_gcrf("TOD", self._start).T
        self.specific_impulse_s = specific_impulse_s
        self.model = self._transfer.model
        self.is_eccentric = plan.scenario.chief.eccentricity > NEAR_CIRCULAR_ECCENTRICITY
        self.bodies = 1 + len(self._deputies)
        self.end_s = float(plan.switch_times_s[-1])
        self._steps_s = self.model.paced_times_s(0.0, self.end_s, _STEPS_PER_ORBIT)
        paces_rad_s = [
            self.model.pace_rad_s(t) for t in (self._steps_s[1:] + self._steps_s[:-1]) / 2
        ]
        self._phases_rad = np.append(0.0, np.cumsum(paces_rad_s * np.diff(self._steps_s)))

    def model_of(self, body: int) -> LinearModel:
        return self._transfer.deputy_models[body - 1]

    def sweep_rad(self, start_s: float, end_s: float) -> float:
        """How far gravity turns and changes: the angle flown, if the orbit is a circle."""
        return float(np.ptp(np.interp([start_s, end_s], self._steps_s, self._phases_rad)))

    def divided_s(self, start_s: float, end_s: float, steps: int) -> Floats:
        """The edges of steps of equal sweep, which are short at perigee."""
        if not self.is_eccentric:
            return np.linspace(start_s, end_s, steps + 1)
        first_rad, last_rad = np.interp([start_s, end_s], self._steps_s, self._phases_rad)
        inner_rad = np.linspace(first_rad, last_rad, steps + 1)[1:-1]
        return np.r_[start_s, np.interp(inner_rad, self._phases_rad, self._steps_s), end_s]

    def deputy(self, body: int) -> Deputy:
        return self._deputies[body - 1]

    def burns(self, body: int) -> list[Burn]:
        if body == 0:
            return []
        burns, spent_m_s = [], 0.0
        for number, (start_s, end_s) in enumerate(self._firings.times_s[body - 1].tolist()):
            acceleration = self._firings.acceleration_m_s2[body - 1, number]
            if end_s > start_s and acceleration.any():
                burns.append(Burn(number, start_s, end_s, acceleration, spent_m_s))
                spent_m_s += burns[-1].size_m_s2 * (end_s - start_s)
        return burns

    def pair_states(self, body: int, times_s: Floats) -> Floats:
        """[time, chief or deputy, state]. Deputies do not interact, so each flies alone.

        In short steps. The propagator's own suit close relative motion, but drift along the orbit.
        """
        fine_s = np.union1d(times_s, self._steps_s[self._steps_s < times_s.max(initial=0.0)])
        row, transfer = [body - 1], self._transfer
        manoeuvre = orbit.Manoeuvre(
            transfer.initial_states[[0, body]],
            transfer.switch_times_s,
            self._firings.acceleration_m_s2[row],
            transfer.drag_m_s2[row],
            self._firings.times_s[row],
            transfer.frame,
        )
        states = orbit.sample_flight(manoeuvre, fine_s)[np.searchsorted(fine_s, times_s)]
        return rotated(self._to_frame, states)

    def mass_kg(self, body: int, burn: Burn, time_s: float) -> float | None:
        """During a burn, by the rocket equation. With no specific impulse, it does not change."""
        mass_kg = self.deputy(body).mass_kg
        if mass_kg is None or self.specific_impulse_s is None:
            return mass_kg
        spent_m_s = burn.earlier_delta_v_m_s + burn.size_m_s2 * (time_s - burn.start_s)
        return mass_kg * math.exp(-spent_m_s / (_STANDARD_GRAVITY_M_S2 * self.specific_impulse_s))

    def mass_change_kg(self, body: int, burn: Burn, start_s: float, end_s: float) -> float | None:
        before_kg, after_kg = (self.mass_kg(body, burn, time_s) for time_s in (start_s, end_s))
        if before_kg is None or after_kg is None or self.specific_impulse_s is None:
            return None
        return after_kg - before_kg

    def utc(self, time_s: float) -> str:
        return self.utc_texts(np.array([time_s]))[0]

    def utc_texts(self, times_s: Floats) -> list[str]:
        return instants.utc_texts(self._start, times_s, TIME_DECIMALS)
