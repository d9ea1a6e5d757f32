"""The plans that a replan tries, from the most ambitious to those that need no solver."""

from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from guidance.arrays import Floats
from guidance.mission import Transfer
from guidance.onboard import tuning
from guidance.onboard.messages import Mode
from guidance.onboard.replanning.decisions import (
    Decision,
    approach_soon,
    is_comfortable,
    is_enough,
    verified,
    will_do,
)
from guidance.onboard.replanning.outlook import Outlook
from guidance.planner import (
    Station,
    Subproblems,
    WarmReplan,
    keep_station,
    replan_afresh,
    replan_softly,
)

Pose = Callable[[Transfer], Subproblems]


class Attempts:
    """`found` grows as the steps run, so that a deadline, which may end them, loses nothing."""

    def __init__(self, outlook: Outlook, pose: Pose, last: Floats) -> None:
        self._outlook, self._pose, self._last = outlook, pose, last
        self._unfinished: WarmReplan | None = None
        self.found: list[Decision] = []

    def unfinished_thrust(self) -> Floats | None:
        """How far the plan to the target had got, if it was cut short."""
        return None if self._unfinished is None else self._unfinished.thrust()

    def steps(self) -> Iterator[str]:
        """Passive safety is given up only if the keep-out cannot be held with it."""
        outlook = self._outlook
        yield from self._attempt(self._pose(outlook.transfer))
        if outlook.transfer.passive and not any(will_do(outlook, d) for d in self.found):
            yield from self._attempt(self._pose(replace(outlook.transfer, passive=None)))

    def _attempt(self, problems: Subproblems) -> Iterator[str]:
        outlook, last, first = self._outlook, self._last, len(self.found)
        if outlook.meets_targets:
            self._unfinished = WarmReplan(problems, last, tuning.SOFT_WEIGHT)
            yield from self._unfinished.steps()
            last, self._unfinished = self._unfinished.thrust(), None
            self.found.append(verified(outlook, outlook.mode, last))
            if is_comfortable(outlook, self.found[-1]):
                return
            yield "verifying"
        for mode, steps in self._softened(problems, last):
            if (thrust := (yield from steps)) is not None:
                self.found.append(verified(outlook, mode, thrust))
            if any(is_enough(outlook, decision) for decision in self.found):
                break
            yield "verifying"
        if (
            outlook.meets_targets
            and _is_blocked(outlook, self.found[first])
            and (thrust := (yield from replan_afresh(problems, last))) is not None
        ):
            fresh = verified(outlook, outlook.mode, thrust)
            self.found[:0] = [fresh] * is_comfortable(outlook, fresh)

    def _softened(
        self, problems: Subproblems, last: Floats
    ) -> Iterator[tuple[Mode, Generator[str, None, Floats | None]]]:
        outlook = self._outlook
        if outlook.keeps_station:
            keep = partial(
                keep_station, problems, last, Station(outlook.deadband_m, outlook.burns_left)
            )
            yield outlook.mode, keep(tuning.SOFT_WEIGHT, afresh=True)
            yield outlook.mode, keep(tuning.SOFT_WEIGHT, afresh=False)
            yield Mode.SEPARATE, keep(tuning.SEPARATION_WEIGHT, afresh=False)
        else:
            yield outlook.mode, replan_softly(problems, last, tuning.SOFT_WEIGHT)
            yield Mode.SEPARATE, replan_softly(problems, last, tuning.SEPARATION_WEIGHT)


def _is_blocked(outlook: Outlook, decision: Decision) -> bool:
    """The target is in reach, but the way to it is not clear."""
    checked = decision.verification
    is_close = decision.clearance_m < outlook.comfortable_m or checked.passive_shortfall_m > 0
    return is_close and checked.final_error_m <= outlook.deadband_m


def ways_out(transfer: Transfer, last: Floats) -> Iterator[Floats]:
    """Everyone coasts; or one of the closest pair stops, or pushes along an axis."""
    coasting = np.zeros_like(last)
    yield coasting
    _, pair = approach_soon(transfer, last)
    # Enough to move by about a keep-out, if the thruster has that much.
    useful_m_s = transfer.model.mean_motion_rad_s * transfer.keep_out_m
    pushes = [np.zeros(3), *np.eye(3)[[1, 0, 2]], *-np.eye(3)[[1, 0, 2]]]
    for others in (last, coasting):
        for deputy in pair:
            size = useful_m_s / transfer.slot_durations_s[deputy, 0]
            for push in pushes:
                thrust = others.copy()
                thrust[deputy] = 0.0
                thrust[deputy, 0] = size * push
                yield transfer.within_limits(thrust)
