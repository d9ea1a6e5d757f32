"""Scenarios and helpers that several test modules share."""

import subprocess
import sys
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

import guidance
from benchmarks import reference
from ground_tools import load_scenario
from ground_tools.formats.plan_file import plan_content
from guidance.solvers import DeputyProblem

ROOT = Path(__file__).parent.parent
CASE_STUDY = ROOT / "examples" / "coplanar_to_pco.toml"
# Delta-v in m/s of the SOCP without keep-out, from a separate prototype of the paper's method.
LOWER_BOUNDS = {
    "coplanar_to_pco": 1.7294,
    "pendulum_to_pco": 0.9848,
    "pco_to_cartwheel": 2.6598,
    "cartwheel_to_helix": 1.2501,
    "helix_to_pendulum": 4.2000,
    "swarm_20": 13.282,
}
PAPER_CASES = list(LOWER_BOUNDS)[:5]


@cache
def example(name="coplanar_to_pco"):
    return load_scenario(ROOT / "examples" / f"{name}.toml")


@cache
def example_plan(name="coplanar_to_pco", formulation="socp"):
    return guidance.plan(example(name), formulation=formulation)


def case_path(name):
    (path,) = (ROOT / "tests" / "cases").glob(f"*/{name}.toml")
    return path


def with_deputies(*moves, scenario=None, **changes):
    """The case study with deputies A, B, ... making the given (initial, target) moves."""
    scenario = scenario or example()
    deputies = [
        replace(scenario.deputies[0], name=chr(65 + index), initial_roe_m=start, target_roe_m=end)
        for index, (start, end) in enumerate(moves)
    ]
    return replace(scenario, deputies=deputies, **changes)


def with_every_deputy(scenario, **changes):
    return replace(scenario, deputies=[replace(deputy, **changes) for deputy in scenario.deputies])


def along_track(offset_m):
    return [0, offset_m, 0, 0, 0, 0]


def flown(plan):
    return reference.fly(plan_content(plan))


def assert_truly_safe(plan, margin_m=0.0):
    assert plan.status == "safe", plan.problems
    flight = flown(plan)
    assert flight.min_separation_m >= plan.scenario.keep_out_m + margin_m
    assert flight.final_error_m <= 1
    assert flight.peak_throttle <= 1
    assert flight.can_fire
    return flight


def random_problem(rng, burns, cuts):
    """A feasible one-deputy problem in which some limits and cuts are active."""
    effects = rng.normal(size=(6, 3 * burns))
    controls = rng.uniform(-0.25, 0.25, 3 * burns)
    return DeputyProblem(
        rng.uniform(0.5, 2, burns),
        rng.uniform(0.8, 1.2, burns),
        effects,
        effects @ controls,
        rng.normal(size=(cuts, 3 * burns)),
        rng.normal(size=cuts),
        rng.uniform(0.05, 3, cuts),
    )


def formation(*arguments, **options):
    """Run the installed command."""
    command = [str(Path(sys.executable).with_name("formation")), *map(str, arguments)]
    result = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
    assert "Traceback" not in result.stderr
    return result


def edited_case_study(folder, *replacements):
    """The case study's file, with the first of each old text replaced by the new."""
    text = CASE_STUDY.read_text()
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new, 1)
    path = folder / "scenario.toml"
    path.write_text(text, encoding="utf-8")
    return path


def thrust_array(plan):
    return np.array([deputy.acceleration_rtn_m_s2 for deputy in plan.deputies])
