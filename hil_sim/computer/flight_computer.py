"""A cyclic executive around the guidance task: rate groups, budgets, a watchdog and reboots."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from guidance import Scenario
from guidance.mission import identity_of
from guidance.onboard import (
    Command,
    Event,
    EventId,
    Fix,
    GuidanceTask,
    Mode,
    Telecommand,
    Telemetry,
)
from guidance.onboard.timeline import onboard_transfer
from guidance.solvers import SolverSet
from hil_sim.computer import costs
from hil_sim.computer.processor import Processor, metered
from hil_sim.link import Parcel, packets
from hil_sim.settings import (
    FRAME_S,
    HEALTH_PERIOD_S,
    NAVIGATION_PERIOD_S,
    SimulationSettings,
    task_settings,
)

WATCHDOG_S = 180.0
BUDGETS_S = {"commanding": 1.0, "navigation": 2.0, "health": 0.5}
_BOOT_S = 30.0
# The filter has this long to settle before the first replan.
_WARM_UP_S = 600.0
_CHECKPOINT_PERIOD_S = 600.0
# About what a hold plans at a time.
_LEAST_BURNS_AHEAD = 8
# A fix of its own is converted and carried, which costs as much as so many in a joint one.
_SATELLITES_PER_FIX = 8


class Mission(NamedTuple):
    """All that a flight computer is loaded with."""

    scenario: Scenario
    settings: SimulationSettings
    solvers: SolverSet
    formulation: str = "socp"

    @property
    def fingerprint(self) -> bytes:
        """The commands are the ground's own affair."""
        return identity_of((self.scenario, replace(self.settings, commands=())))


