"""The messages on the link, to and from the values of their layouts."""

from collections.abc import Callable, Sequence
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


class OwnPointing(NamedTuple):
    """It goes before the first copy of its command too."""

    deputy: int
    burn: int
    direction_own_rtn: tuple[float, ...]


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
    | OwnPointing
    | Receipt
    | Goal
)
# The fixed fields' values; then the rows, or the text.
Values = tuple[Sequence[Any], Any]

_OPTIONAL = ("time_s", "deputy", "duration_s", "duration_orbits", "keep_out_m", "target_roe_m")


class Body(NamedTuple):
    """`message_of` raises `ValueError` if the values do not fit the kind.

    On the link, a deputy is an index and never a name.
    """

    kind: type
    values_of: Callable[[Any], Values]
    message_of: Callable[[Sequence[Any], Any], Message]


def _plain(kind: Any) -> Body:
    """Its fields are its layout's."""
    return Body(kind, lambda message: (message, ()), lambda head, _: kind._make(head))


def _housekeeping(head: Sequence[Any], _: Any) -> Housekeeping:
    return Housekeeping(head[0], Mode(head[1]), *head[2:])


def _estimate_values(estimate: Estimate) -> Values:
    time_s, deputy, roe_m, *figures = vars(estimate).values()
    return (time_s, deputy, *roe_m, *figures), ()


def _command_values(command: Command) -> Values:
    times_s = command.slew_start_s, command.burn_start_s, command.burn_end_s
    thrust = *command.direction_rtn, command.acceleration_m_s2
    return (command.deputy, command.burn, *times_s, *thrust), ()


def _pointing_values(pointing: Pointing) -> Values:
    deputy, burn, direction, rate = pointing
    return (deputy, burn, *direction, *rate), ()


def _goal_values(goal: Goal) -> Values:
    *head, targets = vars(goal).values()
    return head, targets


def _named(kind: Any, *values: object) -> Message:
    return kind(**dict(zip(kind.__dataclass_fields__, values, strict=False)))


def _choice(choices: tuple[str, ...], number: int) -> str:
    """One that is unknown is passed on, for the task to reject by event."""
    return choices[number] if number < len(choices) else str(number)


def _fix_values(fix: Fix) -> Values:
    satellite = 0 if fix.deputy is None else int(fix.deputy) + 1
    tags = fix.time_s, TIME_SCALES.index(fix.time_scale), satellite, FRAMES.index(fix.frame)
    rows = () if fix.covariance is None else np.asarray(fix.covariance).tolist()
    return (*tags, *np.asarray(fix.state).tolist()), rows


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
    return (*head, *(value or 0 for value in optional[:-1])), rows


def _telecommand(head: Sequence[Any], rows: Any) -> Telecommand:
    number, kind, scale, given, *values = head
    values.append({deputy: tuple(row) for deputy, *row in rows})
    return Telecommand(
        number=number,
        kind=_choice(KINDS, kind),
        time_scale=_choice(TIME_SCALES, scale),
        **{key: values[bit] for bit, key in enumerate(_OPTIONAL) if given >> bit & 1},
    )


BODIES = {
    Apid.TICK: _plain(Tick),
    Apid.END: _plain(End),
    Apid.NAVIGATION: Body(
        Navigation,
        lambda fix: ((fix.time_s,), fix.states),
        lambda head, rows: Navigation(head[0], rows),
    ),
    Apid.FIX: Body(Fix, _fix_values, _fix),
    Apid.TELECOMMAND: Body(Telecommand, _telecommand_values, _telecommand),
    Apid.READY: _plain(Ready),
    Apid.BUSY: _plain(Busy),
    Apid.TICK_DONE: _plain(TickDone),
    Apid.COMMAND: Body(
        Command, _command_values, lambda head, _: _named(Command, *head[:5], head[5:8], head[8])
    ),
    Apid.EVENT: Body(
        Event,
        lambda event: ((event.time_s, event.id), event.text),
        lambda head, text: Event(time_s=head[0], id=EventId(head[1]), text=text),
    ),
    Apid.TELEMETRY: _plain(Housekeeping)._replace(message_of=_housekeeping),
    Apid.ESTIMATE: Body(
        Estimate,
        _estimate_values,
        lambda head, _: _named(Estimate, *head[:2], head[2:8], *head[8:]),
    ),
    Apid.POINTING: Body(
        Pointing,
        _pointing_values,
        lambda head, _: Pointing(head[0], head[1], tuple(head[2:5]), tuple(head[5:])),
    ),
    Apid.OWN_POINTING: Body(
        OwnPointing,
        lambda own: ((own.deputy, own.burn, *own.direction_own_rtn), ()),
        lambda head, _: OwnPointing(head[0], head[1], tuple(head[2:])),
    ),
    Apid.RECEIPT: _plain(Receipt),
    Apid.GOAL: Body(Goal, _goal_values, lambda head, rows: _named(Goal, *head, tuple(rows))),
}
