"""Small firings that ask a dead thruster whether it has come back."""

from collections.abc import Generator

import numpy as np

from guidance.arrays import Floats
from guidance.mission import Transfer
from guidance.onboard import tuning
from guidance.onboard.replanning.decisions import approach_soon
from guidance.onboard.replanning.outlook import Outlook
from guidance.onboard.settings import TaskSettings, fix_noise_m


def safe_probes(
    outlook: Outlook, nominal: Transfer, settings: TaskSettings, thrust: Floats
) -> Generator[str, None, Floats]:
    """For each deputy, what to command in the next burn; zero for all but the dead.

    A probe is across the orbit's plane, where it starts no drift. The plan is verified without
    it; here it is flown with it, and is sent only if it would bring no pair uncomfortably close.
    """
    transfer, probes = outlook.transfer, np.zeros((len(thrust), 3))
    mean_motion = transfer.model.mean_motion_rad_s
    shift_m = max(tuning.PROBE_NOISES * fix_noise_m(settings, mean_motion), tuning.LEAST_PROBE_M)
    flown = thrust.copy()
    is_dead = ~np.array(transfer.can_thrust)
    for deputy in np.flatnonzero(is_dead & transfer.is_allowed[:, 0]).tolist():
        # As if it could steer, so that its distance from the chief counts too.
        efficiency = outlook.efficiency.copy()
        efficiency[deputy] = 1.0
        if_alive = transfer.with_thrusters(nominal, efficiency)
        size = np.clip(
            mean_motion * shift_m / transfer.slot_durations_s[deputy, 0],
            if_alive.least_thrust_m_s2[deputy, 0],
            if_alive.burn_limits_m_s2[deputy, 0],
        )
        enough_m = min(approach_soon(if_alive, flown)[0], outlook.comfortable_m)
        for sign in (1.0, -1.0):
            flown[deputy, 0, 2] = sign * size
            room_m, _ = approach_soon(if_alive, flown)
            yield "trying a probe"
            if room_m >= enough_m - tuning.SAME_SEPARATION_M * (enough_m < transfer.keep_out_m):
                probes[deputy] = flown[deputy, 0]
                break
        flown[deputy, 0] = thrust[deputy, 0] + probes[deputy]
    return probes
