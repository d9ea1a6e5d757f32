"""The guidance task. An executive calls it from four rate groups; it never sleeps or blocks."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from guidance.arrays import Floats
from guidance.dynamics import MissionTime
from guidance.limits import DEFAULT_DIRECTIONS, FINAL_ERROR_LIMIT_M
from guidance.mission import Scenario, identity_of, pair_in_words
from guidance.onboard import tuning
from guidance.onboard.directing import Change, Director
from guidance.onboard.dispatch import Dispatch
from guidance.onboard.messages import (
    Command,
    Event,
    EventId,
    Fix,
    Goal,
    Mode,
    Telecommand,
    TelecommandCounts,
    Telemetry,
)
from guidance.onboard.navigation import Burn, Navigator
from guidance.onboard.pacing import Pacing
from guidance.onboard.persistence import CheckpointError, TaskState, decode, encode, restored, saved
from guidance.onboard.replanning import (
    Alarms,
    Decision,
    FirstPlan,
    Means,
    Outlook,
    ReplanJob,
    approach_soon,
    make_first_plan,
)
from guidance.onboard.settings import TaskSettings
from guidance.onboard.timeline import Timeline, first_release_hold, onboard_transfer
from guidance.planner import Effort, polygon_sides
from guidance.solvers import SolverSet, shipped_solvers

_MAX_QUEUED_EVENTS = 1000


class _Replan(NamedTuple):
    job: ReplanJob
    steps: Iterator[str]
    started_s: float


class GuidanceTask:
    """The onboard guidance: navigation in, time-tagged commands out.

    `clock` gives the time in seconds from the start of the manoeuvre, negative before it.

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
        self._settings = settings = settings or TaskSettings()
        sides = polygon_sides(formulation, directions)
        self._transfer = transfer = onboard_transfer(scenario)
        self._means = Means(transfer, settings, solvers or shipped_solvers(), sides)
        self._identity = identity_of(scenario).hex()
        self._times = MissionTime(scenario.epoch) if scenario.epoch else None
        self._events: deque[Event] = deque(maxlen=_MAX_QUEUED_EVENTS)
        self._alarms = Alarms(self._report)
        no_plan = np.zeros((len(transfer.names), 0, 3))
        timeline = Timeline(transfer, settings)
        self._first_replan_s = timeline.commit_time_of(0) - settings.replan_budget_s
        state = TaskState(no_plan, no_plan, np.zeros(len(no_plan)), hold=timeline.hold)
        self._start(state, Navigator(transfer, settings, self._report, self._times))

    @property
    def first_replan_s(self) -> float:
        """Navigation should be arriving by this time, which is before zero."""
        return self._first_replan_s

    @property
    def goal(self) -> Goal:
        """The targets and keep-out in force: the scenario's, until a telecommand changes them."""
        return self._director.course.goal

    @property
    def telecommands(self) -> TelecommandCounts:
        """How many have been accepted, rejected and queued."""
        orders = self._state.orders
        return TelecommandCounts(
            accepted=orders.accepted, rejected=orders.rejected, queued=len(orders.queue)
        )

    def prepare(self) -> Iterator[str]:
        """Make the first plan from the scenario's own start, with no deadline.

        Run this to its end before the manoeuvre. The mode stays STANDBY if there is no safe plan.
        """
        outcome = yield from make_first_plan(self._scenario, *self._means)
        if outcome.decision is None:
            self._report(EventId.NO_FIRST_PLAN, "; ".join(outcome.problems))
        else:
            delta_v_m_s = outcome.decision.verification.delta_v_m_s
            self._report(
                EventId.FIRST_PLAN_READY, f"{delta_v_m_s:.4f} m/s, margin {outcome.margin_m:.1f} m"
            )
        self._take_plan(outcome)

    def start_from_navigation(self) -> None:
        """In place of `prepare`: plan from wherever the formation is, once all of it has a fix.

        The scenario's start is not used. This is telecommand 0, to its targets in its duration.
        """
        orbits = float(self._transfer.switch_times_s[-1]) / self._transfer.model.orbit_s
        self.accept_telecommand(
            Telecommand(number=0, kind="reconfigure", duration_orbits=orbits, target_roe_m={})
        )

    def accept_telecommand(self, telecommand: Telecommand) -> bool:
        """False if it is rejected at once. Store a checkpoint before acknowledging it."""
        return self._director.receive(telecommand, self._clock())

    def accept_navigation(self, time_s: float, states: ArrayLike) -> bool:
        """Take true-of-date inertial states, the chief's first. False if none could be used.

        Give NaN for a deputy that has no fix: the others' are still taken.
        """
        return self._navigator.accept(self._clock(), time_s, states)

    def accept_fixes(self, fixes: Iterable[Fix]) -> bool:
        """Take any satellites' fixes, in any order. False if all were rejected.

        A deputy's waits until the chief has one near it in time, unless it is relative.
        """
        return self._navigator.accept_fixes(self._clock(), fixes)

    def step_guidance(self) -> bool:
        """Do one short step of replanning, or of planning for a telecommand. False if idle."""
        if self._replan is not None:
            if next(self._replan.steps, None) is None:
                self._end_replan(self._replan)
        elif self._is_replan_due():
            self._start_replan()
        else:
            return self._director.step(self._clock())
        return True

    def commands(self) -> list[Command]:
        """What to send now. Send them all: each is offered several times, against loss."""
        state, timeline = self._state, self._timeline
        while self._clock() >= timeline.commit_time_of(state.next_burn) and self._is_flying():
            self._commit()
        return self._dispatch.due(timeline, self._clock() + self._settings.command_latency_s)

    def check_health(self, *, with_estimates: bool = True) -> Telemetry:
        """Check the age of navigation and the drag, and give the telemetry. Call it each minute."""
        state, now_s = self._state, self._clock()
        self._navigator.check_age(now_s, self.first_replan_s)
        self._navigator.check_drag(self._transfer.mean_thrust_m_s2)
        self._pacing.expects_trouble = self._navigator.is_burn_falling_short()
        if state.mode is not Mode.STANDBY and now_s >= self._timeline.end_s:
            self._set_mode(Mode.DONE)
        return Telemetry(
            mode=state.mode,
            next_burn=state.next_burn,
            replans=state.replans,
            overruns=state.overruns,
            solves=state.solves,
            navigation_age_s=now_s - min(self._navigator.last_fix_s.tolist()),
            predicted_separation_m=state.predicted_separation_m,
            predicted_error_m=state.predicted_error_m,
            thrust_efficiency=tuple(self._navigator.efficiency().tolist()),
            drag_m_s2=tuple(self._navigator.estimator.credible_drag_m_s2().tolist()),
            estimates=self._navigator.estimates() if with_estimates else (),
        )

    def drain_events(self) -> list[Event]:
        """The events since the last call; the oldest are dropped past a thousand."""
        events = list(self._events)
        self._events.clear()
        return events

    def checkpoint(self) -> bytes:
        """Store this whenever `commands` has given new ones, or `telecommands` has changed."""
        return encode({"mission": self._identity, **saved(self._state, self._navigator)})

    def restore(self, data: bytes) -> None:
        """Carry on from a checkpoint, in place of `prepare`. Raises `CheckpointError`."""
        content = decode(data)
        if content.get("mission") != self._identity:
            raise CheckpointError("the checkpoint is for another scenario")
        navigator = Navigator(self._transfer, self._settings, self._report, self._times)
        state = restored(content, navigator)
        state.hold = state.hold or first_release_hold(self._transfer)
        self._start(state, navigator)
        if navigator.burns:  # the restart may have come before its commands had left
            self._dispatch.offer(navigator.burns[-1], self._timeline, -math.inf)
        self._report(EventId.RESTORED, f"carrying on from burn {self._state.next_burn}")

    def _start(self, state: TaskState, navigator: Navigator) -> None:
        self._state, self._navigator = state, navigator
        self._dispatch = Dispatch(self._transfer, navigator, self._report)
        self._director = Director(
            self._scenario, self._means, state, navigator, self._report, self._follow_orders
        )
        self._follow_orders(None)

    def _follow_orders(self, change: Change | None) -> None:
        """Whatever was decided for the next burn is decided again."""
        self._replan: _Replan | None = None
        self._decided: Burn | None = None
        self._timeline = self._director.course.timeline
        self._navigator.keep_out_m = self.goal.keep_out_m
        self._pacing = Pacing(self._settings, self._timeline)
        self._pacing.resume(self._state.allowance_s)
        if change is not None:
            self._take_plan(change.plan)

    def _take_plan(self, plan: FirstPlan) -> None:
        state = self._state
        state.solves += plan.solves
        if plan.decision is None:
            return
        state.margin_m, state.reserve_levels = plan.margin_m, plan.reserve_levels
        if (passive := plan.passive) is not None:
            state.passive_margin_m, state.passive_stretch = passive.margin_m, passive.along_stretch
        self._adopt(plan.decision, plan.decision.verification.final_error_m)
        state.to_target = state.thrust

    def _report(self, event: EventId, text: str) -> None:
        self._events.append(Event(time_s=self._clock(), id=event, text=text))

    def _set_mode(self, mode: Mode) -> None:
        if mode is not self._state.mode:
            self._report(EventId.MODE_CHANGED, f"{self._state.mode.name} to {mode.name}")
            self._state.mode = mode

    def _is_flying(self) -> bool:
        return self._state.mode is not Mode.STANDBY and self._timeline.exists(self._state.next_burn)

    def _is_replan_due(self) -> bool:
        burn, now_s = self._state.next_burn, self._clock()
        if self._decided is not None or not self._pacing.is_due(burn, now_s):
            return False
        return self._is_flying() and now_s < self._timeline.commit_time_of(burn)

    def _outlook(self) -> Outlook:
        state = self._state
        self._navigator.judge_burn_in_progress()
        return self._director.course.forecaster.outlook(
            state.next_burn, self._navigator, state.margins, state.to_target, self._clock()
        )

    def _start_replan(self) -> None:
        state, now_s = self._state, self._clock()
        available_s = self._timeline.commit_time_of(state.next_burn) - now_s
        job = ReplanJob(
            self._means,
            self._outlook(),
            Effort(
                now_s + tuning.PLANNING_SHARE * available_s,
                self._clock,
                is_hurried=self._pacing.is_hurried,
            ),
            flown=state.thrust,
            to_target=state.to_target,
            reserve_levels=state.reserve_levels,
            suspects=self._navigator.suspects(),
        )
        self._replan = _Replan(job, job.steps(), now_s)

    def _end_replan(self, replan: _Replan) -> None:
        """Keep what it has come to, finished or not."""
        state, job, self._replan = self._state, replan.job, None
        self._pacing.learn(self._clock() - replan.started_s, was_late=not job.has_planned)
        state.allowance_s, state.solves = self._pacing.allowance_s, state.solves + job.effort.solves
        state.to_target, state.reserve_levels = job.to_target(), job.reserve_levels
        decision = job.best()
        if not job.has_planned:
            state.overruns += 1
            self._report(EventId.REPLAN_OVERRUN, f"the replan for burn {state.next_burn} is late")
        elif job.effort.failures or decision is None or not decision.is_new:
            failed = f"{job.effort.failures} of its {job.effort.solves} solves failed"
            if not job.effort.failures:
                failed = "it found nothing better than the plan in hand, or coasting"
            self._report(EventId.REPLAN_FAILED, f"from burn {state.next_burn}: {failed}")
        if decision is not None:
            self._decide(job.outlook, decision)
            self._decided = self._first_burn(job.outlook, job.probes)
        if job.dead_passes is not None:
            self._alarms.watch_dead_deputies(job.outlook, job.dead_passes)

    def _decide(self, outlook: Outlook, decision: Decision) -> None:
        checked, keep_out_m = decision.verification, outlook.transfer.keep_out_m
        miss_m = outlook.miss_m(checked.roe_m)
        figures = f"closest {checked.min_separation_m:.1f} m, miss {miss_m:.2f} m"
        if decision.is_new:
            self._state.replans += 1
            allowed_m = outlook.deadband_m if outlook.keeps_station else FINAL_ERROR_LIMIT_M
            event = EventId.TARGET_SOFTENED if miss_m > allowed_m else EventId.REPLANNED
            self._report(event, f"from burn {outlook.burn}: {figures}")
        if not checked.min_separation_m >= keep_out_m:
            pair = pair_in_words(checked.closest_pair)
            self._report(
                EventId.KEEP_OUT_AT_RISK, f"the best that can be done for {pair}: {figures}"
            )
        if not decision.clearance_soon_m >= keep_out_m:
            decision = decision._replace(mode=Mode.SEPARATE)
        self._alarms.watch_passive_safety(outlook, decision)
        self._adopt(decision, miss_m)

    def _adopt(self, decision: Decision, miss_m: float) -> None:
        self._state.thrust = decision.thrust
        self._state.predicted_separation_m = decision.verification.min_separation_m
        self._state.predicted_error_m = miss_m
        self._set_mode(decision.mode)

    def _last_resort(self) -> Burn:
        """With no replan to go by, the plan in hand flies on unless coasting is safer.

        This runs in the commanding slot, so it looks at the near future only, and at most twice.
        """
        state, outlook = self._state, self._outlook()
        transfer, state.thrust = outlook.transfer, outlook.fitted(state.thrust)
        room_m, _ = approach_soon(transfer, state.thrust)
        if room_m >= transfer.keep_out_m:
            self._set_mode(Mode.SEPARATE if state.mode is Mode.SEPARATE else Mode.LAST_PLAN)
        else:
            self._report(EventId.KEEP_OUT_AT_RISK, f"the last plan comes within {room_m:.1f} m")
            self._set_mode(Mode.SEPARATE)
            if approach_soon(transfer, coasting := np.zeros_like(state.thrust))[0] > room_m:
                state.thrust = coasting
        return self._first_burn(outlook, np.zeros((len(state.thrust), 3)))

    def _first_burn(self, outlook: Outlook, probes: Floats) -> Burn:
        """A plan's thrust is what should be delivered, so a weak thruster is asked for more."""
        efficiency = outlook.efficiency
        asked = self._state.thrust / np.where(efficiency > 0, efficiency, np.inf)[:, None, None]
        asked[:, 0] += probes
        as_rated = outlook.transfer.with_thrusters(self._transfer, np.ones(len(asked)))
        times_s, fired = (part[:, 0] for part in as_rated.firings(asked))
        return Burn(outlook.burn, outlook.start_s + times_s, fired, efficiency)

    def _commit(self) -> None:
        state, burn = self._state, self._state.next_burn
        if self._replan is not None:
            self._end_replan(self._replan)
        arrival_s = self._clock() + self._settings.command_latency_s
        if arrival_s > self._timeline.slew_start_of(burn):
            self._report(EventId.BURN_NOT_COMMANDED, f"it is too late for burn {burn}")
        else:
            decided = self._decided or self._last_resort()
            self._dispatch.offer(decided, self._timeline, arrival_s)
            self._navigator.expect(decided)
        state.thrust, state.to_target = state.thrust[:, 1:], state.to_target[:, 1:]
        state.next_burn, self._decided = burn + 1, None
