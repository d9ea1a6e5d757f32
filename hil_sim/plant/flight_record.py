"""Keeps account of what the plant really did, in memory that does not grow with the hold."""

from dataclasses import replace

import numpy as np

from guidance import Plan, Scenario, SolverReport, Status
from guidance.arrays import Floats
from guidance.dynamics import orbit
from guidance.limits import ROE_LIMITS_M
from guidance.mission import Transfer
from guidance.planner import assemble_plan
from guidance.verification import verify_thrust
from hil_sim.plant.actuator import Firing
from hil_sim.plant.motion import Plant
from hil_sim.results import DeputyResult, Truth


class FlightRecord:
    def __init__(self, scenario: Scenario, transfer: Transfer, plant: Plant) -> None:
        self._scenario, self._transfer, self._plant = scenario, transfer, plant
        deputies, burns = len(transfer.names), transfer.burns
        self._impulse_m_s = np.zeros((deputies, burns, 3))
        # A deputy that fires for part of a burn is recorded over that part.
        self._spans_s = transfer.timetable_s.copy()
        self._delta_v_m_s = np.zeros(deputies)
        self._final_errors_m = np.full(deputies, np.nan)
        self.hold_delta_v_m_s = 0.0
        self.hold_firings = 0
        self.hold_error_m: float | None = None

    def add(self, firings: list[Firing]) -> None:
        """Those of one command: a fault that begins or ends in mid-burn splits it."""
        if not firings:
            return
        deputy, burn = firings[0].deputy, firings[0].burn
        delta_v_m_s = sum(firing.delta_v_m_s for firing in firings)
        if burn >= self._transfer.burns:
            self.hold_delta_v_m_s += delta_v_m_s
            self.hold_firings += 1
            return
        self._delta_v_m_s[deputy] += delta_v_m_s
        for firing in firings:
            self._impulse_m_s[deputy, burn] += firing.acceleration * (firing.end_s - firing.start_s)
        # Someone else's board may fire outside the burn, where a plan has no place for it.
        span_s = np.clip((firings[0].start_s, firings[-1].end_s), *self._spans_s[deputy, burn])
        if self._transfer.is_pulsed[deputy] and span_s[1] > span_s[0]:
            self._spans_s[deputy, burn] = span_s

    def end_manoeuvre(self) -> None:
        self._final_errors_m = self.errors_at_m(self._transfer.switch_times_s[-1])

    def errors_at_m(self, time_s: float) -> Floats:
        """Each deputy's worst element. Time must not go back."""
        return self._errors_m(self._plant.states_at(time_s))

    def watch_hold(self, states: Floats) -> None:
        self.hold_error_m = max(self.hold_error_m or 0.0, float(self._errors_m(states).max()))

    def truth(self) -> Truth:
        return Truth(
            min_separation_m=self._plant.min_separation_m,
            closest_pair=self._transfer.pair_of(*self._plant.closest_bodies),
            closest_time_s=self._plant.closest_time_s,
            final_error_m=float(self._final_errors_m.max()),
            delta_v_m_s=float(self._delta_v_m_s.sum()),
        )

    def deputies(self, burns_propellant: bool) -> tuple[DeputyResult, ...]:
        results = []
        for index, deputy in enumerate(self._scenario.deputies):
            used_share = 1 - self._plant.actuators[index].mass_share
            results.append(
                DeputyResult(
                    name=deputy.name,
                    delta_v_m_s=float(self._delta_v_m_s[index]),
                    final_error_m=float(self._final_errors_m[index]),
                    propellant_kg=used_share * deputy.mass_kg
                    if burns_propellant and deputy.mass_kg
                    else None,
                )
            )
        return tuple(results)

    def flown_plan(self, solver: SolverReport) -> Plan:
        """Its figures, like any plan's, come from the verifier's J2 and not from the plant."""
        starts_m = self._plant.initial_roe_m
        stated_m = starts_m.clip(np.negative(ROE_LIMITS_M), ROE_LIMITS_M)
        deputies = [
            replace(deputy, initial_roe_m=start_m.tolist())
            for deputy, start_m in zip(self._scenario.deputies, stated_m, strict=True)
        ]
        transfer = replace(self._transfer, initial_roe_m=starts_m)
        transfer = transfer.as_fired(self._spans_s if self._transfer.is_pulsed.any() else None)
        thrust = self._impulse_m_s / transfer.slot_durations_s[..., None]
        checked = verify_thrust(transfer, thrust)
        return assemble_plan(
            replace(self._scenario, deputies=deputies),
            transfer,
            thrust,
            checked,
            solver,
            status=Status.SAFE if checked.safe else Status.UNSAFE,
            lower_bound_m_s=None,
            problems=checked.problems,
            notes=("this is the thrust applied in a simulation, flown again through J2 alone",),
        )

    def _errors_m(self, states: Floats) -> Floats:
        return np.abs(orbit.mean_formation(states)[1] - self._transfer.target_roe_m).max(axis=1)
