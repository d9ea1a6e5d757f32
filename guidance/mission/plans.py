"""What the planner returns."""

from dataclasses import dataclass
from enum import StrEnum

from guidance.arrays import Floats
from guidance.mission.scenario import Scenario


class Status(StrEnum):
    """Only a `SAFE` plan may be flown."""

    SAFE = "safe"
    UNSAFE = "unsafe"  # the best plan found fails verification
    INFEASIBLE = "infeasible"  # a target is out of reach
    TIMEOUT = "timeout"
    SOLVER_FAILED = "solver_failed"


# With these there is no plan whose figures would mean anything.
NO_PLAN = (Status.INFEASIBLE, Status.TIMEOUT, Status.SOLVER_FAILED)


@dataclass(frozen=True, kw_only=True)
class SolverReport:
    """Which solver made a plan, and its effort."""

    backend: str
    formulation: str
    solves: int
    wall_s: float
    method: str = "sweep"  # or "published"
    directions: int | None = None  # of the LP


@dataclass(frozen=True, kw_only=True, eq=False)
class DeputyPlan:
    """One acceleration for each burn, and the mean ROE flown to at each switch time.

    A deputy with its own timetable has `firing_times_s`: a start and an end for each acceleration.
    """

    name: str
    delta_v_m_s: float
    target_roe_m: Floats
    acceleration_rtn_m_s2: Floats
    roe_m: Floats
    firing_times_s: Floats | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Plan:
    """Thrust for every deputy, with the verifier's figures for it.

    `problems` says why the status is not `safe`; `notes` holds what else to know.
    `lower_bound_m_s` is None when the planner did not get as far as finding it.
    """

    status: Status
    scenario: Scenario
    switch_times_s: Floats
    deputies: tuple[DeputyPlan, ...]
    delta_v_m_s: float
    lower_bound_m_s: float | None
    min_separation_m: float
    final_error_m: float
    solver: SolverReport
    problems: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
