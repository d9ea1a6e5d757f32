"""Turns a burn into commands, and stops any that is unfit to leave."""

import math

import numpy as np

from guidance.arrays import Floats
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


def why_unfit(
    command: Command, limit_m_s2: float, arrival_s: float, least_m_s2: float = 0.0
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
    return None
