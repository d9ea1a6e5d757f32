"""What every plant has, whoever integrates its motion: the start, the errors and the actuators."""

from abc import ABC, abstractmethod

import numpy as np

from guidance import Scenario
from guidance.arrays import Floats
from guidance.mission import Transfer
from guidance.onboard import Command
from hil_sim.plant.actuator import Actuator, Firing
from hil_sim.plant.approaches import Approaches
from hil_sim.randomness import Stream, generator
from hil_sim.settings import SimulationSettings


class Plant(ABC):
    """Separation counts from the start of the manoeuvre."""

    def __init__(
        self, scenario: Scenario, transfer: Transfer, settings: SimulationSettings, seed: int
    ) -> None:
        deputies = len(scenario.deputies)
        spread = settings.ballistic_spread * generator(seed, Stream.BALLISTIC).normal(size=deputies)
        self._ballistic_m2_kg = settings.ballistic_m2_kg * np.maximum(1 + np.append(0.0, spread), 0)
        drag = settings.differential_drag_m_s2 * generator(seed, Stream.DRAG).normal(size=deputies)
        self._drag_rtn = np.outer(np.append(0.0, transfer.drag_m_s2 + drag), (0.0, 1.0, 0.0))
        errors_m = generator(seed, Stream.INITIAL_STATE).normal(size=(deputies, 6))
        self.initial_roe_m = transfer.initial_roe_m + settings.initial_error_m * errors_m
        self.actuators = [Actuator(i, d, settings, seed) for i, d in enumerate(scenario.deputies)]
        self.approaches = Approaches(deputies + 1, scenario.keep_out_m)
        self._states = transfer.frame.formation_states(transfer.chief_mean, self.initial_roe_m)

    @abstractmethod
    def rewind(self, start_s: float) -> None:
        """Go back along the free motion, to before the manoeuvre. Call it first, or not at all."""

    @abstractmethod
    def states_at(self, time_s: float) -> Floats:
        """Everyone's true state. Time must not go back."""

    def settle(self, time_s: float) -> None:
        """Bring the closest approach up to this time, and look no further ahead."""
        self.states_at(time_s)

    def obey(self, command: Command, now_s: float) -> list[Firing]:
        if not 0 <= command.deputy < len(self.actuators):
            return []
        firings = self.actuators[command.deputy].obey(command, now_s)
        if firings:
            self.settle(now_s)  # the step in progress may run past the new thrust's start
        for firing in firings:
            self._fire(firing)
        return firings

    @abstractmethod
    def _fire(self, firing: Firing) -> None:
        """Take on thrust that is yet to start."""
