"""Sequential convex programming, with the paper's first guesses and stopping rules."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from codegen.published.discrete_model import DiscreteModel
from codegen.published.joint_data import JointAnswer, joint_data
from guidance.arrays import Floats

# An active cut is met only to the solver's accuracy.
KEEP_OUT_TOLERANCE = 1e-3


@dataclass(frozen=True)
class StoppingRules:
    tolerance_m: float
    when_collision_free: bool
    max_iterations: int


@dataclass
class Iterates:
    """`iterations` leaves out the zeroth solve, as the paper does."""

    thrust: Floats
    last: JointAnswer
    iterations: int = 0
    solves: int = 0
    solver_s: float = 0.0
    stopped_by: str = "max_iterations"


def iterate(
    model: DiscreteModel,
    solve: Callable[[Mapping[str, Floats]], JointAnswer],
    first_guess: str,
    rules: StoppingRules,
    progress: Callable[[str], None] | None,
) -> Iterates:
    transfer = model.transfer
    deputies, burns = len(transfer.names), len(transfer.burn_durations_s)
    run = Iterates(np.zeros((deputies, burns, 3)), JointAnswer(0.0))
    predicted = model.propagate(run.thrust) if first_guess == "drift" else None
    while predicted is None or run.iterations < rules.max_iterations:
        run.iterations += predicted is not None
        if progress is not None:
            progress(f"iteration {run.iterations}")
        run.last = solve(joint_data(model, predicted))
        run.solves += 1
        run.solver_s += run.last.solver_s
        if run.last.states is None or run.last.controls is None:
            run.stopped_by = "failure"
            break
        states = run.last.states.reshape(deputies, -1, 6)
        run.thrust = run.last.controls.reshape(deputies, -1, 3)[:, ::2] / transfer.chief_mean[0]
        clear_m = transfer.keep_out_m * (1 - KEEP_OUT_TOLERANCE)
        if rules.when_collision_free and model.min_separation_m(states) >= clear_m:
            run.stopped_by = "collision_free"
            break
        if predicted is not None and (
            np.linalg.norm(states - predicted, axis=-1).max() <= rules.tolerance_m
        ):
            run.stopped_by = "converged"
            break
        predicted = states
    return run
