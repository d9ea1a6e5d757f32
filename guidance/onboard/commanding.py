"""Turns a burn into commands, and stops any that is unfit to leave."""

import math
from dataclasses import replace

import numpy as np

from guidance.arrays import Floats
from guidance.dynamics import orbit
from guidance.limits import ROUNDING, ROUNDING_S
from guidance.onboard.messages import Command

# Gauss's points and weights, as shares of a burn. There are enough for one that spans a perigee.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_SHARES = (1 + _NODES) / 2
# The chief only goes forward, but rounding may seem to take it back by less than this.
_BACKWARD_RAD = 1e-6


def commands_for(burn: int, slew_start_s: float, times_s: Floats, thrust: Floats) -> list[Command]:
    """One for each deputy that fires. `times_s` and `thrust` have a row for every deputy."""
    sizes = np.linalg.norm(thrust, axis=1)
    return [
        Command(
            deputy=deputy,
            burn=burn,
            slew_start_s=slew_start_s,
            burn_start_s=float(times_s[deputy, 0]),
            burn_end_s=float(times_s[deputy, 1]),
            direction_rtn=tuple((thrust[deputy] / sizes[deputy]).tolist()),
            acceleration_m_s2=float(sizes[deputy]),
        )
        for deputy in np.flatnonzero(sizes != 0).tolist()
    ]


def with_pointing(command: Command, states: Floats) -> Command:
    """`states` are the chief's and the deputy's, at the burn's start."""
    direction, duration_s = (
        np.array(command.direction_rtn),
        command.burn_end_s - command.burn_start_s,
    )
    thrust, times_s = command.acceleration_m_s2 * direction, duration_s * _SHARES
    path = orbit.propagate(states, [0.0, duration_s, duration_s], thrust[None, None], times_s)
    own = _WEIGHTS @ [orbit.rtn_axes(at[1]) @ (direction @ orbit.rtn_axes(at[0])) for at in path]

    axes = orbit.rtn_axes(states[0])
    radial_m, transversal_m = axes[:2] @ path[:, 0, :3].T
    steps_rad = np.diff(np.arctan2(transversal_m, radial_m), prepend=0.0)
    turned_rad = np.cumsum((steps_rad + _BACKWARD_RAD) % math.tau - _BACKWARD_RAD)
    # By least squares over the burn. Near perigee, the rate at its start is far from that.
    rate_rad_s = (_WEIGHTS * times_s) @ turned_rad / (_WEIGHTS @ times_s**2)
    return replace(
        command,
        direction_inertial=tuple((direction @ axes).tolist()),
        turn_rate_inertial_rad_s=tuple((rate_rad_s * axes[2]).tolist()),
        direction_own_rtn=tuple((own / math.hypot(*own)).tolist()),
    )


def rounded_to_limits(command: Command, least_m_s2: float, most_m_s2: float) -> Command:
    """An on/off thruster has one acceleration, which a vector's length gives only nearly."""
    within_m_s2 = min(max(command.acceleration_m_s2, least_m_s2), most_m_s2)
    if math.isclose(within_m_s2, command.acceleration_m_s2, rel_tol=ROUNDING):
        return replace(command, acceleration_m_s2=within_m_s2)
    return command


def why_unfit(
    command: Command,
    limit_m_s2: float,
    arrival_s: float,
    least_m_s2: float = 0.0,
    shortest_s: float = 0.0,
) -> str | None:
    """The last gate. Each test is written so that NaN fails it."""
    if not (
        command.acceleration_m_s2 > 0 and least_m_s2 <= command.acceleration_m_s2 <= limit_m_s2
    ):
        return f"{command.acceleration_m_s2:.6g} m/s² is outside the thrust limits"
    if not abs(math.hypot(*command.direction_rtn) - 1) < 1e-9:
        return "its direction is not a unit vector"
    if not math.isfinite(command.burn_end_s):
        return "it would never end"
    if not arrival_s <= command.slew_start_s < command.burn_start_s < command.burn_end_s:
        return "it would arrive after its slew should start"
    if not command.burn_end_s - command.burn_start_s >= shortest_s - ROUNDING_S:
        return f"it is shorter than the thruster's minimum firing of {shortest_s:g} s"
    return None
