"""What is scripted to happen in a simulation: faults, and commands from the ground."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from guidance import ScenarioError
from guidance import field_checks as check
from guidance.onboard.messages import check_keys

THRUSTER_FAULTS = ("thruster_dead", "thruster_weak", "missed_burn")
# How long each kind lasts unless the fault says.
_DEFAULT_DURATIONS_S = {
    **dict.fromkeys(THRUSTER_FAULTS, math.inf),
    "stale_navigation": 600.0,
    "nan_navigation": 600.0,
    "corrupt_packets": 600.0,
    "repeated_packets": 600.0,
    "reordered_packets": 600.0,
    "solver_failure": 3000.0,
    "cpu_stall": 90.0,
    "reboot": 30.0,
}
FAULT_KINDS = tuple(_DEFAULT_DURATIONS_S)


@dataclass(frozen=True, kw_only=True)
class Fault:
    """A failure that a simulation injects, from `time_s` on.

    `deputy` names whose thruster or fix fails; `factor` is the share that a weak one gives.
    """

    kind: str
    time_s: float
    duration_s: float | None = None
    deputy: str | None = None
    factor: float | None = None

    def __post_init__(self) -> None:
        check.one_of("kind", self.kind, FAULT_KINDS)
        check.store(self, check.finite, "time_s")
        check.store(self, check.positive, "duration_s", optional=True)
        check.store(self, check.label, "deputy", optional=True)
        check.store(self, check.non_negative, "factor", optional=True)
        if self.kind != "nan_navigation" and (self.deputy is None) == (
            self.kind in THRUSTER_FAULTS
        ):
            needing = ", ".join(THRUSTER_FAULTS)
            raise ScenarioError("deputy", f"is needed by {needing}; else only for nan_navigation")
        if (self.factor is None) == (self.kind == "thruster_weak") or (self.factor or 0) > 1:
            raise ScenarioError("factor", "is for, and needed by, thruster_weak; from 0 to 1")

    @property
    def end_s(self) -> float:
        return self.time_s + (self.duration_s or _DEFAULT_DURATIONS_S[self.kind])


@dataclass(frozen=True, kw_only=True)
class ScriptedCommand:
    """A `guidance.onboard.Telecommand` for `time_s`, which is sent then unless `sent_s` says.

    Only its form is checked here. A bad value goes to the task, which rejects it by event.
    `target_roe_m` is given as a mapping, and kept as pairs so that settings can be hashed.
    """

    kind: str
    time_s: float
    sent_s: float | None = None
    deputy: str | None = None
    duration_s: float | None = None
    duration_orbits: float | None = None
    target_roe_m: Mapping[str, Sequence[float]] | Sequence[tuple[str, Sequence[float]]] | None = (
        None
    )
    keep_out_m: float | None = None

    def __post_init__(self) -> None:
        check_keys(self.kind, vars(self))
        check.store(self, check.finite, "time_s")
        check.store(self, check.finite, "sent_s", optional=True)
        check.store(self, check.label, "deputy", optional=True)
        check.store(self, _number, "duration_s", "duration_orbits", "keep_out_m", optional=True)
        check.store(self, _targets, "target_roe_m", optional=True)

    @property
    def sending_s(self) -> float:
        return self.time_s if self.sent_s is None else self.sent_s


def _number(key: str, value: object) -> float:
    return value if isinstance(value, float) else check.finite(key, value)


def _targets(key: str, value: Any) -> tuple[tuple[str, tuple[float, ...]], ...]:
    try:
        rows = {name: tuple(row) for name, row in dict(value).items()}
    except (TypeError, ValueError):
        raise ScenarioError(key, "must map deputies' names to their six elements") from None
    if any(len(row) != 6 for row in rows.values()):
        raise ScenarioError(key, "needs 6 numbers for each deputy")
    return tuple(
        (check.label(key, name), tuple(_number(key, each) for each in row))
        for name, row in rows.items()
    )
