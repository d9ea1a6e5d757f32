"""One deputy's attitude control and thruster: what a command really does."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from guidance import Deputy
from guidance.arrays import Floats
from guidance.mission import weakest_thrust_m_s2
from guidance.onboard import Command
from hil_sim.randomness import Stream, generator
from hil_sim.script import THRUSTER_FAULTS
from hil_sim.settings import SimulationSettings

_STANDARD_GRAVITY_M_S2 = 9.80665
_ROUNDING, _ROUNDING_S = 1e-9, 1e-6


class Firing(NamedTuple):
    """A span of constant acceleration, in the chief's RTN frame."""

    deputy: int
    burn: int
    start_s: float
    end_s: float
    acceleration: Floats

    @property
    def delta_v_m_s(self) -> float:
        return math.hypot(*self.acceleration) * (self.end_s - self.start_s)


class Actuator:
    def __init__(self, index: int, deputy: Deputy, settings: SimulationSettings, seed: int) -> None:
        self._index, self._deputy, self._settings, self._seed = index, deputy, settings, seed
        error = settings.thrust_error * generator(seed, Stream.THRUST_SCALE, index).normal()
        self._scale = max(1 + error, 0.0)
        self._faults = [
            fault
            for fault in settings.faults
            if fault.kind in THRUSTER_FAULTS and fault.deputy == deputy.name
        ]
        self._direction = np.array([0.0, 1.0, 0.0])
        self._last_burn, self._free_s = -1, -math.inf
        self.mass_share = 1.0  # of the mass at the start

    def obey(self, command: Command, now_s: float) -> list[Firing]:
        """A command that is repeated, overtaken, late or malformed does nothing."""
        if command.burn <= self._last_burn or command.burn_start_s < now_s:
            return []
        times_s = command.slew_start_s, command.burn_start_s, command.burn_end_s
        length = math.hypot(*command.direction_rtn)
        sound = (
            all(map(math.isfinite, (*times_s, length, command.acceleration_m_s2))) and length > 0
        )
        if not sound:
            return []
        self._last_burn = command.burn
        direction = np.array(command.direction_rtn) / length
        turn_rad = math.acos(max(-1.0, min(1.0, float(direction @ self._direction))))
        slew_start_s = max(command.slew_start_s, now_s, self._free_s)
        pointed_s = slew_start_s + turn_rad / self._deputy.max_slew_rate_rad_s
        self._direction, self._free_s = direction, max(pointed_s, command.burn_end_s)
        start_s = max(command.burn_start_s, pointed_s)
        size = self._valve_gives_m_s2(command.acceleration_m_s2, command.burn_end_s - start_s)
        if not size or self._skips(command):
            return []
        thrust = size * self._scale * self._mispointed(direction, command.burn)
        return self._fire(command.burn, start_s, command.burn_end_s, thrust)

    def _valve_gives_m_s2(self, asked_m_s2: float, duration_s: float) -> float:
        """An on/off valve opens fully whatever is asked. None opens for too short a firing."""
        deputy = self._deputy
        if asked_m_s2 <= 0 or duration_s < (deputy.min_firing_s or 0.0) - _ROUNDING_S:
            return 0.0
        if weakest_thrust_m_s2(deputy) == deputy.max_acceleration_m_s2:
            return deputy.max_acceleration_m_s2
        if asked_m_s2 < deputy.min_acceleration_m_s2 * (1 - _ROUNDING):
            return 0.0
        return min(asked_m_s2, deputy.max_acceleration_m_s2)

    def _skips(self, command: Command) -> bool:
        for fault in self._faults:
            if fault.kind == "missed_burn" and fault.time_s <= command.burn_start_s < fault.end_s:
                self._faults.remove(fault)
                return True
        return False

    def _mispointed(self, direction: Floats, burn: int) -> Floats:
        if not self._settings.pointing_error_rad:
            return direction
        draw = generator(self._seed, Stream.POINTING, self._index, burn).normal(size=3)
        # The stated error is the whole angle's, shared between two axes.
        tilt = (
            (draw - (draw @ direction) * direction)
            * self._settings.pointing_error_rad
            / math.sqrt(2)
        )
        return (direction + tilt) / np.linalg.norm(direction + tilt)

    def _fire(self, burn: int, start_s: float, end_s: float, thrust: Floats) -> list[Firing]:
        edges_s = [t for f in self._faults for t in (f.time_s, f.end_s) if start_s < t < end_s]
        firings = []
        for on_s, off_s in itertools.pairwise([start_s, *sorted(edges_s), end_s]):
            health = math.prod(
                fault.factor or 0.0
                for fault in self._faults
                if fault.kind != "missed_burn" and fault.time_s <= on_s < fault.end_s
            )
            if off_s > on_s and health > 0:
                firings.append(
                    Firing(self._index, burn, on_s, off_s, thrust * health / self.mass_share)
                )
                self._use_propellant(firings[-1].delta_v_m_s)
        return firings

    def _use_propellant(self, delta_v_m_s: float) -> None:
        if (impulse_s := self._settings.specific_impulse_s) is not None:
            self.mass_share *= math.exp(-delta_v_m_s / (_STANDARD_GRAVITY_M_S2 * impulse_s))
