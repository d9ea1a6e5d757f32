"""Runs simulations, and keeps everything that they record."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from guidance.onboard import Command
from hil_sim import Fault, Recorder, SimulationSettings, simulate
from hil_sim.computer import EmbeddedComputer
from tests.support import example

SHORT_CASE = "cartwheel_to_helix"


class Log(Recorder):
    def __init__(self):
        self.events, self.sent, self.housekeeping, self.states = [], [], [], {}
        self.estimates = []

    def estimate(self, estimate):
        self.estimates.append(estimate)

    def event(self, event):
        self.events.append(event)

    def command(self, time_s, command):
        self.sent.append((time_s, command))

    def telemetry(self, housekeeping):
        self.housekeeping.append(housekeeping)

    def truth(self, time_s, states):
        self.states[time_s] = states

    def named(self, name):
        return [event for event in self.events if event.id.name == name]

    def thrust(self, deputies=4, burns=22):
        """What was commanded, as [deputy, burn, axis]."""
        thrust = np.zeros((deputies, burns, 3))
        for _, command in self.sent:
            thrust[command.deputy, command.burn] = np.multiply(
                command.direction_rtn, command.acceleration_m_s2
            )
        return thrust


class Tapped:
    """A flight computer in this process, with every byte of a link, and a recording of them."""

    def __init__(self, mission):
        self._computer, self.recording = EmbeddedComputer(mission), bytearray()
        self.close = self._computer.close

    def send(self, data):
        self.recording += data
        self._computer.send(data)

    def receive(self, timeout_s):
        data = self._computer.receive(timeout_s)
        self.recording += data
        return data


@cache
def flight(name="coplanar_to_pco", settings=None, plant="j2", seed=0):
    """Whatever else a test asks, no stale, non-finite or over-limit command may ever be sent."""
    log, settings = Log(), settings or SimulationSettings()
    result = simulate(example(name), settings, plant=plant, seed=seed, recorder=log)
    for sent_s, command in log.sent:
        assert sent_s + settings.link_delay_s < command.slew_start_s < command.burn_start_s
        assert 0 < command.acceleration_m_s2 <= 35e-6
        assert math.isclose(math.hypot(*command.direction_rtn), 1)
    return result, log


def with_fault(kind, time_s, base=None, **details):
    faults = [Fault(kind=kind, time_s=time_s, **details)]
    return flight(settings=replace(base or SimulationSettings(), faults=faults))


def command(burn=0, direction=(0.0, -1.0, 0.0), size=20e-6, slew_s=0.0):
    return Command(
        deputy=0,
        burn=burn,
        slew_start_s=slew_s,
        burn_start_s=100.0,
        burn_end_s=1100.0,
        direction_rtn=direction,
        acceleration_m_s2=size,
    )
