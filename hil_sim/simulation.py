"""The plant's side of the loop: ticks and navigation out, commands in."""

import itertools
import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from guidance import Plan, Scenario, SolverReport
from guidance import field_checks as check
from guidance.mission import pair_in_words, slew_time_s
from guidance.onboard import Command, Estimate, Event, EventId, Goal, Mode
from guidance.onboard.commanding import commands_for
from guidance.onboard.timeline import Timeline, onboard_transfer
from guidance.solvers import SolverSet, shipped_solvers
from guidance.verification import thrust_of, transfer_of
from hil_sim.computer import EmbeddedComputer, Mission
from hil_sim.link import GroundStation, LinkError, Parcel, Port, Radio, joined, packets
from hil_sim.plant import FlightRecord, Receivers, make_plant
from hil_sim.randomness import Stream, generator
from hil_sim.results import Recorder, SimulationResult, Truth, overrides
from hil_sim.settings import (
    FRAME_S,
    HEALTH_PERIOD_S,
    NAVIGATION_PERIOD_S,
    SimulationSettings,
    arrival_m,
    check_faults,
    check_settings,
    task_settings,
)

MAX_SEED = 2**63 - 1
_MAX_LEAD_S = _DAY_S = 86_400.0
_FRAMES_PER_FIX, _FRAMES_PER_LOG = (
    round(NAVIGATION_PERIOD_S / FRAME_S),
    round(HEALTH_PERIOD_S / FRAME_S),
)


class Pacing(NamedTuple):
    """`speed` is simulated seconds per real one; with none, each frame waits for its answer."""

    speed: float | None = None
    timeout_s: float = 30.0


def simulate(
    scenario: Scenario,
    settings: SimulationSettings | None = None,
    *,
    plant: str = "j2",
    seed: int = 0,
    formulation: str = "socp",
    solvers: SolverSet | None = None,
    recorder: Recorder | None = None,
    progress: Callable[[str], None] | None = None,
) -> SimulationResult:
    """Fly the closed loop in this process. With the modelled clock, a seed repeats exactly."""
    mission = Mission(
        scenario, settings or SimulationSettings(), solvers or shipped_solvers(), formulation
    )
    run = ClosedLoop(mission, plant, seed, recorder or Recorder(), progress)
    return run.fly(EmbeddedComputer(mission, progress), Pacing())


def fly_open_loop(plan: Plan, settings: SimulationSettings, plant_kind: str, seed: int) -> Truth:
    """The same plant, errors and thruster faults, with the plan commanded as it stands."""
    transfer, thrust = transfer_of(plan), thrust_of(plan)
    plant = make_plant(plan.scenario, transfer, settings, plant_kind, seed)
    record, slots_s = FlightRecord(plan.scenario, transfer, plant), transfer.timetable_s
    slew_starts_s = slots_s[..., 0] - slew_time_s(float(transfer.max_slew_rate_rad_s.min()))
    slew_starts_s[:, 1:] = np.maximum(slew_starts_s[:, 1:], slots_s[:, :-1, 1])
    commands = [
        replace(command, slew_start_s=float(slew_starts_s[command.deputy, burn]))
        for burn in range(transfer.burns)
        for command in commands_for(burn, 0.0, slots_s[:, burn], thrust[:, burn])
    ]
    for command in sorted(commands, key=lambda command: command.slew_start_s):
        record.add(plant.obey(command, command.slew_start_s))
    record.end_manoeuvre()
    plant.settle(float(transfer.switch_times_s[-1]))
    return record.truth()


