"""How close a deputy would come to anyone if its thruster died."""

from dataclasses import dataclass

import numpy as np

from guidance import _native
from guidance.dynamics import orbit
from guidance.mission import Plan
from guidance.verification.verifier import thrust_of, transfer_of

HORIZON_ORBITS = 2


@dataclass(frozen=True, kw_only=True)
class PassiveSafety:
    """The worst case, as a lower bound. `other` is None for the chief."""

    min_separation_m: float
    deputy: str
    other: str | None
    failure_time_s: float
    closest_time_s: float


def passive_safety(plan: Plan) -> PassiveSafety:
    """Let each thruster die at each switch time, while the others fly on, and watch two orbits."""
    transfer, thrust = transfer_of(plan), thrust_of(plan)
    times_s, names = transfer.switch_times_s, transfer.names
    horizon_s = HORIZON_ORBITS * transfer.model.orbit_s
    flown = transfer.states_at(thrust, times_s)
    # The last coast runs on, so that every horizon ends inside the schedule.
    longer_s = np.append(times_s[:-1], times_s[-1] + 2 * horizon_s)
    cases = []
    for failure_s, states in zip(times_s, flown, strict=True):
        ahead_s = np.clip(longer_s - failure_s, 0.0, horizon_s)
        first = min(int(np.searchsorted(ahead_s[2::2], 0.0, side="right")), len(thrust[0]) - 1)
        last = int(np.searchsorted(ahead_s[:-1:2], horizon_s))
        burns = thrust[:, first:last]
        # Every deputy gets a twin without thrust, and all are flown at once.
        distance_m, time_s, other, twin = _native.audit_twins(
            orbit.Manoeuvre(
                np.vstack([states, states[1:]]),
                ahead_s[2 * first : 2 * last + 1],
                np.concatenate([burns, np.zeros_like(burns)]),
                np.tile(transfer.drag_m_s2, 2),
            )
        )
        cases.append(
            PassiveSafety(
                min_separation_m=distance_m,
                deputy=names[twin - 1 - len(names)],
                other=names[other - 1] if other else None,
                failure_time_s=float(failure_s),
                closest_time_s=float(failure_s + time_s),
            )
        )
    return min(cases, key=lambda case: case.min_separation_m)
