"""Keeps account of what the plant really did, in memory that does not grow with the hold."""

import itertools
import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from guidance import Plan, Scenario, SolverReport, Status
from guidance.arrays import Floats
from guidance.limits import ROE_LIMITS_M
from guidance.mission import Transfer
from guidance.onboard import Goal
from guidance.planner import assemble_plan
from guidance.verification import verify_thrust
from hil_sim.plant.actuator import Firing
from hil_sim.plant.base import Plant
from hil_sim.results import DeputyResult, ManoeuvreResult, Truth

# Something to do when the plant reaches a time.
Moment = tuple[float, Callable[[], None]]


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
        self._target_roe_m, end_s = transfer.target_roe_m, float(transfer.switch_times_s[-1])
        self.manoeuvres = [
            ManoeuvreResult(
                telecommand=0,
                start_s=0.0,
                arrival_s=end_s,
                target_roe_m=tuple(map(tuple, self._target_roe_m.tolist())),
            )
        ]
        # For each manoeuvre, its first burn and the first of the hold after it.
        self._burns = [(0, burns)]
        self._moments: list[Moment] = [(end_s, self.end_manoeuvre)]
        self.next_moment_s = end_s  # none is earlier
        self._current, self.is_holding = 0, False

    def follow(self, goal: Goal) -> None:
        """A change that the flight computer has accepted, and that is yet to begin."""
        self.next_moment_s = min(self.next_moment_s, goal.time_s, goal.arrival_s)
        self._moments.append((goal.time_s, partial(self._change_keep_out, goal)))
        last, (first_burn, first_hold_burn) = self.manoeuvres[-1], self._burns[-1]
        is_same = (goal.first_burn, goal.arrival_s) == (first_burn, last.arrival_s)
        if is_same and goal.target_roe_m == last.target_roe_m:
            return
        if goal.first_burn < first_hold_burn or goal.time_s < last.arrival_s:
            arrival = last.arrival_s, self.end_manoeuvre
            self._moments = [moment for moment in self._moments if moment != arrival]
        self._burns.append((goal.first_burn, goal.first_hold_burn))
        self.manoeuvres.append(
            ManoeuvreResult(
                telecommand=goal.telecommand,
                start_s=goal.time_s,
                arrival_s=goal.arrival_s,
                target_roe_m=goal.target_roe_m,
            )
        )
        begin = partial(self._begin_manoeuvre, len(self.manoeuvres) - 1)
        self._moments += [(goal.time_s, begin), (goal.arrival_s, self.end_manoeuvre)]

    def moments_until(self, time_s: float) -> list[Moment]:
        """Each is given once. The caller does them in order of time, before the plant moves on."""
        due = [moment for moment in self._moments if moment[0] <= time_s]
        self._moments = [moment for moment in self._moments if moment[0] > time_s]
        self.next_moment_s = min((moment[0] for moment in self._moments), default=math.inf)
        return due

    @property
    def held_s(self) -> float:
        """The time between manoeuvres."""
        pairs = itertools.pairwise(self.manoeuvres)
        return sum(max(later.start_s - earlier.arrival_s, 0.0) for earlier, later in pairs)

    def add(self, firings: list[Firing]) -> None:
        """Those of one command: a fault that begins or ends in mid-burn splits it."""
        if not firings:
            return
        deputy, burn = firings[0].deputy, firings[0].burn
        delta_v_m_s = sum(firing.delta_v_m_s for firing in firings)
        index = max(each for each, (first, _) in enumerate(self._burns) if first <= burn)
        if burn >= self._burns[index][1]:
            self.hold_delta_v_m_s += delta_v_m_s
            self.hold_firings += 1
            return
        self._delta_v_m_s[deputy] += delta_v_m_s
        manoeuvre = self.manoeuvres[index]
        self.manoeuvres[index] = replace(manoeuvre, delta_v_m_s=manoeuvre.delta_v_m_s + delta_v_m_s)
        if index:
            return
        for firing in firings:
            self._impulse_m_s[deputy, burn] += firing.acceleration * (firing.end_s - firing.start_s)
        # Someone else's board may fire outside the burn, where a plan has no place for it.
        span_s = np.clip((firings[0].start_s, firings[-1].end_s), *self._spans_s[deputy, burn])
        if self._transfer.is_pulsed[deputy] and span_s[1] > span_s[0]:
            self._spans_s[deputy, burn] = span_s

    def end_manoeuvre(self) -> None:
        manoeuvre, self.is_holding = self.manoeuvres[self._current], True
        self._final_errors_m = self.errors_at_m(manoeuvre.arrival_s)
        error_m = float(self._final_errors_m.max())
        self.manoeuvres[self._current] = replace(manoeuvre, final_error_m=error_m)

    def errors_at_m(self, time_s: float) -> Floats:
        """Each deputy's worst element. Time must not go back."""
        return self._errors_m(self._plant.states_at(time_s))

    def watch_hold(self, states: Floats) -> None:
        self.hold_error_m = max(self.hold_error_m or 0.0, float(self._errors_m(states).max()))

    def truth(self) -> Truth:
        closest = self._plant.approaches.closest
        return Truth(
            min_separation_m=closest.distance_m,
            closest_pair=self._transfer.pair_of(*closest.bodies),
            closest_time_s=closest.time_s,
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
        notes = ["this is the thrust applied in a simulation, flown again through J2 alone"]
        burns = self._transfer.burns
        if len(self._burns) > 1:
            burns = max(min(burns, self._burns[1][0]), 1)
            notes.append("it is only the first manoeuvre, until a telecommand began another")
        times_s, spans_s = self._transfer.switch_times_s[: 2 * burns + 1], self._spans_s[:, :burns]
        transfer = replace(self._transfer, initial_roe_m=starts_m, switch_times_s=times_s)
        transfer = transfer.as_fired(spans_s if self._transfer.is_pulsed.any() else None)
        thrust = self._impulse_m_s[:, :burns] / transfer.slot_durations_s[..., None]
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
            notes=tuple(notes),
        )

    def _begin_manoeuvre(self, index: int) -> None:
        self._current, self.is_holding = max(self._current, index), False
        self._target_roe_m = np.array(self.manoeuvres[self._current].target_roe_m)

    def _change_keep_out(self, goal: Goal) -> None:
        if goal.keep_out_m != self._plant.approaches.keep_out_m:
            self._plant.settle(goal.time_s)
            self._plant.approaches.keep_out_m = goal.keep_out_m

    def _errors_m(self, states: Floats) -> Floats:
        _, roe_m = self._transfer.frame.mean_formation(states)
        return np.abs(roe_m - self._target_roe_m).max(axis=1)
