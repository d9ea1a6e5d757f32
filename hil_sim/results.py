"""What a simulation gives: records as it runs, and figures at its end."""

import math
from dataclasses import dataclass

from guidance import Plan
from guidance.arrays import Floats
from guidance.onboard import Command, Estimate, Event, Goal, Mode
from hil_sim.link.packets import Housekeeping


class Recorder:
    """Gets each record once, as it happens; the simulation keeps none. Override what you need."""

    def event(self, event: Event) -> None:
        """An event from the flight computer."""

    def command(self, time_s: float, command: Command) -> None:
        """A command as it leaves the flight computer: every copy, whether or not it arrives."""

    def telemetry(self, housekeeping: Housekeeping) -> None:
        """The flight computer's housekeeping."""

    def estimate(self, estimate: Estimate) -> None:
        """One deputy's estimate. Each deputy that has had a fix gets one after the housekeeping."""

    def goal(self, goal: Goal) -> None:
        """The targets and keep-out, whenever a telecommand has changed them."""

    def truth(self, time_s: float, states: Floats) -> None:
        """The true inertial states, the chief's first, once a minute."""


def overrides(recorder: Recorder, method: str) -> bool:
    return getattr(getattr(recorder, method), "__func__", None) is not getattr(Recorder, method)


@dataclass(frozen=True, kw_only=True)
class Truth:
    """From the plant. The final error and delta-v are those of the manoeuvre, without the hold.

    In `closest_pair`, None is the chief.
    """

    min_separation_m: float
    closest_pair: tuple[str | None, str]
    closest_time_s: float
    final_error_m: float
    delta_v_m_s: float


@dataclass(frozen=True, kw_only=True)
class DeputyResult:
    """What one deputy spent on its manoeuvres, and how far it ended from its target.

    `propellant_kg` includes the hold. It is None without a mass and a specific impulse.
    """

    name: str
    delta_v_m_s: float
    final_error_m: float
    propellant_kg: float | None


@dataclass(frozen=True, kw_only=True)
class ManoeuvreResult:
    """`telecommand` 0 is the scenario's own. One that was changed midway has no final error."""

    telecommand: int
    start_s: float
    arrival_s: float
    target_roe_m: tuple[tuple[float, ...], ...]
    delta_v_m_s: float = 0.0
    final_error_m: float | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class SimulationResult(Truth):
    """The figures of one closed-loop flight.

    `problems` is empty if the run was flown to its end, held the keep-out and arrived.
    `end_error_m` is the worst element's error when the flight ends, after any hold, and `arrived`
    says whether that is within `arrival_m`.
    `flown` is a plan of the thrust really applied, averaged over each burn or firing.

    With commands, `delta_v_m_s` is that of all the manoeuvres, the errors are against the last
    targets commanded, and `flown` has only the first manoeuvre, for as long as it was flown.
    """

    problems: tuple[str, ...]
    completed: bool
    keep_out_held: bool
    overruns: int
    slips: int
    reboots: int
    replans: int
    solves: int
    final_mode: Mode
    worst_task_s: dict[str, float]
    hold_error_m: float | None
    hold_delta_v_m_s: float
    deputies: tuple[DeputyResult, ...]
    flown: Plan
    simulated_s: float
    wall_s: float
    arrived: bool = False
    arrival_m: float = math.nan
    end_error_m: float = math.nan
    hold_firings: int = 0
    hold_delta_v_m_s_per_day: float | None = None
    manoeuvres: tuple[ManoeuvreResult, ...] = ()
    commands_accepted: int = 0
    commands_rejected: int = 0
