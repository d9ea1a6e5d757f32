"""Looks for a verified plan for one telecommand, in short steps, while the old plan flies on."""

import math
from collections.abc import Generator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from guidance.arrays import Floats
from guidance.errors import ScenarioError, SolverUnavailableError
from guidance.mission import Scenario, Transfer, around_windows, spaced_switch_times
from guidance.onboard import tuning
from guidance.onboard.directing.checks import check_targets
from guidance.onboard.directing.course import Course
from guidance.onboard.directing.refuges import refuges
from guidance.onboard.messages import Mode, Telecommand
from guidance.onboard.navigation import Burn, Navigator
from guidance.onboard.orders import Leg, Orders
from guidance.onboard.persistence import TaskState
from guidance.onboard.replanning import FirstPlan, Means, ReplanJob, make_first_plan
from guidance.onboard.settings import deadband_m
from guidance.planner import Effort
from guidance.solvers import most_burns


class Change(NamedTuple):
    """`orders` has the new leg and keep-out, and `plan` runs from the proposal's burn."""

    orders: Orders
    plan: FirstPlan
    words: str


class Proposal:
    """The change would begin with `burn`, at `start_s`. It is of no use after `due_s`."""

    def __init__(
        self,
        telecommand: Telecommand,
        scenario: Scenario,
        means: Means,
        course: Course,
        state: TaskState,
        navigator: Navigator,
        now_s: float,
        allowance_s: float,
    ) -> None:
        self.telecommand, self._scenario, self._means = telecommand, scenario, means
        self._course, self._navigator, self._now_s = course, navigator, now_s
        # A copy, since the old plan moves on while this one is made.
        self._state = replace(state)
        timeline, settings = course.timeline, means.settings
        self.due_s = now_s + allowance_s + settings.replan_budget_s
        self.burn, is_flying = state.next_burn, state.mode is not Mode.STANDBY
        while is_flying and timeline.exists(self.burn) and self._is_committed_before_due():
            self.burn += 1
        self._earlier_s = timeline.slew_start_of(self.burn - 1), timeline.end_of(self.burn - 1)
        free_s = max(self._earlier_s[1], self.due_s + settings.command_lead_s)
        self.start_s = max(free_s + timeline.slew_s, navigator.estimator.time_s, 0.0)
        self._planned = self._burns_of_the_old_plan()

    def steps(self) -> Generator[str, None, Change]:
        """Raises `ValueError`, with the reason, if there is no plan."""
        search = {
            "reconfigure": self._reconfigure,
            "abort": self._abort,
            "keep_out": self._keep_out,
        }
        try:
            return (yield from search[self.telecommand.kind]())
        except SolverUnavailableError as error:
            raise ValueError(str(error)) from None

    def _is_committed_before_due(self) -> bool:
        return self._course.timeline.commit_time_of(self.burn) < self.due_s

    def _burns_of_the_old_plan(self) -> list[Burn]:
        """Those that are still to be commanded before the change."""
        state = self._state
        if self.burn == state.next_burn:
            return []
        outlook = self._course.forecaster.outlook(
            state.next_burn, self._navigator, state.margins, state.to_target, self._now_s
        )
        times_s, thrust = outlook.transfer.firings(outlook.fitted(state.thrust))
        whole = np.ones(len(thrust))
        return [
            Burn(
                state.next_burn + index,
                outlook.start_s + times_s[:, index],
                thrust[:, index],
                whole,
            )
            for index in range(min(self.burn - state.next_burn, thrust.shape[1]))
        ]

    def _not_yet_commanded(self) -> list[Burn]:
        last = max((burn.number for burn in self._navigator.burns), default=-1)
        return [burn for burn in self._planned if burn.number > last]

    def _reconfigure(self) -> Generator[str, None, Change]:
        transfer, given = self._course.transfer, self.telecommand
        target_m = targets_after(given, transfer.target_roe_m)
        check_targets(transfer, target_m, transfer.keep_out_m)
        orders = self._with_leg(target_m, (given.duration_orbits or 0.0) * transfer.model.orbit_s)
        plan = yield from self._first_plan(orders)
        if plan.decision is None:
            raise ValueError(f"there is no safe plan: {'; '.join(plan.problems)}")
        return Change(orders, plan, "to the new targets")

    def _abort(self) -> Generator[str, None, Change]:
        transfer, settings = self._course.transfer, self._means.settings
        chief_mean, roe_m = self._start()
        start = replace(transfer, chief_mean=chief_mean, initial_roe_m=roe_m)
        # As the hold would thrust, and whatever windows the last leg had.
        hold = self._course.timeline.hold
        start = replace(start, switch_times_s=np.array([0.0, *hold]), no_thrust_s=np.empty((0, 2)))
        distance_m = max(
            transfer.keep_out_m, transfer.passive.distance_m if transfer.passive else 0
        )
        distance_m += max(self._state.margin_m, transfer.margin_m, self._state.passive_margin_m)
        distance_m += tuning.REFUGE_DEADBANDS * deadband_m(settings, start.model.mean_motion_rad_s)
        start = start.with_thrusters(start, self._navigator.efficiency())
        options = list(refuges(start, distance_m))
        # A full plan may be out of the question, say if a pair is too close already. Then the
        # replans' own rule decides: danger that thrust can change counts first.
        for make_plan in (self._first_plan, self._replan):
            for target_m, duration_s, is_safe in options:
                try:
                    orders = self._with_leg(target_m, duration_s)
                except ScenarioError:
                    continue
                if (plan := (yield from make_plan(orders))).decision is not None:
                    kind = "and passively safe" if is_safe else "but not passively safe"
                    words = f"to a formation that is drift-free {kind}"
                    return Change(orders, plan, words + self._exceptions(orders))
        raise ValueError("no way to a drift-free formation keeps the keep-out")

    def _exceptions(self, orders: Orders) -> str:
        transfer = self._as_it_stands(orders)
        adrift = ", ".join(map(transfer.body_name, transfer.passive_bodies[1:]))
        return f", except for {adrift}, with no thrust" if adrift else ""

    def _keep_out(self) -> Generator[str, None, Change]:
        transfer, timeline = self._course.transfer, self._course.timeline
        keep_out_m = self.telecommand.keep_out_m or 0.0
        is_wider = keep_out_m > transfer.keep_out_m
        if is_wider:
            check_targets(transfer, transfer.target_roe_m, keep_out_m)
        plan = FirstPlan(None, (), self._state.margin_m, self._state.reserve_levels, 0)
        is_flying = self._state.mode is not Mode.STANDBY and timeline.exists(self.burn)
        if is_flying:
            self.start_s = timeline.start_of(self.burn)
        orders = self._changed(keep_out_m=keep_out_m)
        if is_wider and is_flying:
            plan = yield from self._replan(orders)
            if plan.decision is None or plan.decision.clearance_m < keep_out_m:
                raise ValueError(f"no plan from here keeps every pair {keep_out_m:g} m apart")
        return Change(orders, plan, f"the keep-out is {keep_out_m:g} m")

    def _start(self) -> tuple[Floats, Floats]:
        burns = [*self._navigator.burns, *self._not_yet_commanded()]
        return self._navigator.estimator.predict(self.start_s, burns)

    def _changed(self, **changes: object) -> Orders:
        orders = replace(self._state.orders, goal_number=self.telecommand.number)
        vars(orders).update(changes, goal_s=self.start_s)
        return orders

    def _with_leg(self, target_m: Floats, duration_s: float) -> Orders:
        timeline, (chief_mean, roe_m) = self._course.timeline, self._start()
        leg = Leg(
            self.burn,
            self.start_s,
            max(timeline.end_s, self.start_s + duration_s),
            *self._earlier_s,
            leg_burns(self._means, self._course, chief_mean, duration_s),
            chief_mean,
            roe_m,
            target_m,
        )
        windows_s = self._windows_s(self._course_for(self._changed(leg=leg)))
        times_s = around_windows(leg.switch_times_s, windows_s, timeline.slew_s)
        return self._changed(leg=leg._replace(switch_times_s=times_s))

    def _course_for(self, orders: Orders) -> Course:
        return Course(self._scenario, self._means, orders, self._course.timeline.hold)

    def _windows_s(self, course: Course) -> Floats:
        commanded_s = self._state.orders.no_thrust_s() - self.start_s
        return np.vstack([course.transfer.no_thrust_s, commanded_s])

    def _first_plan(self, orders: Orders) -> Generator[str, None, FirstPlan]:
        transfer = self._as_it_stands(orders)
        return (yield from make_first_plan(self._scenario, transfer, *self._means[1:]))

    def _as_it_stands(self, orders: Orders) -> Transfer:
        """The new leg, with the drag, thrusters and bans that are known now."""
        course, navigator = self._course_for(orders), self._navigator
        transfer = replace(
            course.transfer,
            drag_m_s2=navigator.estimator.credible_drag_m_s2(),
            no_thrust_s=self._windows_s(course),
            inhibited_s=orders.inhibited_s(len(navigator.thrusters), self.start_s),
        )
        efficiency = navigator.efficiency() * ~transfer.is_inhibited_throughout
        return transfer.with_thrusters(transfer, efficiency)

    def _replan(self, orders: Orders) -> Generator[str, None, FirstPlan]:
        state = self._state
        last = state.to_target[:, self.burn - state.next_burn :]
        if orders.leg is not state.orders.leg:
            last = last[:, :0]
        outlook = self._course_for(orders).forecaster.outlook(
            self.burn, self._navigator, state.margins, last, self._now_s, self._not_yet_commanded()
        )
        job = ReplanJob(
            self._means,
            outlook,
            Effort(),
            flown=last,
            to_target=last,
            reserve_levels=state.reserve_levels,
            suspects=[],
        )
        yield from job.steps()
        best = job.best()
        if best is not None and (
            best.mode is Mode.SEPARATE or not best.clearance_soon_m >= outlook.transfer.keep_out_m
        ):
            best = None
        return FirstPlan(best, (), state.margin_m, job.reserve_levels, job.effort.solves)


