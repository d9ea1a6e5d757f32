"""How far fixes as receivers give them move a flight's end, from that with simultaneous ones."""

from dataclasses import replace
from datetime import UTC, datetime

import numpy as np

from benchmarks.closed_loop import FLIGHT_ERRORS
from ground_tools.bench.cases import PAPER_CASES, case
from guidance import roe_from_states
from guidance.arrays import Floats
from hil_sim import Recorder, simulate

_EPOCH = datetime(2026, 3, 18, 12, tzinfo=UTC)


class _LastTruth(Recorder):
    def truth(self, time_s: float, states: Floats) -> None:
        self.states = states


def _fly(name: str, frame: str, skew_s: float) -> tuple[Floats, float]:
    settings = replace(FLIGHT_ERRORS, navigation_frame=frame, navigation_skew_s=skew_s)
    last = _LastTruth()
    result = simulate(replace(case(name), epoch=_EPOCH), settings, plant="full", recorder=last)
    return roe_from_states(last.states[0], last.states[1:]), result.final_error_m


def main() -> None:
    print("| Case | Final error, inertial | Earth-fixed, 5 s apart | Worst difference |")
    print("|---|---|---|---|")
    for name in PAPER_CASES:
        plain_m, plain_error_m = _fly(name, "inertial", 0.0)
        apart_m, error_m = _fly(name, "earth_fixed", 5.0)
        figures_m = plain_error_m, error_m, np.abs(apart_m - plain_m).max()
        print(f"| {name} | {' | '.join(f'{each:.2f} m' for each in figures_m)} |", flush=True)


if __name__ == "__main__":
    main()
