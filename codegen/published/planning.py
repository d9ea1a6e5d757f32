"""`codegen.plan_published`: the paper's method from a scenario to a verified plan."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from codegen.published.catalogue import FORMULATIONS, GENERATED, Entry, usable_entry
from codegen.published.discrete_model import DiscreteModel, NonconvexEvaluation, evaluate_thrust
from codegen.published.joint_data import JointAnswer, JointShape, joint_data
from codegen.published.sequential import KEEP_OUT_TOLERANCE, Iterates, StoppingRules, iterate
from guidance import Plan, Scenario, ScenarioError, SolverReport, SolverUnavailableError, Status
from guidance import field_checks as check
from guidance.arrays import Floats
from guidance.installation import require_extra
from guidance.limits import DEFAULT_DIRECTIONS
from guidance.mission import Transfer, plannable_transfer
from guidance.planner import Effort, Subproblems, assemble_plan, polygon_sides, shortfalls
from guidance.solvers import shipped_solvers
from guidance.verification import verify_thrust

FIRST_GUESSES = ("unconstrained", "drift")
# The joint problem has a cut for every pair at every switch time, and grows very slow.
MAX_CUTS = 100_000
# How far a solver's own inaccuracy may put a burn over the limit, or the end off the target.
_THROTTLE_RESIDUE = 1e-3
_MISS_RESIDUE_M = 1.0


@dataclass(frozen=True, kw_only=True)
class PublishedResult:
    """A plan by the published method. Only `plan.status` says whether it is safe to fly.

    `unmet_conditions` is empty if the plan meets the paper's own, weaker, conditions.
    `solver_s` is the time inside the solver, set-up included, over all iterations.
    """

    plan: Plan
    unmet_conditions: tuple[str, ...]
    nonconvex: NonconvexEvaluation
    iterations: int
    stopped_by: str
    solver_s: float


def plan_published(
    scenario: Scenario,
    *,
    formulation: str = "socp",
    solver: str = "ECOS",
    directions: int = DEFAULT_DIRECTIONS,
    first_guess: str = "unconstrained",
    converge: bool = False,
    tolerance_m: float = 1.0,
    max_iterations: int = 20,
    progress: Callable[[str], None] | None = None,
    announce: Callable[[str], None] | None = None,
) -> PublishedResult:
    """Run the paper's method, with its errata applied, and verify what it gives.

    `formulation` is "qcqp", "socp", "lp" or "lp-unscaled". The loop stops at the first plan that
    is collision-free at the switch times, unless `converge`; when no state moves by more than
    `tolerance_m`; or after `max_iterations`, where 0 solves only the problem without keep-out.
    `announce` is told before any solver is compiled.
    """
    check.one_of("formulation", formulation, FORMULATIONS)
    check.one_of("first_guess", first_guess, FIRST_GUESSES)
    check.whole("max_iterations", max_iterations, int(first_guess == "drift"), 1000)
    check.positive("tolerance_m", tolerance_m)
    sides = polygon_sides("lp" if formulation.startswith("lp") else "socp", directions)
    require_extra("codegen", "The published method", "cvxpy")
    entry = usable_entry(solver, formulation)

    transfer = plannable_transfer(scenario)
    if transfer.min_acceleration_m_s2.any():
        key = "thruster" if transfer.is_on_off.any() else "min_acceleration_m_s2"
        raise ScenarioError(key, "the published method is for thrusters that throttle to zero")
    model = DiscreteModel(transfer)
    rules = StoppingRules(tolerance_m, not converge, max_iterations)
    solve = _backend(entry, model, formulation, sides, announce)
    started_s = time.monotonic()
    run = iterate(model, solve, first_guess, rules, progress)
    wall_s = time.monotonic() - started_s

    thrust = run.thrust if formulation == "lp-unscaled" else _without_residue(transfer, run.thrust)
    thrust = thrust * transfer.is_allowed[..., None] + 0.0  # a token first burn stays off
    evaluation = evaluate_thrust(model, thrust)
    unmet = _unmet_conditions(transfer, entry, formulation, run, evaluation)
    verification = verify_thrust(transfer, thrust)
    report = SolverReport(
        backend=entry.name,
        formulation=formulation,
        method="published",
        directions=sides or None,
        solves=run.solves,
        wall_s=wall_s,
    )
    status = run.last.failure or (Status.SAFE if verification.safe else Status.UNSAFE)
    problems = unmet if run.last.failure else verification.problems
    notes = unmet if not run.last.failure else ()
    if not unmet and not verification.safe:
        notes = (
            "warning: this meets the paper's conditions, but is not safe to fly. Its true closest "
            f"approach is {verification.min_separation_m:.1f} m, and its true miss "
            f"{verification.final_error_m:.1f} m",
        )
    return PublishedResult(
        plan=assemble_plan(
            scenario,
            transfer,
            thrust,
            verification,
            report,
            status=status,
            lower_bound_m_s=None if run.last.failure else _lower_bound_m_s(transfer),
            problems=problems,
            notes=notes,
        ),
        unmet_conditions=unmet,
        nonconvex=evaluation,
        iterations=run.iterations,
        stopped_by=run.stopped_by,
        solver_s=run.solver_s,
    )


def _backend(
    entry: Entry,
    model: DiscreteModel,
    formulation: str,
    sides: int,
    announce: Callable[[str], None] | None,
) -> Callable[[Mapping[str, Floats]], JointAnswer]:
    from codegen.published.cvxpy_backend import solve_with_cvxpy

    shape = JointShape(len(model.transfer.names), len(model.transitions) // 2, formulation, sides)
    if (cuts := len(model.first) * len(model.transitions)) > MAX_CUTS:
        raise ScenarioError(
            "deputies",
            f"the published method would need {cuts} keep-out constraints; its limit is "
            f"{MAX_CUTS}. Use the default method",
        )
    if model.transfer.passive is not None:
        raise ScenarioError("passive_keep_out_m", "is not part of the published method")
    if model.transfer.drag_m_s2.any():
        raise ScenarioError(
            "drag_acceleration_m_s2", "the published method has no drag. Use the default method"
        )
    if entry.name != GENERATED:
        return partial(solve_with_cvxpy, entry, shape)
    from codegen.published.generated_backend import GeneratedJointSolver

    drift = model.propagate(np.zeros((shape.deputies, shape.burns, 3)))
    return GeneratedJointSolver(shape, joint_data(model, drift), announce)


def _lower_bound_m_s(transfer: Transfer) -> float | None:
    """The same bound as our own plans carry, where the wheel has a solver for it."""
    try:
        costs_m_s = Subproblems(transfer, shipped_solvers(), 0, Effort()).lower_bounds_m_s()
    except SolverUnavailableError:
        return None
    return float(costs_m_s.sum()) if np.isfinite(costs_m_s).all() else None


def _without_residue(transfer: Transfer, thrust: Floats) -> Floats:
    """Bring back to the limit a burn that only the solver's tolerance put over it."""
    throttle = np.linalg.norm(thrust, axis=-1) / transfer.max_acceleration_m_s2[:, None]
    is_residue = (throttle > 1 - 1e-12) & (throttle < 1 + _THROTTLE_RESIDUE)
    return thrust / np.where(is_residue, throttle * (1 + 1e-12), 1.0)[..., None]


