"""The plants whose motion we integrate ourselves."""

import math
from functools import cache

import numpy as np

from guidance import Scenario
from guidance.arrays import Floats
from guidance.mission import Transfer
from hil_sim import _plant
from hil_sim.plant.actuator import Firing
from hil_sim.plant.base import Plant
from hil_sim.plant.forces import full_forces, j2_forces
from hil_sim.settings import SimulationSettings

# Of each step. All satellites share the steps, so their relative motion is far more exact.
_RELATIVE_TOLERANCE = 1e-12


class IntegratedPlant(Plant):
    """Integrates with DOP853, starting afresh wherever any thrust changes."""

    def __init__(
        self,
        scenario: Scenario,
        transfer: Transfer,
        settings: SimulationSettings,
        seed: int,
        *,
        is_full: bool,
    ) -> None:
        super().__init__(scenario, transfer, settings, seed)
        forces = full_forces(scenario.epoch, self._ballistic_m2_kg) if is_full else j2_forces
        self._motion = motion_from(self._states, forces)
        for body, drag_rtn in enumerate(self._drag_rtn.tolist()):
            if any(drag_rtn):
                self._motion.push(body, -math.inf, math.inf, drag_rtn)

    def rewind(self, start_s: float) -> None:
        self._motion.rewind(start_s)

    def states_at(self, time_s: float) -> Floats:
        return self._motion.states_at(time_s)

    def settle(self, time_s: float) -> None:
        self.approaches.note(*self._motion.settle(time_s))

    def _fire(self, firing: Firing) -> None:
        body, acceleration = firing.deputy + 1, firing.acceleration.tolist()
        self._motion.push(body, firing.start_s, firing.end_s, acceleration)


def motion_from(states: Floats, forces: _plant.Forces) -> _plant.Motion:
    """The states are at time zero."""
    return _plant.Motion(forces, states, _tableau(), _RELATIVE_TOLERANCE)


@cache
def _tableau() -> _plant.Tableau:
    """SciPy has the method's coefficients."""
    from scipy.integrate import DOP853

    rows = [*DOP853.A, DOP853.B, *DOP853.A_EXTRA]
    stages = [np.trim_zeros(row, "b") for row in rows]
    return _plant.Tableau([*DOP853.C, 1.0, *DOP853.C_EXTRA], stages, DOP853.E5, DOP853.E3, DOP853.D)
