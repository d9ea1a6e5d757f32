"""The true motion of the formation, and how close anyone comes."""

import math

import numpy as np

from guidance import Scenario
from guidance import field_checks as check
from guidance.arrays import Floats
from guidance.dynamics import orbit
from guidance.mission import Transfer
from guidance.onboard import Command
from hil_sim.plant.actuator import Actuator, Firing
from hil_sim.plant.forces import Forces, FullForces, j2_forces
from hil_sim.randomness import Stream, generator
from hil_sim.settings import SimulationSettings

PLANTS = ("j2", "full")
# All satellites share each step, so their relative motion is far more exact than this.
_RELATIVE_TOLERANCE = 1e-10
# Straight lines between samples this close are within a millimetre of a 100 m pass.
_SAMPLE_S = 5.0


class Plant:
    """Integrates with SciPy's DOP853, starting afresh wherever any thrust changes."""

    def __init__(
        self,
        scenario: Scenario,
        transfer: Transfer,
        settings: SimulationSettings,
        kind: str,
        seed: int,
    ) -> None:
        check.one_of("plant", kind, PLANTS)
        deputies = len(scenario.deputies)
        self._forces: Forces = j2_forces
        if kind == "full":
            spread = settings.ballistic_spread * generator(seed, Stream.BALLISTIC).normal(
                size=deputies
            )
            ballistic_m2_kg = settings.ballistic_m2_kg * np.maximum(1 + np.append(0.0, spread), 0.0)
            self._forces = FullForces(scenario.epoch, ballistic_m2_kg)
        drag = settings.differential_drag_m_s2 * generator(seed, Stream.DRAG).normal(size=deputies)
        self._drag_rtn = np.outer(np.append(0.0, transfer.drag_m_s2 + drag), (0.0, 1.0, 0.0))
        errors_m = generator(seed, Stream.INITIAL_STATE).normal(size=(deputies, 6))
        self.initial_roe_m = transfer.initial_roe_m + settings.initial_error_m * errors_m
        self.actuators = [Actuator(i, d, settings, seed) for i, d in enumerate(scenario.deputies)]

        self.min_separation_m, self.closest_time_s = math.inf, 0.0
        self.closest_bodies = (0, 1)
        self._pairs = np.triu_indices(deputies + 1, 1)
        self._firings: list[Firing] = []
        self._time_s = 0.0
        self._states = orbit.formation_states(transfer.chief_mean, self.initial_roe_m)
        self._first_step_s = transfer.model.orbit_s / 40
        self._step: _Step | None = None

    def rewind(self, start_s: float) -> None:
        """Go back along the free motion, to before the manoeuvre. Call it first, or not at all."""
        step = self._begin(start_s)
        while step.end_s != start_s:
            step.take()
        self._time_s, self._states = start_s, step.states_at(start_s)

    def obey(self, command: Command, now_s: float) -> list[Firing]:
        if not 0 <= command.deputy < len(self.actuators):
            return []
        firings = self.actuators[command.deputy].obey(command, now_s)
        if firings:
            self.settle(now_s)  # the step in progress may run past the new thrust's start
            self._firings += firings
        return firings

    def states_at(self, time_s: float) -> Floats:
        """Everyone's true state. Time must not go back."""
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
        """Bring the closest approach up to this time, and look no further ahead."""
        self.states_at(time_s)
        if self._step is not None and time_s > self._time_s:
            self._pass(self._step, time_s)
        self._step = None

    def _next_change_s(self) -> float:
        self._firings = [firing for firing in self._firings if firing.end_s > self._time_s]
        changes_s = (t for f in self._firings for t in (f.start_s, f.end_s) if t > self._time_s)
        return min(changes_s, default=math.inf)

    def _begin(self, until_s: float) -> "_Step":
        push_rtn = self._drag_rtn.copy()
        for firing in self._firings:
            if firing.start_s <= self._time_s < firing.end_s:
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
        """Move on through part of a step. Separation counts from the start of the manoeuvre."""
        start_s = max(self._time_s, 0.0)
        if time_s > start_s:
            times_s = np.linspace(start_s, time_s, int((time_s - start_s) / _SAMPLE_S) + 2)
            positions = step.states_at(times_s)[..., :3]
            gaps = positions[:, self._pairs[1]] - positions[:, self._pairs[0]]
            chords = gaps[1:] - gaps[:-1]
            along = -(gaps[:-1] * chords).sum(axis=-1) / np.maximum((chords**2).sum(axis=-1), 1e-30)
            nearest = gaps[:-1] + along.clip(0, 1)[..., None] * chords
            squares = (nearest**2).sum(axis=-1)
            sample, pair = divmod(int(squares.argmin()), squares.shape[1])
            if (closest_m := math.sqrt(squares[sample, pair])) < self.min_separation_m:
                self.min_separation_m, self.closest_time_s = closest_m, float(times_s[sample])
                self.closest_bodies = int(self._pairs[0][pair]), int(self._pairs[1][pair])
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
