"""The paper's view of a transfer: the linear model, seen only at the switch times."""

import itertools
from dataclasses import dataclass

import numpy as np

from codegen.published.paper_model import PaperModel
from guidance import Plan, ScenarioError
from guidance.arrays import Floats
from guidance.mission import Transfer
from guidance.verification import thrust_of, transfer_of


class DiscreteModel:
    """States are [deputy, switch time, element]. Pairs are of bodies, the chief being 0."""

    def __init__(self, transfer: Transfer) -> None:
        self.transfer = transfer
        model = PaperModel(transfer.chief_mean)
        arcs_s = list(itertools.pairwise(transfer.switch_times_s))
        self.transitions = np.array([model.transition(end - start) for start, end in arcs_s])
        self.convolutions = np.array([model.convolution(start, end) for start, end in arcs_s])
        # The paper checks distance at the start of each arc; the last state is the target.
        self.position_maps = np.array([model.position_map(start) for start, _ in arcs_s])
        self.first, self.second = np.triu_indices(len(transfer.names) + 1, 1)

    def propagate(self, thrust: Floats) -> Floats:
        states = [self.transfer.initial_roe_m]
        for arc, transition in enumerate(self.transitions):
            forced = thrust[:, arc // 2] @ self.convolutions[arc].T if arc % 2 == 0 else 0.0
            states.append(states[-1] @ transition.T + forced)
        return np.stack(states, axis=1)

    def offsets_m(self, states: Floats) -> Floats:
        """RTN position of each pair's second body from its first, as [pair, arc, axis]."""
        positions = np.einsum("kij,dkj->dki", self.position_maps, states[:, :-1])
        positions = np.concatenate([np.zeros_like(positions[:1]), positions])
        return positions[self.second] - positions[self.first]

    def min_separation_m(self, states: Floats) -> float:
        return float(np.linalg.norm(self.offsets_m(states), axis=-1).min())

    def cut_rows(self, predicted: Floats) -> Floats:
        """`ȳᵀ Tᵀ T / ‖T ȳ‖`, as [pair, arc, element]. The paper prints ‖ȳ‖, in error."""
        offsets_m = self.offsets_m(predicted)
        offsets_m[~offsets_m.any(axis=-1)] = (1.0, 0.0, 0.0)  # coincident bodies part radially
        sight = offsets_m / np.linalg.norm(offsets_m, axis=-1, keepdims=True)
        return np.einsum("pki,kij->pkj", sight, self.position_maps)


@dataclass(frozen=True, kw_only=True)
class NonconvexEvaluation:
    """The cost and constraints of the paper's Problem 1. Its dynamics hold by construction."""

    cost_m2_s2: float  # the sum of squared delta-vs
    terminal_miss_m: float  # should be 0
    peak_throttle: float  # should be at most 1
    min_separation_m: float  # at the switch times; should be at least the keep-out


def evaluate_thrust(model: DiscreteModel, thrust: Floats) -> NonconvexEvaluation:
    transfer, states = model.transfer, model.propagate(thrust)
    sizes = np.linalg.norm(thrust, axis=-1)
    return NonconvexEvaluation(
        cost_m2_s2=float(np.square(sizes * transfer.burn_durations_s).sum()),
        terminal_miss_m=float(np.abs(states[:, -1] - transfer.target_roe_m).max()),
        peak_throttle=float((sizes.max(axis=1) / transfer.max_acceleration_m_s2).max()),
        min_separation_m=model.min_separation_m(states),
    )


def evaluate_nonconvex(plan: Plan) -> NonconvexEvaluation:
    """Problem 1's cost and constraints for any plan, whichever method made it.

    Raises `ScenarioError` for a plan with drag or timetables, which the paper's problem lacks.
    """
    transfer = transfer_of(plan)
    if transfer.slots_s is not None or transfer.drag_m_s2.any():
        key = "drag_acceleration_m_s2" if transfer.slots_s is None else "firing_times_s"
        raise ScenarioError(key, "has no place in the paper's Problem 1")
    return evaluate_thrust(DiscreteModel(transfer), thrust_of(plan))
