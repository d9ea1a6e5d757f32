"""What the burns of one timetable do to the final ROE, in the linear model."""

import numpy as np

from guidance.arrays import Floats
from guidance.mission import Transfer
from guidance.planner.terminal import TerminalRows


class BurnModel:
    """`deputies` are those that have this timetable. A burn that is barred has no effect."""

    def __init__(self, transfer: Transfer, deputies: list[int]) -> None:
        first, end_s = deputies[0], float(transfer.switch_times_s[-1])
        self.deputies = deputies
        self.is_allowed = transfer.is_allowed[first]
        self.has_barred_burns = not self.is_allowed.all()
        edges_s = np.append(transfer.timetable_s[first], end_s)
        self.effects = transfer.model.burn_effects(edges_s) * self.is_allowed.repeat(3)
        self.terminal = TerminalRows(self.effects)
        durations_s = transfer.slot_durations_s[first]
        self.burning_s = float(durations_s.sum())
        self.count = int(np.count_nonzero(durations_s))
        self.unit_s = float(durations_s[: self.count].mean())
        self.costs = np.where(self.is_allowed, durations_s / self.unit_s, 1.0)
        self.metres_per_thrust = self.unit_s / transfer.model.mean_motion_rad_s

    def mean_thrust_m_s2(self, demands_m: Floats) -> Floats:
        """About what each row of demands asks of every burn."""
        return np.linalg.norm(demands_m @ self.terminal.whitening.T, axis=1) / len(self.costs)


def burn_models(transfer: Transfer) -> list[BurnModel]:
    """One for each timetable. Most often, all the deputies share one."""
    sharing: dict[bytes, list[int]] = {}
    for deputy, allowed in enumerate(transfer.is_allowed):
        own = b"" if transfer.slots_s is None else transfer.slots_s[deputy].tobytes()
        sharing.setdefault(own + allowed.tobytes(), []).append(deputy)
    return [BurnModel(transfer, deputies) for deputies in sharing.values()]
