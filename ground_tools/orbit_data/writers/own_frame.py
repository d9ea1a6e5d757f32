"""A deputy's burns, cut into parts that each hold one direction in its own RTN frame.

A plan holds each direction in the chief's frame. The two frames differ by the angle between the
satellites, which changes during a burn, and most of all near the perigee of an eccentric orbit.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss

from ground_tools.orbit_data.writers.flight import TIME_DECIMALS, Burn, Flight
from guidance.arrays import Floats
from guidance.dynamics import orbit

# What all the parts together may add to the final relative elements, if no errors cancel.
_BUDGET_M = 0.5
_SHORTEST_PART_S = 1.0
# For each part. On an eccentric orbit, nearly all of the turn can be in a little of the time.
_NODES, _ECCENTRIC_NODES = 3, 12


class Part(NamedTuple):
    burn: Burn
    start_s: float
    end_s: float
    delta_v_m_s: Floats


def parts_of(flight: Flight, body: int) -> list[Part]:
    """As few as keep within the budget."""
    if not (burns := flight.burns(body)):
        return []
    most = np.array([max((b.end_s - b.start_s) // _SHORTEST_PART_S, 1) for b in burns], int)
    counts = np.ones(len(burns), int)
    while True:
        parts, errors_m = _cut(flight, body, burns, counts)
        if errors_m.sum() <= _BUDGET_M:
            return parts
        # A burn's error falls as the square of its count, so this is the least total count.
        roots = np.cbrt(errors_m * counts**2)
        wanted = np.ceil(roots * np.sqrt(roots.sum() / _BUDGET_M)).clip(counts, most).astype(int)
        if (wanted == counts).all():
            return parts
        counts = wanted


def _cut(
    flight: Flight, body: int, burns: list[Burn], counts: np.ndarray
) -> tuple[list[Part], Floats]:
    """The parts, and for each burn how far they move the final elements from the plan's."""
    owners = np.repeat(np.arange(len(burns)), counts)
    nodes, weights = leggauss(_ECCENTRIC_NODES if flight.is_eccentric else _NODES)
    edges_s = [flight.divided_s(b.start_s, b.end_s, n) for b, n in zip(burns, counts, strict=True)]
    spans_s = np.concatenate([np.column_stack([edges[:-1], edges[1:]]) for edges in edges_s])
    halves_s = np.diff(spans_s) / 2
    times_s = spans_s.mean(axis=1, keepdims=True) + halves_s * nodes
    states = flight.pair_states(body, times_s.ravel())
    turns = np.array([orbit.rtn_axes(own) @ orbit.rtn_axes(chief).T for chief, own in states])
    turns = turns.reshape(*times_s.shape, 3, 3)
    planned = np.array([burn.acceleration_m_s2 for burn in burns])[owners]
    # By part, node and axis.
    wanted = np.einsum("pnij,pj->pni", turns, planned)
    held = weights @ wanted
    held *= (np.linalg.norm(planned, axis=1) / np.linalg.norm(held, axis=1))[:, None]

    # The model takes thrust in the chief's frame.
    errors_m_s2 = np.einsum("pnij,pni->pnj", turns, held[:, None] - wanted)
    effects = flight.model_of(body).impulse_effects(times_s.ravel(), flight.end_s)
    misses_m = np.einsum(
        "epni,pni,pn->pe", effects.reshape(6, *wanted.shape), errors_m_s2, halves_s * weights
    )
    parts = [
        Part(burns[owner], start_s, end_s, delta_v_m_s)
        for owner, (start_s, end_s), delta_v_m_s in zip(
            owners, spans_s.round(TIME_DECIMALS).tolist(), 2 * halves_s * held, strict=True
        )
    ]
    return parts, np.add.reduceat(np.linalg.norm(misses_m, axis=1), counts.cumsum() - counts)
