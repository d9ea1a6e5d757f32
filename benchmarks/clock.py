"""The modelled clock's worst time for each rate group, over the measured clock's."""

import sys
from dataclasses import replace

import numpy as np

from benchmarks.closed_loop import FLIGHT_ERRORS
from ground_tools.bench.cases import case
from hil_sim import simulate
from hil_sim.link.packets import TASKS

_CASES = ("coplanar_to_pco", "helix_to_pendulum", "swarm_20")
_FLIGHTS, _FAIR_RATIO = 3, 2.0


def main() -> int:
    print(f"| Case | {' | '.join(TASKS)} |\n{'|---' * (len(TASKS) + 1)}|")
    worst_ratio = 1.0
    for name in _CASES:
        modelled_s = simulate(case(name), FLIGHT_ERRORS).worst_task_s
        settings = replace(FLIGHT_ERRORS, clock="measured")
        flights = [simulate(case(name), settings).worst_task_s for _ in range(_FLIGHTS)]
        cells = []
        for task in TASKS:
            # The median flight, as one interruption of this machine spoils a flight's worst time.
            measured_s = float(np.median([flight[task] for flight in flights]))
            ratio = modelled_s[task] / measured_s
            worst_ratio = max(worst_ratio, ratio, 1 / ratio)
            cells.append(f"{modelled_s[task]:.3g} / {measured_s:.3g} s = {ratio:.2f}")
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
    return int(worst_ratio > _FAIR_RATIO)


if __name__ == "__main__":
    sys.exit(main())