def targets_after(telecommand: Telecommand, target_roe_m: Floats) -> Floats:
    """Deputies that it does not name keep theirs."""
    result = target_roe_m.copy()
    for deputy, row in (telecommand.target_roe_m or {}).items():
        result[int(deputy)] = row
    return result


def leg_burns(means: Means, course: Course, chief_mean: Floats, duration_s: float) -> Floats:
    """Switch times like the hold's, which follow the scenario's. Raises `ScenarioError`."""
    hold, slew_s = course.timeline.hold, course.timeline.slew_s
    shortest_s = slew_s + max(2 * float(course.transfer.min_firing_s.max()), tuning.LEAST_BURN_S)
    if duration_s < shortest_s:
        raise ScenarioError(
            "duration_orbits", f"gives too little time: a slew and a burn take {shortest_s:.0f} s"
        )
    most = min(tuning.MAX_OWN_BURNS, most_burns(means.solvers, means.directions))
    burns = max(round(duration_s / hold.cycle_s), tuning.LEAST_LEG_BURNS)
    burns = max(min(burns, most, math.floor(duration_s / shortest_s)), 1)
    cycle_s = duration_s / burns
    burn_s = min(max(cycle_s * hold.burn_s / hold.cycle_s, shortest_s - slew_s), cycle_s - slew_s)
    return spaced_switch_times(chief_mean, duration_s, burns, cycle_s - burn_s)
