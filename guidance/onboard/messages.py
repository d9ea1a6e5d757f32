"""What the task is told, and tells the world. Times are seconds from the start of the mission.

The numbers of modes and events go out in telemetry: never reuse or change one.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

from numpy.typing import ArrayLike

from guidance import field_checks as check
from guidance.errors import ScenarioError

# In the link's order.
FRAMES = ("inertial", "earth_fixed", "rtn")


class Mode(IntEnum):
    """What the task is doing, and which kind of plan it is flying."""

    STANDBY = 0  # no first plan, so nothing is commanded
    MANOEUVRE = 1
    LAST_PLAN = 2  # a replan failed, and the plan before it is still safe
    SEPARATE = 3  # the target is given up for now, to keep satellites apart
    HOLD = 4
    DONE = 5


class EventId(IntEnum):
    """The kinds of event, by the numbers that they have in telemetry."""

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
    # Each telecommand is accepted or rejected once. One that must wait is queued first.
    TELECOMMAND_QUEUED = 60
    TELECOMMAND_ACCEPTED = 61
    TELECOMMAND_REJECTED = 62


@dataclass(frozen=True, kw_only=True, eq=False)
class Fix:
    """One satellite's position and velocity, as its receiver gives them.

    `deputy` is a name or an index, or None for the chief. `frame` is "inertial" (true-of-date),
    "earth_fixed", or "rtn": relative to the chief, in its turning frame. `covariance` is 6 by 6,
    in the same frame. `time_scale` is "mission", "gps", or "utc" for a POSIX timestamp.
    """

    time_s: float
    state: ArrayLike
    deputy: str | int | None = None
    frame: str = "inertial"
    covariance: ArrayLike | None = None
    time_scale: str = "mission"


@dataclass(frozen=True, kw_only=True)
class Telecommand:
    """An order from the ground. Nothing is checked here: the task rejects a bad one by event.

    `number` tells a repeat from a new order, so give each a higher one. With no `time_s` it is for
    now. A deputy is a name or an index. Each `kind` has its own keys:

    - "reconfigure": `duration_orbits`, and `target_roe_m` for the deputies whose targets change.
    - "abort": none.
    - "inhibit": `deputy`, and `duration_s` unless it is to last until a "release" of that `deputy`.
    - "no_thrust": `duration_s`.
    - "keep_out": `keep_out_m`.
    """

    number: int
    kind: str
    time_s: float | None = None
    deputy: str | int | None = None
    duration_s: float | None = None
    duration_orbits: float | None = None
    target_roe_m: Mapping[str | int, Sequence[float]] | None = None
    keep_out_m: float | None = None
    time_scale: str = "mission"


# For each kind, the keys that it needs and those that it may have. The order is the link's.
_KEYS = {
    "reconfigure": (("duration_orbits", "target_roe_m"), ()),
    "abort": ((), ()),
    "inhibit": (("deputy",), ("duration_s",)),
    "release": (("deputy",), ()),
    "no_thrust": (("duration_s",), ()),
    "keep_out": (("keep_out_m",), ()),
}
KINDS = tuple(_KEYS)


def check_keys(kind: str, values: Mapping[str, Any]) -> None:
    check.one_of("kind", kind, KINDS)
    needed, optional = _KEYS[kind]
    for key in ("deputy", "duration_s", "duration_orbits", "target_roe_m", "keep_out_m"):
        if values[key] is None and key in needed:
            raise ScenarioError(key, f"is needed by {kind}")
        if values[key] is not None and key not in needed + optional:
            raise ScenarioError(key, f"does not apply to {kind}")


@dataclass(frozen=True, kw_only=True)
class TelecommandCounts:
    """`queued` are waiting for their time or their plan, and will be accepted or rejected."""

    accepted: int = 0
    rejected: int = 0
    queued: int = 0


@dataclass(frozen=True, kw_only=True)
class Goal:
    """What the task flies to from `time_s` on, by order of `telecommand`; 0 is the scenario.

    The targets are due at `arrival_s`, and are then held until `end_s`.
    """

    time_s: float
    telecommand: int
    first_burn: int
    first_hold_burn: int
    arrival_s: float
    end_s: float
    keep_out_m: float
    target_roe_m: tuple[tuple[float, ...], ...]


@dataclass(frozen=True, kw_only=True)
class Event:
    """Something that happened on board, with its time and a line for the operator."""

    time_s: float
    id: EventId
    text: str


@dataclass(frozen=True, kw_only=True)
class Command:
    """A slew and the burn that follows, in one piece so that neither can arrive alone.

    `deputy` is an index into the scenario's deputies. A command is offered several times:
    the same `deputy` and `burn` is the same command. No command means no thrust.

    The direction is fixed in the chief's RTN frame. In true-of-date axes it is `direction_inertial`
    at the burn's start, and `turn_rate_inertial_rad_s` is the steady turn that follows it best.
    `direction_own_rtn` is its mean over the burn in the deputy's own RTN frame.
    """

    deputy: int
    burn: int
    slew_start_s: float
    burn_start_s: float
    burn_end_s: float
    direction_rtn: tuple[float, float, float]
    acceleration_m_s2: float
    direction_inertial: tuple[float, ...] | None = field(default=None, compare=False)
    turn_rate_inertial_rad_s: tuple[float, ...] | None = field(default=None, compare=False)
    direction_own_rtn: tuple[float, ...] | None = field(default=None, compare=False)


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
