"""Finds burns in a table of velocities that would otherwise be smooth."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ground_tools.errors import InputError
from ground_tools.orbit_data.instants import Instant, utc_texts
from guidance.arrays import Flags, Floats

# A burn is a step in velocity of at least this, and this many times the table's usual roughness.
_LEAST_BURN_M_S, _BURN_OVER_USUAL = 1e-3, 10.0
# A stencil that holds a burn at one end feels only part of it.
_STENCIL, _EDGE_OF_BURN = 4, 0.3


def usual_roughness_m_s(times_s: Floats, velocities: Floats) -> float:
    """The lower quartile, which a few burns do not move."""
    return float(np.quantile(_impulses_m_s(times_s, velocities), 0.25, method="lower"))


def is_smooth_enough(roughness_m_s: float) -> bool:
    """Whether the least burn stands out from it."""
    return _BURN_OVER_USUAL * roughness_m_s <= _LEAST_BURN_M_S


def between_burns(times_s: Floats, velocities: Floats, start: Instant) -> range:
    """The rows around time zero that no burn divides. Raises `InputError` if it is in one."""
    impulses_m_s, step = _impulses_m_s(times_s, velocities), step_at_zero(times_s)
    # In a table this short, one burn could be in every stencil.
    usual_m_s = usual_roughness_m_s(times_s, velocities) if len(impulses_m_s) >= _STENCIL else 0.0
    least_m_s = max(_LEAST_BURN_M_S, _BURN_OVER_USUAL * usual_m_s)
    is_near_burn = np.convolve(impulses_m_s > least_m_s, np.ones(5))[2:-2] > 0
    is_rough = is_near_burn & (impulses_m_s > _EDGE_OF_BURN * least_m_s)
    is_rough[1:-1] |= is_rough[:-2] & is_rough[2:]  # a burn shared by two steps can cancel in one
    # Stencil k spans the steps k to k + 2.
    covering = range(max(step - 2, 0), min(step + 1, len(is_rough)))
    runs = [run_around(stencil, is_rough) for stencil in covering if not is_rough[stencil]]
    if not runs:
        first, last = utc_texts(start, times_s[step : step + 2], 3)
        raise InputError(
            f"it burns, or its ephemeris jumps, by about {1e3 * impulses_m_s[covering].max():.3g} "
            f"mm/s around {first} to {last} UTC, so it cannot be interpolated there. "
            "Start before or after the burn"
        )
    longest = max(runs, key=lambda run: run.stop - run.start)
    return range(longest.start, longest.stop + _STENCIL - 1)


def _impulses_m_s(times_s: Floats, velocities: Floats) -> Floats:
    """For each four points in a row, the least impulse that explains their third difference."""
    stencils_s = sliding_window_view(times_s, _STENCIL)
    gaps_s = stencils_s[:, :, None] - stencils_s[:, None, :] + np.eye(_STENCIL)
    weights = 1 / gaps_s.prod(axis=2)
    weights /= np.abs(weights.cumsum(axis=1)).max(axis=1, keepdims=True)
    differences = sliding_window_view(velocities, _STENCIL, axis=0) @ weights[:, :, None]
    return np.linalg.norm(differences[..., 0], axis=1)


def step_at_zero(times_s: Floats) -> int:
    """The step from one row to the next that holds time zero, or else is nearest to it."""
    return int(np.clip(np.searchsorted(times_s, 0.0, "right") - 1, 0, max(len(times_s) - 2, 0)))


def run_around(index: int, is_break: Flags) -> slice:
    """The unbroken entries on either side of `index`, which is itself unbroken."""
    breaks = np.flatnonzero(is_break)
    first = int(breaks[breaks < index].max(initial=-1)) + 1
    return slice(first, int(breaks[breaks > index].min(initial=len(is_break))))
