"""A plan's firings and paths, in the frame and time scale of an export."""

import math
from datetime import datetime
from typing import NamedTuple

import numpy as np

from ground_tools.orbit_data import instants
from ground_tools.orbit_data.frames import from_gcrf, rotated
from guidance import Deputy, Plan
from guidance.arrays import Floats
from guidance.dynamics import orbit
from guidance.verification import thrust_of, transfer_of

FRAME = "EME2000"
# Nanoseconds keep positions to micrometres.
TIME_DECIMALS = 9
_CHIEF_STEPS_PER_ORBIT = 720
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
        self.bodies = 1 + len(self._deputies)
        self.end_s = float(plan.switch_times_s[-1])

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

    def chief_states(self, times_s: Floats) -> Floats:
        """In short steps. The propagator's own suit relative motion, but drift along the orbit."""
        steps_s = np.arange(0.0, self.end_s, self.model.orbit_s / _CHIEF_STEPS_PER_ORBIT)
        fine_s = np.union1d(times_s, steps_s)
        return self.pair_states(1, fine_s)[np.searchsorted(fine_s, times_s), 0]

    def pair_states(self, body: int, times_s: Floats) -> Floats:
        """[time, chief or deputy, state]. Deputies do not interact, so each flies alone."""
        row, transfer = [body - 1], self._transfer
        manoeuvre = orbit.Manoeuvre(
            transfer.initial_states[[0, body]],
            transfer.switch_times_s,
            self._firings.acceleration_m_s2[row],
            transfer.drag_m_s2[row],
            self._firings.times_s[row],
        )
        return rotated(self._to_frame, orbit.sample_flight(manoeuvre, times_s))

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
