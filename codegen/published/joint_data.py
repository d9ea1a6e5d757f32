"""What goes into a joint solve and comes out of it, whichever solver runs it."""

from typing import NamedTuple

import numpy as np

from codegen.published.discrete_model import DiscreteModel
from guidance import Status
from guidance.arrays import Floats

TRANSITION_PATTERN = np.eye(6, dtype=bool)
TRANSITION_PATTERN[[1, 1, 2, 3, 5, 5], [0, 4, 3, 2, 0, 4]] = True


class JointShape(NamedTuple):
    """All that decides the problem's structure."""

    deputies: int
    burns: int
    formulation: str
    directions: int


def joint_data(model: DiscreteModel, predicted: Floats | None) -> dict[str, Floats]:
    """The problem's numbers, as flat vectors. With no prediction there is no keep-out."""
    transfer = model.transfer
    axis_m = transfer.chief_mean[0]
    data = {
        "transitions": model.transitions[:, TRANSITION_PATTERN],
        "convolutions": model.convolutions / axis_m,
        "initial": transfer.initial_roe_m,
        "target": transfer.target_roe_m,
        "weights": transfer.burn_durations_s / transfer.burn_durations_s.mean(),
        "limits": axis_m * transfer.max_acceleration_m_s2,
    }
    if predicted is not None:
        data["cut_rows"] = model.cut_rows(predicted)
        data["keep_out"] = np.array([transfer.keep_out_m])
    return {name: values.ravel() for name, values in data.items()}


class JointAnswer(NamedTuple):
    """The flat variables of a solution; or else `failure`, with the solver's words for it."""

    solver_s: float
    states: Floats | None = None
    controls: Floats | None = None
    failure: Status | None = None
    words: str = ""
