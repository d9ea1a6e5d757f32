"""A bare executive and plant, which use only the task's public calls."""

from itertools import islice

import numpy as np

from guidance.dynamics import orbit
from guidance.mission import plannable_transfer
from guidance.onboard import GuidanceTask, TaskSettings
from tests.support import example

TRANSFER = plannable_transfer(example())
NOISY = TaskSettings(position_noise_m=0.1, velocity_noise_m_s=1e-4, thrust_error=0.02)
# With the default settings, one tick falls in each replan's budget and one in each offer.
TICK_S = 30.0


class Clock:
    now_s = -1000.0

    def __call__(self):
        return self.now_s


def commanded(commands):
    return {c.deputy: np.multiply(c.direction_rtn, c.acceleration_m_s2) for c in commands}


class Flight:
    """`share(deputy, burn)` is how much of a command is delivered. Fixes start at time zero."""

    def __init__(self, share=lambda deputy, burn: 1.0, settings=None, scenario=None):
        self._share, self._rng = share, np.random.default_rng(0)
        self._scenario, self._settings = scenario or example(), settings or TaskSettings()
        self._transfer = plannable_transfer(self._scenario)
        self.clock, self.states = Clock(), self._transfer.initial_states
        self.task = GuidanceTask(self._scenario, self.clock, self._settings)
        list(self.task.prepare())
        self.clock.now_s = -10 * TICK_S
        self.commands, self.events = {}, []

    def reboot(self):
        data = self.task.checkpoint()
        self.task = GuidanceTask(self._scenario, self.clock, self._settings)
        self.task.restore(data)

    def tick(self, most_steps=None):
        """True if the task replanned."""
        self.clock.now_s += TICK_S
        if self.clock.now_s > 0:
            self._move(self.clock.now_s - TICK_S)
        if self.clock.now_s >= 0:
            sigmas = [self._settings.position_noise_m, self._settings.velocity_noise_m_s]
            noise = self._rng.normal(size=self.states.shape) * np.repeat(sigmas, 3)
            noise[0] = 0.0
            self.task.accept_navigation(self.clock.now_s, self.states + noise)
        self.commands |= {(c.deputy, c.burn): c for c in self.task.commands()}
        steps = sum(islice(iter(self.task.step_guidance, False), most_steps))
        self.events += self.task.drain_events()
        return steps > 0

    def until_commanded(self, burn):
        while self.clock.now_s < self._transfer.switch_times_s[2 * burn] - 2 * TICK_S:
            self.tick()
        return self

    def texts(self, event):
        return [seen.text for seen in self.events if seen.id is event]

    def _move(self, start_s):
        on_s, off_s, thrust = 0.0, 0.0, np.zeros((len(self.states) - 1, 2, 3))
        for (deputy, burn), c in self.commands.items():
            if c.burn_start_s < start_s + TICK_S and start_s < c.burn_end_s:
                on_s, off_s = np.clip([c.burn_start_s - start_s, c.burn_end_s - start_s], 0, TICK_S)
                thrust[deputy, 1] = commanded([c])[deputy] * self._share(deputy, burn)
        times_s = [0.0, 0.0, on_s, off_s, TICK_S]
        self.states = orbit.propagate(self.states, times_s, thrust, [TICK_S])[0]
