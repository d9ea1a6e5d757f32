"""Flies the paper's cases closed loop on Basilisk, with the standard errors."""

import guidance
from benchmarks.closed_loop import FLIGHT_ERRORS
from ground_tools.bench.cases import PAPER_CASES, case
from hil_sim import simulate


def main() -> None:
    print("| Case | Closest approach | Keep-out | Final error | Delta-v over the plan's |")
    print("|---|---|---|---|---|")
    for name in PAPER_CASES:
        scenario = case(name)
        result = simulate(scenario, FLIGHT_ERRORS, plant="basilisk")
        extra = result.delta_v_m_s / guidance.plan(scenario).delta_v_m_s - 1
        distances = f"{result.min_separation_m:.1f} m | {scenario.keep_out_m:g} m"
        print(f"| {name} | {distances} | {result.final_error_m:.2f} m | {extra:+.1%} |", flush=True)


if __name__ == "__main__":
    main()
