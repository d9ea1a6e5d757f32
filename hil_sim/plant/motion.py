"""The plants whose motion we integrate ourselves."""

import numpy as np

from guidance import Scenario
from guidance.arrays import Floats
from guidance.dynamics import orbit
from guidance.mission import Transfer
from hil_sim.plant.approaches import SAMPLE_S
from hil_sim.plant.base import Plant
from hil_sim.plant.forces import Forces, FullForces, j2_forces
from hil_sim.settings import SimulationSettings

# All satellites share each step, so their relative motion is far more exact than this.
_RELATIVE_TOLERANCE = 1e-10


class IntegratedPlant(Plant):
    """Integrates with SciPy's DOP853, starting afresh wherever any thrust changes."""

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
        self._forces: Forces = (
            FullForces(scenario.epoch, self._ballistic_m2_kg) if is_full else j2_forces
        )
        self._first_step_s = transfer.model.orbit_s / 40
        self._step: _Step | None = None

    def rewind(self, start_s: float) -> None:
        step = self._begin(start_s)
        while step.end_s != start_s:
            step.take()
        self._time_s, self._states = start_s, step.states_at(start_s)

    def states_at(self, time_s: float) -> Floats:
        while time_s > self._time_s:
            if self._step is None:
                self._step = self._begin(self._next_change_s())
            if time_s <= self._step.end_s:
                return self._step.states_at(time_s)
            self._pass(self._step, self._step.end_s)
            if self._step.is_last:
                self._step = None
            else:
                self._step.take()
        return self._states

    def settle(self, time_s: float) -> None:
        self.states_at(time_s)
        if self._step is not None and time_s > self._time_s:
            self._pass(self._step, time_s)
        self._step = None

    def _begin(self, until_s: float) -> "_Step":
        push_rtn = self._drag_rtn.copy()
        for firing in self._firing_now():
            push_rtn[firing.deputy + 1] += firing.acceleration
        pushing = push_rtn.any()

        def rates(time_s: float, flat: Floats) -> Floats:
            states = flat.reshape(-1, 6)
            accelerations = self._forces(time_s, states)
            if pushing:
                accelerations += push_rtn @ orbit.rtn_axes(states[0])
            return np.concatenate([states[:, 3:], accelerations], axis=1).ravel()

        return _Step(rates, self._time_s, self._states, until_s, self._first_step_s)

    def _pass(self, step: "_Step", time_s: float) -> None:
        """Move on through part of a step."""
        start_s = max(self._time_s, 0.0)
        if time_s > start_s:
            times_s = np.linspace(start_s, time_s, int((time_s - start_s) / SAMPLE_S) + 2)
            self.approaches.watch(times_s, step.states_at(times_s)[..., :3])
        self._time_s, self._states = time_s, step.states_at(time_s)


class _Step:
    """The integrator, with the interpolant of its latest step."""

    def __init__(
        self, rates: Forces, start_s: float, states: Floats, until_s: float, first_step_s: float
    ) -> None:
        from scipy.integrate import DOP853

        first_step_s = min(first_step_s, abs(until_s - start_s))
        self._solver = DOP853(
            rates,
            start_s,
            states.ravel(),
            until_s,
            rtol=_RELATIVE_TOLERANCE,
            atol=1e-6,
            first_step=first_step_s,
        )
        self.take()

    def take(self) -> None:
        if message := self._solver.step():
            raise ArithmeticError(f"the plant's integrator failed: {message}")
        self._interpolant = self._solver.dense_output()
        self.end_s, self.is_last = self._solver.t, self._solver.status == "finished"

    def states_at(self, time_s: float | Floats) -> Floats:
        return self._interpolant(time_s).T.reshape(*np.shape(time_s), -1, 6)
