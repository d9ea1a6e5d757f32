"""The guidance task. An executive calls it from four rate groups; it never sleeps or blocks."""

from collections import deque
from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from guidance.arrays import Floats
from guidance.limits import DEFAULT_DIRECTIONS
from guidance.mission import (
    Scenario,
    Transfer,
    identity_of,
    no_thrust_windows,
    pair_in_words,
    plannable_transfer,
)
from guidance.onboard import tuning
from guidance.onboard.commanding import commands_for, why_unfit
from guidance.onboard.messages import Command, Event, EventId, Mode, Telemetry
from guidance.onboard.navigation import Burn, Navigator
from guidance.onboard.persistence import CheckpointError, TaskState, decode, encode, restored, saved
from guidance.onboard.replanning import (
    Decision,
    affordable_levels,
    choose,
    keeps_apart,
    make_first_plan,
    plan_contingency,
    replan,
    thrust_shares,
)
from guidance.onboard.settings import TaskSettings
from guidance.onboard.timeline import Timeline
from guidance.planner import DeadlineError, Effort, Subproblems, polygon_sides
from guidance.solvers import SolverSet, shipped_solvers

_MAX_QUEUED_EVENTS = 1000


class GuidanceTask:
    """`clock` gives the time in seconds from the start of the manoeuvre, negative before it.

    Call the methods from one thread at a time.
    """

    def __init__(
        self,
        scenario: Scenario,
        clock: Callable[[], float],
        settings: TaskSettings | None = None,
        *,
        formulation: str = "socp",
        directions: int = DEFAULT_DIRECTIONS,
        solvers: SolverSet | None = None,
    ) -> None:
        self._scenario = scenario
        self._clock = clock
        self._settings = settings or TaskSettings()
        self._sides = polygon_sides(formulation, directions)
        self._solvers = solvers or shipped_solvers()
        self._transfer = plannable_transfer(scenario)
        self._timeline = Timeline(self._transfer, self._settings)
        self._events: deque[Event] = deque(maxlen=_MAX_QUEUED_EVENTS)
        self._navigator = Navigator(self._transfer, self._settings, self._report)
        self._state = TaskState(
            np.zeros((len(scenario.deputies), 0, 3)), np.zeros(len(scenario.deputies))
        )
        self._replan: Generator[str, None, None] | None = None
        self._offers: list[Command] = []

    @property
    def first_replan_s(self) -> float:
        """Navigation should be arriving by this time, which is before zero."""
        return self._timeline.replan_time_of(0)

    def prepare(self) -> Iterator[str]:
        """Make the first plan from the scenario's own start, with no deadline.

        Run this to its end before the manoeuvre. The mode stays STANDBY if there is no safe plan.
        """
        outcome = yield from make_first_plan(
            self._scenario, self._transfer, self._settings, self._solvers, self._sides
        )
        state = self._state
        state.solves += outcome.solves
        if outcome.decision is None:
            self._report(EventId.NO_FIRST_PLAN, "; ".join(outcome.problems))
            return
        state.margin_m, state.reserve_levels = outcome.margin_m, outcome.reserve_levels
        delta_v_m_s = outcome.decision.verification.delta_v_m_s
        self._report(
            EventId.FIRST_PLAN_READY, f"{delta_v_m_s:.4f} m/s, margin {state.margin_m:.1f} m"
        )
        self._adopt(outcome.decision)

    def accept_navigation(self, time_s: float, states: ArrayLike) -> bool:
        """Take true-of-date inertial states, the chief's first. False if they are rejected."""
        return self._navigator.accept(self._clock(), time_s, states)

    def step_guidance(self) -> bool:
        """Do one short step of replanning. False if there is none."""
        if self._replan is None:
            if not self._is_replan_due():
                return False
            self._replan = self._replanning()
        if next(self._replan, None) is None:
            self._replan = None
        return True

    def commands(self) -> list[Command]:
        """What to send now. Send them all: each is offered several times, against loss."""
        state, timeline = self._state, self._timeline
        while self._is_flying() and self._clock() >= timeline.commit_time_of(state.next_burn):
            self._commit()
        arrival_s = self._clock() + self._settings.command_latency_s
        self._offers = [command for command in self._offers if arrival_s <= command.slew_start_s]
        return list(self._offers)

    def check_health(self) -> Telemetry:
        state, now_s = self._state, self._clock()
        self._navigator.check_age(now_s)
        if state.mode is not Mode.STANDBY and now_s >= self._timeline.end_s:
            self._set_mode(Mode.DONE)
        return Telemetry(
            mode=state.mode,
            next_burn=state.next_burn,
            replans=state.replans,
            overruns=state.overruns,
            solves=state.solves,
            navigation_age_s=now_s - self._navigator.last_fix_s,
            predicted_separation_m=state.predicted_separation_m,
            predicted_error_m=state.predicted_error_m,
            thrust_efficiency=tuple(self._navigator.efficiency().tolist()),
        )

    def drain_events(self) -> list[Event]:
        """The events since the last call; the oldest are dropped past a thousand."""
        events = list(self._events)
        self._events.clear()
        return events

    def checkpoint(self) -> bytes:
        """Store this whenever `commands` has given new ones, at the least."""
        return encode({"mission": self._mission(), **saved(self._state, self._navigator)})

    def restore(self, data: bytes) -> None:
        """Carry on from a checkpoint, in place of `prepare`. Raises `CheckpointError`."""
        content = decode(data)
        if content.get("mission") != self._mission():
            raise CheckpointError("the checkpoint is for another scenario")
        navigator = Navigator(self._transfer, self._settings, self._report)
        self._state, self._navigator = restored(content, navigator), navigator
        self._replan, self._offers = None, []
        self._report(EventId.RESTORED, f"carrying on from burn {self._state.next_burn}")

    def _mission(self) -> str:
        return identity_of(self._scenario).hex()

    def _report(self, event: EventId, text: str) -> None:
        self._events.append(Event(time_s=self._clock(), id=event, text=text))

    def _set_mode(self, mode: Mode) -> None:
        if mode is not self._state.mode:
            self._report(EventId.MODE_CHANGED, f"{self._state.mode.name} to {mode.name}")
            self._state.mode = mode

    def _is_flying(self) -> bool:
        return self._state.mode is not Mode.STANDBY and self._timeline.exists(self._state.next_burn)

    def _is_replan_due(self) -> bool:
        burn, timeline = self._state.next_burn, self._timeline
        if not self._is_flying() or self._state.decided_burn >= burn:
            return False
        return timeline.replan_time_of(burn) <= self._clock() < timeline.commit_time_of(burn)

    def _ahead(self) -> tuple[Transfer, Floats]:
        """The problem from the next burn's start, as predicted, and the last plan fitted to it."""
        burn, navigator, nominal = self._state.next_burn, self._navigator, self._transfer
        navigator.judge_burn_in_progress()
        chief_mean, roe_m = navigator.estimator.predict(
            self._timeline.start_of(burn), navigator.burns
        )
        times_s = self._timeline.horizon_from(burn)
        burns = len(times_s) // 2
        levels = self._state.reserve_levels * (not self._timeline.is_hold(burn))
        transfer = replace(
            nominal,
            chief_mean=chief_mean,
            initial_roe_m=roe_m,
            switch_times_s=times_s,
            max_acceleration_m_s2=nominal.max_acceleration_m_s2 * navigator.efficiency(),
            min_acceleration_m_s2=nominal.min_acceleration_m_s2 * navigator.efficiency(),
            no_thrust_s=self._windows_from(burn, chief_mean, times_s[-1]),
            margin_m=self._state.margin_m,
            grace_orbits=tuning.GRACE_ORBITS,
            thrust_shares=thrust_shares(self._settings, levels, burns),
        )
        last = np.zeros((len(roe_m), burns, 3))
        kept = self._state.thrust[:, :burns]
        last[:, : kept.shape[1]] = kept
        return transfer, transfer.within_limits(last)

    def _windows_from(self, burn: int, chief_mean: Floats, duration_s: float) -> Floats:
        """A manoeuvre's burns are cut to fit its windows; a hold's are skipped if in one."""
        start_s = self._timeline.start_of(burn)
        if self._timeline.is_hold(burn):
            return no_thrust_windows(self._scenario, duration_s, start_s, chief_mean)
        return self._transfer.no_thrust_s - start_s

    def _replanning(self) -> Generator[str, None, None]:
        state = self._state
        transfer, last = self._ahead()
        effort = Effort(self._timeline.commit_time_of(state.next_burn), clock=self._clock)
        mode = Mode.HOLD if self._timeline.is_hold(state.next_burn) else Mode.MANOEUVRE
        found: list[Decision] = []
        try:
            if mode is Mode.MANOEUVRE and len(last[0]) > tuning.FEW_BURNS:
                transfer = yield from self._releasing_reserve(transfer, effort)
            pose = partial(
                Subproblems, solvers=self._solvers, directions=self._sides, effort=effort
            )
            problems = pose(transfer)
            steps = chain(
                replan(problems, last, mode, found),
                plan_contingency(transfer, pose, self._navigator.suspects(), mode, found),
            )
            for line in steps:
                yield line
                problems.check_deadline()
            problems.check_deadline()
        except DeadlineError:
            self._count_overrun()
        else:
            if not any(keeps_apart(transfer, decision) for decision in found):
                failed = f"{effort.failures} of its {effort.solves} solves failed"
                self._report(EventId.REPLAN_FAILED, f"no new plan keeps the keep-out; {failed}")
        finally:
            state.solves += effort.solves
        self._decide(transfer, last, found)

    def _releasing_reserve(
        self, transfer: Transfer, effort: Effort
    ) -> Generator[str, None, Transfer]:
        """A deputy that has fallen behind gets back as much of its reserve as it needs."""
        state = self._state
        state.reserve_levels = yield from affordable_levels(
            transfer, self._settings, self._solvers, effort, state.reserve_levels
        )
        burns = len(transfer.burn_durations_s)
        return replace(
            transfer, thrust_shares=thrust_shares(self._settings, state.reserve_levels, burns)
        )

    def _count_overrun(self) -> None:
        self._state.overruns += 1
        self._report(EventId.REPLAN_OVERRUN, f"the replan for burn {self._state.next_burn} is late")

    def _decide(self, transfer: Transfer, last: Floats, found: list[Decision]) -> None:
        state = self._state
        decision = choose(transfer, last, found)
        checked = decision.verification
        figures = f"closest {checked.min_separation_m:.1f} m, miss {checked.final_error_m:.2f} m"
        if any(decision is candidate for candidate in found):
            state.replans += 1
            event = EventId.TARGET_SOFTENED if decision.softened else EventId.REPLANNED
            self._report(event, f"from burn {state.next_burn}: {figures}")
        if not checked.min_separation_m >= transfer.keep_out_m:
            pair = pair_in_words(checked.closest_pair)
            self._report(
                EventId.KEEP_OUT_AT_RISK, f"the best that can be done for {pair}: {figures}"
            )
        if not keeps_apart(transfer, decision):
            decision = decision._replace(mode=Mode.SEPARATE)
        self._adopt(decision)
        state.decided_burn = state.next_burn

    def _adopt(self, decision: Decision) -> None:
        self._state.thrust = decision.thrust
        self._state.predicted_separation_m = decision.verification.min_separation_m
        self._state.predicted_error_m = decision.verification.final_error_m
        self._set_mode(decision.mode)

    def _commit(self) -> None:
        """Fix the next burn. If no replan has, the last plan is verified afresh first."""
        state, timeline, burn = self._state, self._timeline, self._state.next_burn
        if self._replan is not None:
            self._replan.close()
            self._replan = None
            self._count_overrun()
        if self._clock() + self._settings.command_latency_s > timeline.slew_start_of(burn):
            self._report(EventId.BURN_NOT_COMMANDED, f"it is too late for burn {burn}")
        else:
            if state.decided_burn < burn:
                self._decide(*self._ahead(), [])
            self._offer(burn, state.thrust[:, 0].copy())
        state.thrust, state.next_burn = state.thrust[:, 1:], burn + 1

    def _offer(self, burn: int, thrust: Floats) -> None:
        timeline, limits = self._timeline, self._transfer.max_acceleration_m_s2
        arrival_s = self._clock() + self._settings.command_latency_s
        for command in commands_for(timeline, burn, thrust, self._navigator.efficiency()):
            least = self._transfer.min_acceleration_m_s2[command.deputy]
            if reason := why_unfit(command, limits[command.deputy], arrival_s, least):
                name = self._transfer.body_name(command.deputy + 1)
                self._report(EventId.COMMAND_BLOCKED, f"burn {burn} of {name}: {reason}")
                thrust[command.deputy] = 0.0
            else:
                self._offers.append(command)
        self._navigator.expect(Burn(burn, timeline.start_of(burn), timeline.end_of(burn), thrust))
