"""Turns a burn into commands, and stops any that is unfit to leave."""

import math
from dataclasses import replace

import numpy as np

from guidance.arrays import Floats
from guidance.dynamics import frames, orbit
from guidance.limits import ROUNDING, ROUNDING_S
from guidance.onboard.messages import Command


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


def with_inertial_direction(command: Command, chief_state: Floats) -> Command:
    """`chief_state` is at the burn's start."""
    axes = orbit.rtn_axes(chief_state)
    return replace(
        command,
        direction_inertial=tuple((np.array(command.direction_rtn) @ axes).tolist()),
        turn_rate_inertial_rad_s=tuple((frames.rtn_rate_rad_s(chief_state) * axes[2]).tolist()),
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
