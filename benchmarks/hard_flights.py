"""Flies the closed-loop cases: drag, a slow processor, faults and real thrusters."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import guidance
from ground_tools import load_scenario, load_simulation_settings
from guidance.mission import orbit_s_of
from hil_sim import simulate
from hil_sim.randomness import Stream, generator

_CASES = Path(__file__).parent.parent / "tests" / "cases" / "closed_loop"
# Each with its plant, and its changes to the deputies and to the settings.
_FLIGHTS: tuple[tuple[str, str, dict[str, Any], dict[str, Any]], ...] = (
    ("drag_hold", "j2", {}, {}),
    ("drag_hold", "full", {}, {}),
    ("late_replan", "j2", {}, {}),
    ("late_replan", "j2", {}, {"cpu_slowdown": 200}),
    ("one_fix_missing", "j2", {}, {}),
    ("thruster_returns", "j2", {}, {}),
    ("cold_gas_on_off", "j2", {}, {}),
    ("cold_gas_on_off", "j2", {}, {"differential_drag_m_s2": 0}),
    ("cold_gas_throttled", "j2", {"min_firing_s": 0.5}, {}),
    ("minimum_thrust_hold", "j2", {}, {}),
    ("short_burn_hold", "j2", {}, {}),
    ("short_burn_hold", "j2", {}, {"differential_drag_m_s2": 0}),
)


def main() -> None:
    print("| Case | Closest | Final error | Delta-v, planned | Hold |")
    print("|---|---|---|---|---|")
    for name, plant, hardware, changes in _FLIGHTS:
        scenario = load_scenario(path := _CASES / f"{name}.toml")
        scenario = replace(scenario, deputies=[replace(d, **hardware) for d in scenario.deputies])
        settings = replace(load_simulation_settings(path), **changes)
        result, hold = simulate(scenario, settings, plant=plant), ""
        if result.hold_error_m is not None:
            draws = generator(0, Stream.DRAG).normal(size=len(scenario.deputies))
            drag_m_s2 = settings.differential_drag_m_s2 * np.abs(draws).sum()
            drag_m_s = drag_m_s2 * settings.hold_orbits * orbit_s_of(scenario)
            hold = (
                f"{result.hold_error_m:.1f} m, {1e3 * result.hold_delta_v_m_s:.1f} and "
                f"{1e3 * drag_m_s:.1f} mm/s, {result.hold_firings}"
            )
        notes = [f"{key} = {value}" for key, value in (hardware | changes).items()]
        title = ", ".join([name, *[plant] * (plant != "j2"), *notes, *result.problems])
        print(
            f"| {title} | {result.min_separation_m:.1f} m | {result.final_error_m:.2f} m "
            f"| {result.delta_v_m_s:.4f}, {guidance.plan(scenario).delta_v_m_s:.4f} m/s | {hold} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
