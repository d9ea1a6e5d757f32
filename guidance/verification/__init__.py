"""Judges thrust by flying it through nonlinear J2. It knows nothing of the planner."""

from guidance.verification.actuators import actuator_problems
from guidance.verification.thruster_loss import PassiveSafety, passive_safety
from guidance.verification.verifier import (
    Verification,
    steerable_approach,
    thrust_of,
    transfer_of,
    verify,
    verify_thrust,
)

__all__ = [
    "PassiveSafety",
    "Verification",
    "actuator_problems",
    "passive_safety",
    "steerable_approach",
    "thrust_of",
    "transfer_of",
    "verify",
    "verify_thrust",
]