def _unmet_conditions(
    transfer: Transfer, entry: Entry, formulation: str, run: Iterates, found: NonconvexEvaluation
) -> tuple[str, ...]:
    if run.last.failure is Status.INFEASIBLE:
        lines = shortfalls(transfer, formulation.removesuffix("-unscaled"))
        cuts_conflict = f"iteration {run.iterations} has no solution with its keep-out cuts"
        return lines or (f"{cuts_conflict}; try the other first guess, or the default method",)
    if run.last.failure is not None:
        return (f"{entry.name} failed in iteration {run.iterations}: {run.last.words}",)
    unmet = []
    if not found.min_separation_m >= transfer.keep_out_m * (1 - 2 * KEEP_OUT_TOLERANCE):
        unmet.append(
            f"after {run.iterations} iterations a pair is {found.min_separation_m:.2f} m apart "
            "at a switch time"
        )
    if not found.terminal_miss_m <= _MISS_RESIDUE_M:
        unmet.append(
            f"{entry.name}'s answer is inaccurate: it misses by {found.terminal_miss_m:.2f} m "
            "in the paper's own model"
        )
    if formulation != "lp-unscaled" and not found.peak_throttle <= 1:
        unmet.append(f"{entry.name}'s answer uses {found.peak_throttle:.2%} of the thrust limit")
    return tuple(unmet)
