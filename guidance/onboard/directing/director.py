"""Sees each telecommand through, from its arrival until it is accepted or rejected."""

import math
import zlib
from collections.abc import Callable, Generator

from guidance import field_checks as check
from guidance.dynamics import MissionTime
from guidance.mission import Scenario
from guidance.onboard import tuning
from guidance.onboard.directing.checks import check_targets, resolved
from guidance.onboard.directing.course import Course
from guidance.onboard.directing.proposals import Change, Proposal, leg_burns, targets_after
from guidance.onboard.messages import EventId, Mode, Telecommand
from guidance.onboard.navigation import Navigator
from guidance.onboard.orders import Ban
from guidance.onboard.persistence import TaskState
from guidance.onboard.replanning import Means

MAX_NUMBER = 2**32 - 1


class Director:
    """`on_change` is called once the bans or the course have changed, with any new plan."""

    def __init__(
        self,
        scenario: Scenario,
        means: Means,
        state: TaskState,
        navigator: Navigator,
        report: Callable[[EventId, str], None],
        on_change: Callable[[Change | None], None],
    ) -> None:
        self._scenario, self._means, self._state = scenario, means, state
        self._navigator, self._report, self._on_change = navigator, report, on_change
        self._orders = state.orders
        self._times = MissionTime(scenario.epoch) if scenario.epoch else None
        self.course = Course(scenario, means, state.orders, state.hold)
        self._search: tuple[Proposal, Generator[str, None, Change]] | None = None
        self._found: Change | None = None
        self._least_s = self._allowance_s = tuning.PROPOSAL_BUDGETS * means.settings.replan_budget_s

    def receive(self, given: Telecommand, now_s: float) -> bool:
        """True if it was accepted or queued. A repeat gets the first answer, and does nothing."""
        orders, checksum = self._orders, zlib.crc32(repr(given).encode())
        try:
            number = check.whole("number", given.number, 0, MAX_NUMBER)
        except ValueError as error:
            return self._reject(given, str(error))
        if number in orders.heard:
            first_checksum, was_taken = orders.heard[number]
            if first_checksum == checksum:
                return was_taken
            return self._reject(given, "another telecommand has had this number")
        if number <= orders.forgotten_up_to:
            return self._reject(given, f"numbers up to {orders.forgotten_up_to} have been used")
        try:
            self._take(resolved(given, self._means.nominal.names, self._times, now_s), now_s)
            was_taken = True
        except ValueError as error:
            was_taken = self._reject(given, str(error))
        orders.heard[number] = checksum, was_taken
        if len(orders.heard) > tuning.REMEMBERED_TELECOMMANDS:
            orders.forgotten_up_to = min(orders.heard)
            del orders.heard[orders.forgotten_up_to]
        return was_taken

    def step(self, now_s: float) -> bool:
        """Do one short step for the telecommands that are due. False if there is none."""
        due = [each for each in self._orders.queue if _due_s(each) <= now_s]
        if not due:
            return False
        if release := next((each for each in due if each.kind == "release"), None):
            self._orders.queue.remove(release)
            try:
                self._release(release)
            except ValueError as error:
                self._reject(release, str(error))
        elif abort := next((each for each in due if each.kind == "abort"), None):
            self._cancel_reconfigurations(abort)
            return self._plan(abort, now_s)
        else:
            return self._plan(due[0], now_s)
        return True

    def _take(self, telecommand: Telecommand, now_s: float) -> None:
        queue, time_s = self._orders.queue, _due_s(telecommand)
        if telecommand.kind in ("inhibit", "no_thrust"):
            return self._ban(telecommand, now_s)
        if telecommand.kind == "release" and time_s <= now_s:
            return self._release(telecommand)
        # There is always room for one abort that is due.
        is_urgent = telecommand.kind == "abort" and time_s <= now_s
        if len(queue) >= tuning.MAX_QUEUED_TELECOMMANDS + is_urgent:
            raise ValueError(f"the queue is full: it holds {tuning.MAX_QUEUED_TELECOMMANDS}")
        if telecommand.kind == "reconfigure":
            self._check_reconfiguration(telecommand)
        queue.append(telecommand)
        queue.sort(key=_due_s)
        self._report(
            EventId.TELECOMMAND_QUEUED, f"{_label(telecommand)}: for t = {max(time_s, now_s):.0f} s"
        )

    def _check_reconfiguration(self, telecommand: Telecommand) -> None:
        """As things would stand after those queued before it. It is checked again when due."""
        transfer = self.course.transfer
        duration_s = (telecommand.duration_orbits or 0) * transfer.model.orbit_s
        leg_burns(self._means, self.course, transfer.chief_mean, duration_s)
        target_m, keep_out_m = transfer.target_roe_m, transfer.keep_out_m
        for earlier in self._orders.queue:
            if _due_s(earlier) <= _due_s(telecommand):
                if earlier.kind == "abort":
                    return
                target_m = targets_after(earlier, target_m)
                keep_out_m = keep_out_m if earlier.keep_out_m is None else earlier.keep_out_m
        check_targets(transfer, targets_after(telecommand, target_m), keep_out_m)

    def _ban(self, telecommand: Telecommand, now_s: float) -> None:
        """It is in force at once, even for a later time, so that plans can allow for it."""
        bans, start_s = self._orders.bans, _due_s(telecommand)
        deputy = None if telecommand.deputy is None else int(telecommand.deputy)
        ban = Ban(deputy, start_s, start_s + (telecommand.duration_s or math.inf))
        if ban.end_s <= now_s:
            raise ValueError(f"it ended at t = {ban.end_s:.0f} s, before it arrived")
        bans[:] = [each for each in bans if each.end_s > now_s]
        if len(bans) >= tuning.MAX_BANS:
            raise ValueError(f"{tuning.MAX_BANS} inhibits and windows are in force, the limit")
        bans.append(ban)
        who = "no deputy fires" if deputy is None else f"{self._name(deputy)} does not fire"
        until = "it is released" if math.isinf(ban.end_s) else f"{ban.end_s:.0f} s"
        words = f"{who} from t = {start_s:.0f} s until {until}"
        for burn in self._navigator.burns:
            overlaps = (burn.times_s[:, 1] > max(start_s, now_s)) & (burn.times_s[:, 0] < ban.end_s)
            if (overlaps & burn.commanded.any(axis=1))[... if deputy is None else deputy].any():
                words += f", except in burn {burn.number}, which is already commanded"
        self._accept(telecommand, words, None)

    def _release(self, telecommand: Telecommand) -> None:
        """Ends the inhibits that have begun. Later ones stand."""
        bans, deputy, time_s = self._orders.bans, int(telecommand.deputy or 0), _due_s(telecommand)
        ended = [b for b in bans if b.deputy == deputy and b.start_s <= time_s < b.end_s]
        if not ended:
            raise ValueError(f"{self._name(deputy)} is not inhibited")
        bans[:] = [ban for ban in bans if ban not in ended]
        self._accept(telecommand, f"{self._name(deputy)} may fire again", None)

    def _cancel_reconfigurations(self, abort: Telecommand) -> None:
        """Those sent or due before the abort were meant for a mission that went well."""
        for each in list(self._orders.queue):
            is_earlier = each.number < abort.number or _due_s(each) < _due_s(abort)
            if each.kind == "reconfigure" and is_earlier:
                self._orders.queue.remove(each)
                self._reject(each, f"it is cancelled by {_label(abort)}")

    def _plan(self, telecommand: Telecommand, now_s: float) -> bool:
        state = self._state
        if state.mode is Mode.STANDBY and not self._navigator.is_seen.all():
            return False
        if self._search is None or self._search[0].telecommand is not telecommand:
            flight = self._scenario, self._means, self.course, state, self._navigator
            proposal = Proposal(telecommand, *flight, now_s, self._allowance_s)
            self._search, self._found = (proposal, proposal.steps()), None
            return True
        proposal, steps = self._search
        is_waiting = self._found is not None and state.next_burn < proposal.burn
        if now_s > proposal.due_s or state.next_burn > proposal.burn:
            self._search, self._allowance_s = None, tuning.ALLOWANCE_GROWTH * self._allowance_s
        elif is_waiting:
            return False
        elif self._found is not None:
            self._adopt(telecommand, self._found)
        else:
            try:
                next(steps)
            except StopIteration as end:
                self._found = end.value
            except ValueError as error:
                self._orders.queue.remove(telecommand)
                self._reject(telecommand, str(error))
        return True

    def _adopt(self, telecommand: Telecommand, change: Change) -> None:
        orders, new, words = self._orders, change.orders, change.words
        self._allowance_s = max(self._least_s, self._allowance_s / tuning.ALLOWANCE_GROWTH)
        is_new_leg = new.leg is not orders.leg
        orders.queue.remove(telecommand)
        orders.leg, orders.keep_out_m = new.leg, new.keep_out_m
        orders.goal_number, orders.goal_s = new.goal_number, new.goal_s
        self.course = Course(self._scenario, self._means, orders, self._state.hold)
        words += f", from t = {orders.goal_s:.0f} s"
        if is_new_leg and change.plan.decision is not None:
            delta_v_m_s = change.plan.decision.verification.delta_v_m_s
            words += f" to {self.course.goal.arrival_s:.0f} s, on {delta_v_m_s:.4f} m/s"
        self._accept(telecommand, words, change)

    def _accept(self, telecommand: Telecommand, words: str, change: Change | None) -> None:
        self._orders.accepted += 1
        self._report(EventId.TELECOMMAND_ACCEPTED, f"{_label(telecommand)}: {words}")
        # A search under way began before this was known.
        self._search = None
        self._on_change(change)

    def _reject(self, telecommand: Telecommand, reason: str) -> bool:
        self._orders.rejected += 1
        self._report(EventId.TELECOMMAND_REJECTED, f"{_label(telecommand)}: {reason}")
        return False

    def _name(self, deputy: int) -> str:
        return self._means.nominal.body_name(deputy + 1)


def _label(telecommand: Telecommand) -> str:
    return f"telecommand {telecommand.number} ({telecommand.kind})"


def _due_s(checked: Telecommand) -> float:
    assert checked.time_s is not None
    return checked.time_s