class ClosedLoop:
    def __init__(
        self,
        mission: Mission,
        plant: str,
        seed: int,
        recorder: Recorder,
        progress: Callable[[str], None] | None,
    ) -> None:
        self._started_s = time.monotonic()
        scenario, settings = mission.scenario, mission.settings
        check.whole("seed", seed, 0, MAX_SEED)
        check_faults(scenario, settings)
        check_settings(scenario, settings)
        self._mission, self._recorder, self._progress = mission, recorder, progress
        self._records_commands = overrides(recorder, "command")
        self._packs_navigation = True
        self._transfer = transfer = onboard_transfer(scenario)
        self._end_s = Timeline(transfer, task_settings(settings, transfer.model.orbit_s)).end_s
        self._plant = make_plant(scenario, transfer, settings, plant, seed)
        self._record = FlightRecord(scenario, transfer, self._plant)
        self._receivers = Receivers(scenario, settings, seed)
        radio = Radio(settings, generator(seed, Stream.GROUND))
        self._ground = GroundStation(settings.commands, transfer.names, radio)
        self._uplink = Radio(settings, generator(seed, Stream.UPLINK))
        self._downlink = Radio(settings, generator(seed, Stream.DOWNLINK))
        self._writer, self._relay = packets.PacketWriter(), packets.PacketWriter()
        self._reader, self._deputy_reader = packets.PacketReader(), packets.PacketReader()
        self._pointings: dict[tuple[int, type], packets.Pointing | packets.OwnPointing] = {}
        self._housekeeping: packets.Housekeeping | None = None
        self._ready: packets.Ready | None = None
        self._boot_events: dict[Event, None] = {}
        self._time_s = self._start_s = 0.0
        self._answered_s, self._last_heard_s = -math.inf, time.monotonic()

    def fly(self, port: Port, pacing: Pacing) -> SimulationResult:
        """A broken link ends the run early, with what was learnt so far."""
        self._last_heard_s = time.monotonic()
        try:
            problems = self._fly(port, pacing)
        except LinkError as error:
            problems = [f"at t = {self._time_s:.0f} s, {error}"]
        finally:
            port.close()
        return self._result(problems)

    def _fly(self, port: Port, pacing: Pacing) -> list[str]:
        while self._ready is None:
            self._listen(port, pacing, pacing.timeout_s)
        for event in self._boot_events:
            self._recorder.event(event)
        ready, problems = self._ready, []
        if ready.mission not in (self._mission.fingerprint, bytes(8)):
            raise LinkError("the flight computer was loaded with another scenario")
        if not -_MAX_LEAD_S <= ready.start_s < 0:
            raise LinkError(f"the flight computer asks to start at {ready.start_s} s")
        if ready.has_plan:
            self._fly_frames(port, pacing, ready.start_s)
            if unsettled := self._ground.unsettled:
                problems.append(f"{unsettled} commands were neither accepted nor rejected")
        else:
            reasons = (e.text for e in self._boot_events if e.id is EventId.NO_FIRST_PLAN)
            problems.append(f"there is no safe first plan: {'; '.join(reasons)}")
        # Distinct from the last tick's time, so that the answer to it can be told apart.
        end_s = self._time_s + FRAME_S / 2
        port.send(self._writer.pack(packets.End(end_s)))
        while self._answered_s < end_s:
            self._listen(port, pacing, pacing.timeout_s)
        return problems

    def _fly_frames(self, port: Port, pacing: Pacing, start_s: float) -> None:
        self._start_s, run_tick = start_s, self._ticker(port, pacing)
        self._plant.rewind(start_s)
        is_commanded, is_skewed = bool(self._ground.unsettled), bool(self._receivers.leads_s)
        for frame in itertools.count():
            time_s = start_s + frame * FRAME_S
            if time_s >= self._end_s and not self._ground.is_waiting(time_s):
                break
            self._time_s = time_s
            if self._downlink.next_arrival_s <= time_s:
                self._deliver_commands()
            if frame % _FRAMES_PER_FIX == 0:
                self._observe(log=frame % _FRAMES_PER_LOG == 0)
            arrived = self._uplink.arrived(time_s) if self._uplink.next_arrival_s <= time_s else []
            if is_commanded:
                arrived += self._ground.uplink(time_s)
            if answer := run_tick(arrived, time_s):
                self._hear(self._reader.feed(answer))
            samples = is_skewed and (frame + 1) % _FRAMES_PER_FIX == 0
            if samples or self._record.next_moment_s <= time_s + FRAME_S:
                self._pass_frame(samples=samples)
        self._time_s = max(self._end_s, self._time_s)

    def _ticker(
        self, port: Port, pacing: Pacing
    ) -> Callable[[Sequence[Parcel], float], bytes | None]:
        """What sends a frame's parcels and its tick, and gives any answer that it has not heard."""
        if pacing.speed is not None or not isinstance(port, EmbeddedComputer):
            return partial(self._tick_over_link, port, pacing, time.monotonic())
        port.send_only(
            housekeeping=overrides(self._recorder, "telemetry"),
            estimates=overrides(self._recorder, "estimate"),
        )
        faults = self._mission.settings.faults
        self._packs_navigation = any(fault.kind == "corrupt_packets" for fault in faults)
        return port.run_tick

    def _tick_over_link(
        self, port: Port, pacing: Pacing, begun_s: float, parcels: Sequence[Parcel], time_s: float
    ) -> None:
        port.send(joined(parcels) + self._writer.pack(packets.Tick(time_s)))
        if pacing.speed is None:
            while self._answered_s < time_s:
                self._listen(port, pacing, pacing.timeout_s)
        else:
            next_frame_s = begun_s + (time_s + FRAME_S - self._start_s) / pacing.speed
            self._listen(port, pacing, 0.0)
            while (wait_s := next_frame_s - time.monotonic()) > 0:
                self._listen(port, pacing, min(wait_s, pacing.timeout_s))

    def _pass_frame(self, *, samples: bool) -> None:
        """Do what falls between this tick and the next in order, since the plant cannot go back."""
        next_s = self._time_s + FRAME_S
        moments = self._record.moments_until(next_s)
        if samples and next_s < self._end_s:
            tags_s = [next_s - lead_s for lead_s in self._receivers.leads_s]
            moments += [(t, partial(self._sample, body, t)) for body, t in enumerate(tags_s)]
        for _, action in sorted(moments, key=lambda moment: moment[0]):
            action()

    def _sample(self, body: int, time_s: float) -> None:
        self._receivers.sample(body, time_s, self._plant.states_at(time_s))

    def _deliver_commands(self) -> None:
        for message in self._deputy_reader.feed(joined(self._downlink.arrived(self._time_s))):
            if isinstance(message, Command):
                self._record.add(self._plant.obey(message, self._time_s))

    def _observe(self, *, log: bool) -> None:
        time_s = self._time_s
        states = self._plant.states_at(time_s)
        if log and time_s >= 0:
            self._recorder.truth(time_s, states)
            if self._record.is_holding:
                self._record.watch_hold(states)
            if self._progress is not None:
                self._progress(f"t = {time_s:.0f} s of {self._end_s:.0f}")
        for fix in self._receivers.fixes(time_s, states):
            if isinstance(fix, packets.Navigation) and not self._packs_navigation:
                self._uplink.transmit(time_s, fix)
            else:
                self._uplink.transmit(time_s, self._writer.pack(fix))

    def _listen(self, port: Port, pacing: Pacing, wait_s: float) -> None:
        messages = self._reader.feed(port.receive(wait_s))
        # Paced, the flight computer has nothing to say between two ticks.
        patience_s = pacing.timeout_s + (FRAME_S / pacing.speed if pacing.speed else 0.0)
        if messages:
            self._last_heard_s = time.monotonic()
        elif time.monotonic() - self._last_heard_s >= patience_s:
            raise LinkError(f"the flight computer has sent nothing for {pacing.timeout_s:g} s")
        self._hear(messages)

    def _hear(self, messages: list[packets.Message]) -> None:
        for message in messages:
            if isinstance(message, packets.TickDone):
                self._answered_s = message.time_s
            elif isinstance(message, Command):
                if self._records_commands:
                    self._recorder.command(self._time_s, self._pointed(message))
                self._downlink.transmit(self._time_s + FRAME_S, self._relay.pack(message))
            elif isinstance(message, packets.Housekeeping):
                self._housekeeping = message
                self._recorder.telemetry(message)
            elif isinstance(message, Estimate):
                self._recorder.estimate(message)
            elif isinstance(message, (packets.Pointing, packets.OwnPointing)):
                self._pointings[message.deputy, type(message)] = message
            elif isinstance(message, packets.Receipt):
                self._ground.hear(message)
            elif isinstance(message, Goal):
                self._follow(message)
            elif isinstance(message, packets.Ready):
                self._ready = message
            elif isinstance(message, Event):
                # The greeting, with the events before it, is repeated until it is answered.
                if self._ready is None:
                    self._boot_events[message] = None
                elif message not in self._boot_events:
                    self._recorder.event(message)

    def _pointed(self, command: Command) -> Command:
        for kind in (packets.Pointing, packets.OwnPointing):
            pointing = self._pointings.get((command.deputy, kind))
            if pointing is not None and pointing.burn == command.burn:
                command = replace(command, **pointing._asdict())
        return command

    def _follow(self, goal: Goal) -> None:
        is_sound = np.shape(goal.target_roe_m) == self._transfer.target_roe_m.shape
        if not (is_sound and math.isfinite(goal.time_s + goal.arrival_s + goal.end_s)):
            raise LinkError("the flight computer's new goal is not one for this formation")
        self._recorder.goal(goal)
        self._record.follow(goal)
        self._end_s = goal.end_s

    def _result(self, problems: list[str]) -> SimulationResult:
        mission, record, completed = self._mission, self._record, not problems
        self._plant.settle(max(self._time_s, 1e-3))
        truth, tightest = record.truth(), self._plant.approaches.tightest
        held = tightest.room_m >= 0
        if not held:
            problems.append(
                f"{pair_in_words(self._transfer.pair_of(*tightest.bodies))} came within "
                f"{tightest.distance_m:.2f} m at t = {tightest.time_s:.0f} s; "
                f"the keep-out is {tightest.keep_out_m:g} m"
            )
        limit_m = arrival_m(mission.scenario, mission.settings)
        errors_m = record.errors_at_m(self._time_s) if completed else np.array([math.nan])
        arrived = bool(errors_m.max() <= limit_m)
        if completed and not arrived:
            problems.append(
                f"{self._transfer.body_name(int(errors_m.argmax()) + 1)} ended "
                f"{errors_m.max():.2f} m from its target; arrival_m is {limit_m:g} m"
            )
        last = self._housekeeping._asdict() if self._housekeeping else {}
        counts = {
            key: last.get(key, 0) for key in ("overruns", "slips", "reboots", "replans", "solves")
        }
        wall_s = time.monotonic() - self._started_s
        held_days = (record.held_s + self._time_s - record.manoeuvres[-1].arrival_s) / _DAY_S
        solver = SolverReport(
            backend=mission.solvers.backend,
            formulation=mission.formulation,
            method="closed loop",
            solves=counts["solves"],
            wall_s=wall_s,
        )
        return SimulationResult(
            **vars(truth),
            **counts,
            problems=tuple(problems),
            completed=completed,
            keep_out_held=held,
            final_mode=last.get("mode", Mode.STANDBY),
            worst_task_s={task: last.get(f"worst_{task}_s", 0.0) for task in packets.TASKS},
            hold_error_m=record.hold_error_m,
            hold_delta_v_m_s=record.hold_delta_v_m_s,
            deputies=record.deputies(mission.settings.specific_impulse_s is not None),
            flown=record.flown_plan(solver),
            simulated_s=self._time_s - self._start_s,
            wall_s=wall_s,
            arrived=arrived,
            arrival_m=limit_m,
            end_error_m=float(errors_m.max()),
            hold_firings=record.hold_firings,
            hold_delta_v_m_s_per_day=record.hold_delta_v_m_s / held_days if held_days > 0 else None,
            manoeuvres=tuple(record.manoeuvres),
            commands_accepted=self._ground.receipt.accepted,
            commands_rejected=self._ground.receipt.rejected,
        )