class FlightComputer:
    """Bytes in, bytes out. Each tick runs one frame; guidance gets what the others leave."""

    def __init__(self, mission: Mission) -> None:
        self._mission = mission
        transfer = onboard_transfer(mission.scenario)
        self._task_settings = task_settings(mission.settings, transfer.model.orbit_s)
        self._bodies, self._burns = len(transfer.names) + 1, transfer.burns
        self._cpu = Processor(mission.settings)
        self._solvers = metered(mission.solvers, self._cpu, mission.settings)
        self._task = self._new_task()
        self._reader, self._writer = packets.PacketReader(), packets.PacketWriter()
        self._outbox: list[packets.Message] = []
        self._fixes: list[packets.Navigation | Fix] = []
        self._telecommands: list[Telecommand] = []
        # As last reported.
        self._counts, self._goal, self._last_number = self._task.telecommands, self._task.goal, 0
        self._faults = sorted(
            (fault for fault in mission.settings.faults if fault.kind in ("cpu_stall", "reboot")),
            key=lambda fault: fault.time_s,
        )
        lead_s = _WARM_UP_S - self._task.first_replan_s
        self._start_s = -HEALTH_PERIOD_S * math.ceil(lead_s / HEALTH_PERIOD_S)
        self._checkpoint, self._checkpoint_s, self._checkpoint_burn = b"", self._start_s, -1
        self._last_tick_s, self._last_kick_s = -math.inf, self._start_s
        self._down_until_s: float | None = None
        self._replan_started_s: float | None = None
        self._is_slipping = self._has_replanned = False
        self._burns_ahead = self._burns
        self._worst_s = dict.fromkeys(packets.TASKS, 0.0)
        self._overruns = self._slips = self._reboots = self._rejected_packets = 0
        self._commanding_s, self._fix_s, self._health_s = (
            cost.of(self._bodies) for cost in (costs.COMMANDING, costs.FIX, costs.HEALTH)
        )
        # The last housekeeping is sent in any case.
        self.sends_housekeeping = self.sends_estimates = True
        self.has_ended = False

    def boot(self) -> Iterator[str]:
        """Make the first plan. The manoeuvre waits for it, so no budget applies."""
        yield from self._task.prepare()
        self._cpu.free_at_s = self._start_s
        self._outbox += [
            Event(time_s=self._start_s, id=event.id, text=event.text)
            for event in self._task.drain_events()
        ]
        self._checkpoint = self._task.checkpoint()

    def ready(self) -> bytes:
        has_plan = self._task.check_health().mode is not Mode.STANDBY
        self._outbox.append(packets.Ready(self._mission.fingerprint, self._start_s, has_plan))
        return self._flush()

    def busy(self) -> bytes:
        return self._writer.pack(packets.Busy())

    def exchange(self, data: bytes) -> bytes:
        self._read(data)
        return self._flush()

    def run_tick(self, parcels: Sequence[Parcel], time_s: float) -> bytes:
        """As `exchange` of these and then a tick, but the answer may leave out its `TickDone`."""
        for parcel in parcels:
            if isinstance(parcel, bytes):
                self._read(parcel)
            else:
                self._fixes.append(parcel)
        if not self._reader.is_between_packets:
            # A tick's own bytes end a damaged packet, so that it is counted.
            self._read(self._writer.pack(packets.Tick(time_s)))
        else:
            self._run_frame(time_s)
        return self._flush() if self._outbox else b""

    def _read(self, data: bytes) -> None:
        for message in self._reader.feed(data):
            if isinstance(message, (packets.Navigation, Fix)):
                self._fixes.append(message)
            elif isinstance(message, Telecommand):
                self._telecommands.append(message)
            elif (
                isinstance(message, packets.Tick) and self._last_tick_s < message.time_s < math.inf
            ):
                self._run_frame(message.time_s)
                self._outbox.append(packets.TickDone(message.time_s))
            elif isinstance(message, packets.End):
                self._cpu.free_at_s = max(self._cpu.free_at_s, message.time_s)
                self.has_ended = True
                self._check_health()
                self._outbox += [*self._task.drain_events(), packets.TickDone(message.time_s)]

    def _flush(self) -> bytes:
        messages, self._outbox = self._outbox, []
        return b"".join(map(self._writer.pack, messages))

    def _new_task(self) -> GuidanceTask:
        return GuidanceTask(
            self._mission.scenario,
            self._cpu.now_s,
            self._task_settings,
            formulation=self._mission.formulation,
            solvers=self._solvers,
        )

    def _report(self, event: EventId, text: str) -> None:
        self._outbox += [
            *self._task.drain_events(),
            Event(time_s=self._last_tick_s, id=event, text=text),
        ]

    def _run_frame(self, time_s: float) -> None:
        self._last_tick_s = time_s
        if self._cpu.free_at_s < time_s:
            self._cpu.free_at_s = time_s
        if self._faults or time_s - self._last_kick_s > WATCHDOG_S:
            self._suffer_faults(time_s)
        if self._down_until_s is None or self._restarts(time_s):
            since_s, frame_end_s = time_s - self._start_s, time_s + FRAME_S
            if since_s % NAVIGATION_PERIOD_S < FRAME_S / 2:
                self._run("navigation", self._navigate, frame_end_s)
            self._run("commanding", self._command, frame_end_s)
            if since_s % HEALTH_PERIOD_S < FRAME_S / 2:
                self._run("health", self._check_health, frame_end_s)
            self._guide(frame_end_s)
        self._outbox += self._task.drain_events()

    def _suffer_faults(self, time_s: float) -> None:
        while self._faults and self._faults[0].time_s <= time_s:
            fault = self._faults.pop(0)
            if fault.kind == "reboot":
                self._down_until_s = fault.end_s
            else:
                self._cpu.free_at_s += fault.end_s - fault.time_s
        if self._down_until_s is None and time_s - self._last_kick_s > WATCHDOG_S:
            self._report(EventId.WATCHDOG_RESET, f"health has not run for {WATCHDOG_S:g} s")
            self._down_until_s = time_s + _BOOT_S

    def _restarts(self, time_s: float) -> bool:
        """A reboot loses everything but the checkpoint. The counters are the test bed's own."""
        assert self._down_until_s is not None
        self._fixes.clear()
        self._telecommands.clear()
        if time_s < self._down_until_s:
            return False
        self._reboots += 1
        self._report(EventId.REBOOTED, "restarting from the last checkpoint")
        self._down_until_s = self._replan_started_s = None
        self._cpu.free_at_s = self._last_kick_s = time_s
        self._task = self._new_task()
        self._task.restore(self._checkpoint)
        return True

    def _slip(self, name: str) -> None:
        self._slips += 1
        if not self._is_slipping:
            self._report(EventId.CYCLE_SLIPPED, f"{name} lost its slot to work that ran on")
        self._is_slipping = True

    def _run(self, name: str, work: Callable[[], None], frame_end_s: float) -> None:
        cpu = self._cpu
        if (started_s := cpu.free_at_s) >= frame_end_s:
            return self._slip(name)
        self._is_slipping = False
        cpu.run(work)
        taken_s, worst_s = cpu.free_at_s - started_s, self._worst_s[name]
        if taken_s > BUDGETS_S[name]:
            self._overruns += 1
            if worst_s <= BUDGETS_S[name]:
                self._report(
                    EventId.TASK_OVERRUN, f"{name} took {taken_s:.2f} s of {BUDGETS_S[name]:g}"
                )
        if taken_s > worst_s:
            self._worst_s[name] = taken_s

    def _guide(self, frame_end_s: float) -> None:
        """Guidance gives way at the frame's end, after the step that it is in."""
        cpu = self._cpu
        while cpu.free_at_s < frame_end_s:
            started_s = cpu.free_at_s
            if not cpu.run(self._task.step_guidance):
                self._replan_started_s = None
                return
            if self._counts.queued:
                self._report_orders([])
            self._has_replanned = True
            cpu.charge(costs.GUIDANCE_STEP.of(self._bodies * self._burns_ahead))
            if self._replan_started_s is None:
                self._replan_started_s = started_s
            taken_s = cpu.free_at_s - self._replan_started_s
            self._worst_s["guidance"] = max(self._worst_s["guidance"], taken_s)

    def _navigate(self) -> None:
        fixes, self._fixes = self._fixes, []
        apart = []
        for fix in fixes:
            if isinstance(fix, packets.Navigation):
                self._task.accept_navigation(fix.time_s, fix.states)
                self._cpu.charge(self._fix_s)
            else:
                apart.append(fix)
        if apart:
            self._task.accept_fixes(apart)
            self._cpu.charge(costs.FIX.of(self._bodies + _SATELLITES_PER_FIX * len(apart)))

    def _take_telecommands(self) -> None:
        telecommands, self._telecommands = self._telecommands, []
        for telecommand in telecommands:
            self._task.accept_telecommand(telecommand)
            self._cpu.charge(costs.LAST_RESORT.of(self._bodies))
        self._report_orders([telecommand.number for telecommand in telecommands])

    def _report_orders(self, heard: list[int]) -> None:
        """Stored before the ground is told, so that a reboot loses none that was acknowledged."""
        counts, goal = self._task.telecommands, self._task.goal
        if counts != self._counts:
            self._store_checkpoint()
            heard = heard or [self._last_number]
        if goal != self._goal:
            self._outbox.append(goal)
            self._burns = goal.first_hold_burn
        self._counts, self._goal = counts, goal
        for number in heard:
            self._last_number = number
            self._outbox.append(packets.Receipt(self._last_tick_s, number, **vars(counts)))

    def _command(self) -> None:
        if self._telecommands:
            self._take_telecommands()
        commands = self._task.commands()
        self._cpu.charge(self._commanding_s)
        # Stored before they leave, so that a reboot cannot forget a burn that is under way.
        if commands and commands[-1].burn > self._checkpoint_burn:
            self._checkpoint_burn = commands[-1].burn
            self._cpu.charge(costs.COMMIT.of(self._bodies))
            self._store_checkpoint()
            if not self._has_replanned:
                self._cpu.charge(costs.LAST_RESORT.of(self._bodies))
            self._has_replanned = False
            self._outbox += [each for command in commands for each in _pointings(command)]
        self._outbox += commands

    def _store_checkpoint(self) -> None:
        self._checkpoint, self._checkpoint_s = self._task.checkpoint(), self._last_tick_s
        self._cpu.charge(costs.CHECKPOINT.of(len(self._checkpoint)))

    def _check_health(self) -> None:
        self._last_kick_s = self._last_tick_s
        status = self._task.check_health(with_estimates=self.sends_estimates)
        self._burns_ahead = max(self._burns - status.next_burn, _LEAST_BURNS_AHEAD)
        # Without fixes, it is health that moves the estimate on.
        is_blind = status.navigation_age_s > self._task_settings.navigation_timeout_s
        self._cpu.charge(self._fix_s if is_blind else self._health_s)
        if self._last_tick_s - self._checkpoint_s >= _CHECKPOINT_PERIOD_S:
            self._store_checkpoint()
        if fresh := self._reader.rejected - self._rejected_packets:
            self._rejected_packets += fresh
            self._report(EventId.PACKET_REJECTED, f"{fresh} damaged packets were dropped")
        if self.sends_housekeeping or self.has_ended:
            self._outbox.append(self._housekeeping(status))
        if self.sends_estimates:
            self._outbox += status.estimates

    def _housekeeping(self, status: Telemetry) -> packets.Housekeeping:
        return packets.Housekeeping(
            self._last_tick_s,
            status.mode,
            status.next_burn,
            status.replans,
            status.solves,
            status.overruns + self._overruns,
            self._slips,
            self._reboots,
            self._rejected_packets,
            status.navigation_age_s,
            status.predicted_separation_m,
            status.predicted_error_m,
            *self._worst_s.values(),
        )


def _pointings(command: Command) -> Iterator[packets.Message]:
    for kind in (packets.Pointing, packets.OwnPointing):
        yield kind._make(getattr(command, key) for key in kind._fields)
