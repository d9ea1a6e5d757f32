"""Flies the paper's cases closed loop, without errors and with; then checks memory over a hold."""

import math
import tracemalloc

import guidance
from ground_tools.bench.cases import PAPER_CASES, case
from hil_sim import SimulationSettings, simulate
from hil_sim.results import Truth
from hil_sim.simulation import fly_open_loop

FLIGHT_ERRORS = SimulationSettings(
    position_noise_m=0.1,
    velocity_noise_m_s=1e-4,
    thrust_error=0.02,
    pointing_error_rad=math.radians(1),
)
_WIDER_CASES = ("long_train", "geostationary", "eccentric_helix")


def _cells(truth: Truth, planned_m_s: float) -> str:
    extra = truth.delta_v_m_s / planned_m_s - 1
    return f"{truth.min_separation_m:.1f} m, {truth.final_error_m:.2f} m, {extra:+.1%}"


def main() -> None:
    print(
        "| Case | j2, no errors | Times real time | full, with errors | Open loop "
        "| Open loop, no errors | Overruns |"
    )
    print("|---" * 7 + "|")
    for name in (*PAPER_CASES, *_WIDER_CASES):
        plan = guidance.plan(case(name))
        ideal, real = simulate(case(name)), simulate(case(name), FLIGHT_ERRORS, plant="full")
        unguided = fly_open_loop(plan, FLIGHT_ERRORS, "full", 0)
        unmodelled = fly_open_loop(plan, SimulationSettings(), "full", 0)
        truths = ideal, real, unguided, unmodelled
        cells = [_cells(truth, plan.delta_v_m_s) for truth in truths]
        cells.insert(1, f"{ideal.simulated_s / ideal.wall_s:,.0f}")
        print(f"| {name} | {' | '.join(cells)} | {ideal.overruns + real.overruns} |")

    peaks = []
    for hold_orbits in (3, 30):
        tracemalloc.start()
        simulate(case("cartwheel_to_helix"), SimulationSettings(hold_orbits=hold_orbits))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    print(f"\nPeak memory with a hold of 30 orbits is {peaks[1] / peaks[0]:.2f} times that with 3.")


if __name__ == "__main__":
    main()
