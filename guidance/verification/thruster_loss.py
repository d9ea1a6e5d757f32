"""How close a deputy would come to anyone if its thruster died."""

import math
from dataclasses import dataclass

from guidance import _native
from guidance.mission import Plan
from guidance.verification.verifier import thrust_of, transfer_of

HORIZON_ORBITS = 2


@dataclass(frozen=True, kw_only=True)
class PassiveSafety:
    """A lower bound over every instant of failure, and its case. `other` is None for the chief."""

    min_separation_m: float
    deputy: str
    other: str | None
    failure_time_s: float
    closest_time_s: float


def passive_safety(plan: Plan) -> PassiveSafety:
    """Let each thruster die at any instant, while the others fly on, and watch two orbits."""
    transfer = transfer_of(plan)
    horizon_s = HORIZON_ORBITS * transfer.model.orbit_s
    distance_m, deputy, other, _, stop_s, pass_s = _native.audit_stops(
        transfer.manoeuvre(thrust_of(plan)), horizon_s, True, False, math.inf
    )
    other_name, name = transfer.pair_of(other, deputy)
    return PassiveSafety(
        min_separation_m=distance_m,
        deputy=name,
        other=other_name,
        failure_time_s=stop_s,
        closest_time_s=pass_s,
    )
