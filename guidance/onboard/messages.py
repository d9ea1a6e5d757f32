"""What the task tells the world. Times are seconds from the start of the manoeuvre.

The numbers of modes and events go out in telemetry: never reuse or change one.
"""

from dataclasses import dataclass
from enum import IntEnum


class Mode(IntEnum):
    STANDBY = 0  # no first plan, so nothing is commanded
    MANOEUVRE = 1
    LAST_PLAN = 2  # a replan failed, and the plan before it is still safe
    SEPARATE = 3  # the target is given up for now, to keep satellites apart
    HOLD = 4
    DONE = 5


class EventId(IntEnum):
    MODE_CHANGED = 1
    FIRST_PLAN_READY = 2
    NO_FIRST_PLAN = 3
    RESTORED = 4
    REPLANNED = 10
    TARGET_SOFTENED = 11
    REPLAN_OVERRUN = 12
    REPLAN_FAILED = 13
    KEEP_OUT_AT_RISK = 14
    KEEP_OUT_BROKEN = 15
    PASSIVE_SAFETY_GIVEN_UP = 16
    PASSIVE_SAFETY_RESTORED = 17
    DEAD_DEPUTY_CLOSING = 18
    NAVIGATION_REJECTED = 20
    NAVIGATION_LOST = 21
    NAVIGATION_RESUMED = 22
    BURN_MISSED = 30
    THRUSTER_WEAK = 31
    THRUSTER_DEAD = 32
    THRUSTER_RECOVERED = 33
    COMMAND_LOST = 34
    DRAG_EXCEEDS_THRUST = 35
    COMMAND_BLOCKED = 40
    BURN_NOT_COMMANDED = 41
    # Raised by the executive around the task.
    PACKET_REJECTED = 50
    TASK_OVERRUN = 51
    CYCLE_SLIPPED = 52
    WATCHDOG_RESET = 53
    REBOOTED = 54


@dataclass(frozen=True, kw_only=True)
class Event:
    time_s: float
    id: EventId
    text: str


@dataclass(frozen=True, kw_only=True)
class Command:
    """A slew and the burn that follows, in one piece so that neither can arrive alone.

    `deputy` is an index into the scenario's deputies. A command is offered several times:
    the same `deputy` and `burn` is the same command. No command means no thrust.
    """

    deputy: int
    burn: int
    slew_start_s: float
    burn_start_s: float
    burn_end_s: float
    direction_rtn: tuple[float, float, float]
    acceleration_m_s2: float


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """What the task believes of one deputy at `time_s`, which is the filter's own time.

    `position_sigma_m` is along the track, where nearly all of the error is. `delta_v_m_s` is what
    its thruster has delivered since the start, as far as navigation could measure it.
    """

    time_s: float
    deputy: int
    roe_m: tuple[float, ...]
    position_sigma_m: float
    drag_m_s2: float
    thrust_efficiency: float
    delta_v_m_s: float


@dataclass(frozen=True, kw_only=True)
class Telemetry:
    """The predicted figures are the verifier's, for the plan being flown.

    `navigation_age_s` is that of the deputy seen longest ago.
    """

    mode: Mode
    next_burn: int
    replans: int
    overruns: int
    solves: int
    navigation_age_s: float
    predicted_separation_m: float
    predicted_error_m: float
    thrust_efficiency: tuple[float, ...]
    drag_m_s2: tuple[float, ...] = ()
    # Of the deputies that have had a fix.
    estimates: tuple[Estimate, ...] = ()
