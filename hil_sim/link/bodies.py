"""The messages on the link, to and from the values of their layouts."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from guidance.arrays import Floats
from guidance.dynamics import TIME_SCALES
from guidance.onboard import Command, Estimate, Event, EventId, Fix, Goal, Mode, Telecommand
from guidance.onboard.messages import FRAMES, KINDS
from hil_sim.link.layouts import Apid


class Tick(NamedTuple):
    time_s: float


class End(NamedTuple):
    time_s: float


class Navigation(NamedTuple):
    time_s: float
    states: Floats


class Ready(NamedTuple):
    """`start_s` is the time of the first tick. A `mission` of zeros matches any."""

    mission: bytes
    start_s: float
    has_plan: bool


class Busy(NamedTuple):
    """A sign of life while the first plan is being made."""


class TickDone(NamedTuple):
    time_s: float


class Housekeeping(NamedTuple):
    """Counts and worst times are since the start."""

    time_s: float
    mode: Mode
    next_burn: int
    replans: int
    solves: int
    overruns: int
    slips: int
    reboots: int
    rejected_packets: int
    navigation_age_s: float
    predicted_separation_m: float
    predicted_error_m: float
    worst_commanding_s: float
    worst_navigation_s: float
    worst_health_s: float
    worst_guidance_s: float


class Pointing(NamedTuple):
    """It goes before the first copy of its command."""

    deputy: int
    burn: int
    direction_inertial: tuple[float, ...]
    turn_rate_inertial_rad_s: tuple[float, ...]


class Receipt(NamedTuple):
    """Sent for every telecommand heard, and whenever the counts change."""

    time_s: float
    number: int
    accepted: int
    rejected: int
    queued: int


Message = (
    Tick
    | End
    | Navigation
    | Fix
    | Telecommand
    | Ready
    | Busy
    | TickDone
    | Command
    | Event
    | Housekeeping
    | Estimate
    | Pointing
    | Receipt
    | Goal
)
# The fixed fields' values; then the rows, or the text.
Values = tuple[Apid, Sequence[Any], Any]

# Their fields are their layouts'.
_PLAIN: dict[Apid, Any] = {
    Apid.TICK: Tick,
    Apid.END: End,
    Apid.READY: Ready,
    Apid.BUSY: Busy,
    Apid.TICK_DONE: TickDone,
    Apid.TELEMETRY: Housekeeping,
    Apid.RECEIPT: Receipt,
}
_PLAIN_APIDS = {kind: apid for apid, kind in _PLAIN.items()}
_OPTIONAL = ("time_s", "deputy", "duration_s", "duration_orbits", "keep_out_m", "target_roe_m")


def values_of(message: Message) -> Values:
    """On the link, a deputy is an index and never a name."""
    match message:
        case tuple() if type(message) in _PLAIN_APIDS:
            return _PLAIN_APIDS[type(message)], message, ()
        case Estimate():
            time_s, deputy, roe_m, *figures = vars(message).values()
            return Apid.ESTIMATE, (time_s, deputy, *roe_m, *figures), ()
        case Navigation():
            return Apid.NAVIGATION, (message.time_s,), message.states.tolist()
        case Command():
            times_s = message.slew_start_s, message.burn_start_s, message.burn_end_s
            thrust = *message.direction_rtn, message.acceleration_m_s2
            return Apid.COMMAND, (message.deputy, message.burn, *times_s, *thrust), ()
        case Event():
            return Apid.EVENT, (message.time_s, message.id), message.text
        case Pointing(deputy, burn, direction, rate):
            return Apid.POINTING, (deputy, burn, *direction, *rate), ()
        case Goal():
            *head, targets = vars(message).values()
            return Apid.GOAL, head, targets
        case Fix():
            return _fix_values(message)
        case Telecommand():
            return _telecommand_values(message)
    raise TypeError(f"{type(message).__name__} is not a message of the link")


def message_of(apid: Apid, head: Sequence[Any], tail: Any) -> Message:
    """Raises `ValueError` if the values do not fit their kind."""
    if apid is Apid.TELEMETRY:
        return Housekeeping(head[0], Mode(head[1]), *head[2:])
    if apid in _PLAIN:
        return _PLAIN[apid](*head)
    match apid:
        case Apid.NAVIGATION:
            return Navigation(head[0], np.array(tail).reshape(-1, 6))
        case Apid.ESTIMATE:
            return _named(Estimate, *head[:2], head[2:8], *head[8:])
        case Apid.COMMAND:
            return _named(Command, *head[:5], head[5:8], head[8])
        case Apid.EVENT:
            return Event(time_s=head[0], id=EventId(head[1]), text=tail)
        case Apid.POINTING:
            return Pointing(head[0], head[1], tuple(head[2:5]), tuple(head[5:]))
        case Apid.GOAL:
            return _named(Goal, *head, tuple(tail))
        case Apid.FIX:
            return _fix(head, tail)
    return _telecommand(head, tail)


def _named(kind: Any, *values: object) -> Message:
    return kind(**dict(zip(kind.__dataclass_fields__, values, strict=False)))


def _choice(choices: tuple[str, ...], number: int) -> str:
    """One that is unknown is passed on, for the task to reject by event."""
    return choices[number] if number < len(choices) else str(number)


def _fix_values(fix: Fix) -> Values:
    satellite = 0 if fix.deputy is None else int(fix.deputy) + 1
    tags = fix.time_s, TIME_SCALES.index(fix.time_scale), satellite, FRAMES.index(fix.frame)
    rows = () if fix.covariance is None else np.asarray(fix.covariance).tolist()
    return Apid.FIX, (*tags, *np.asarray(fix.state).tolist()), rows


def _fix(head: Sequence[Any], rows: Any) -> Fix:
    time_s, scale, satellite, frame, *state = head
    return Fix(
        time_s=time_s,
        state=state,
        deputy=satellite - 1 if satellite else None,
        frame=_choice(FRAMES, frame),
        covariance=rows or None,
        time_scale=_choice(TIME_SCALES, scale),
    )


def _telecommand_values(order: Telecommand) -> Values:
    optional = [getattr(order, key) for key in _OPTIONAL]
    given = sum(1 << bit for bit, value in enumerate(optional) if value is not None)
    head = order.number, KINDS.index(order.kind), TIME_SCALES.index(order.time_scale), given
    rows = [(deputy, *row) for deputy, row in (order.target_roe_m or {}).items()]
    return Apid.TELECOMMAND, (*head, *(value or 0 for value in optional[:-1])), rows


def _telecommand(head: Sequence[Any], rows: Any) -> Telecommand:
    number, kind, scale, given, *values = head
    values.append({deputy: tuple(row) for deputy, *row in rows})
    return Telecommand(
        number=number,
        kind=_choice(KINDS, kind),
        time_scale=_choice(TIME_SCALES, scale),
        **{key: values[bit] for bit, key in enumerate(_OPTIONAL) if given >> bit & 1},
    )
