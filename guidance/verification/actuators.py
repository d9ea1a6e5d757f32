"""Whether the thrusters can do what a plan asks. Every test is written so that NaN fails it."""

from collections.abc import Iterator

import numpy as np

from guidance.arrays import Floats
from guidance.limits import ROUNDING, ROUNDING_S
from guidance.mission import Firings, Transfer, is_clear_of


def actuator_problems(transfer: Transfer, thrust: Floats) -> Iterator[str]:
    """Each deputy's first breach of each limit on its thrust, its firings and its slews."""
    firings = transfer.firings(thrust)
    sizes = np.linalg.norm(firings.acceleration_m_s2, axis=-1)
    within = sizes.max(axis=1) <= transfer.max_acceleration_m_s2 * (1 + ROUNDING)
    for deputy in np.flatnonzero(~within).tolist():
        burn = int(sizes[deputy].argmax())
        yield (
            f"{transfer.body_name(deputy + 1)} needs {sizes[deputy, burn]:.6g} m/s² in burn "
            f"{burn}; its thrust limit is {transfer.max_acceleration_m_s2[deputy]:.6g} m/s²"
        )
    is_weak = sizes < transfer.min_acceleration_m_s2[:, None] * (1 - ROUNDING)
    is_short = firings.durations_s < transfer.min_firing_s[:, None] - ROUNDING_S
    is_barred = ~is_clear_of(firings.times_s, transfer.no_thrust_s)
    if transfer.inhibited_s is not None:
        is_barred |= ~np.array(list(map(is_clear_of, firings.times_s, transfer.inhibited_s)))
    for breach, words in (
        (is_weak & ~transfer.is_on_off[:, None], "fires under its minimum thrust"),
        (is_weak & transfer.is_on_off[:, None], "throttles its on/off thruster"),
        (is_short, "fires for too short a time, under its min_firing_s"),
        (is_barred, "fires when it may not"),
    ):
        if not np.count_nonzero(firing := breach & (sizes > 0)):
            continue
        for deputy in np.flatnonzero(firing.any(axis=1)).tolist():
            yield f"{transfer.body_name(deputy + 1)} {words}, in burn {firing[deputy].argmax()}"
    yield from _slew_problems(transfer, firings, sizes)


def _slew_problems(transfer: Transfer, firings: Firings, sizes: Floats) -> Iterator[str]:
    times_s = firings.times_s
    shortest_coasts_s = (times_s[:, 1:, 0] - times_s[:, :-1, 1]).min(axis=1, initial=np.inf)
    # Whoever can make a half turn in every coast can make any turn.
    for deputy in np.flatnonzero(transfer.max_slew_rate_rad_s * shortest_coasts_s < np.pi).tolist():
        burns = np.flatnonzero(sizes[deputy] > 0)
        axes = firings.acceleration_m_s2[deputy, burns] / sizes[deputy, burns, None]
        turns_rad = np.arccos(np.clip((axes[1:] * axes[:-1]).sum(axis=1), -1.0, 1.0))
        needed_s = turns_rad / transfer.max_slew_rate_rad_s[deputy]
        gaps_s = times_s[deputy, burns[1:], 0] - times_s[deputy, burns[:-1], 1]
        for late in np.flatnonzero(needed_s > gaps_s * (1 + ROUNDING))[:1]:
            yield (
                f"{transfer.body_name(deputy + 1)} needs {needed_s[late]:.4g} s to slew before "
                f"burn {burns[late + 1]}, but has {gaps_s[late]:.4g} s to turn"
            )
