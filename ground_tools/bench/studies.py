"""The paper's solver table and scaling study, and our planner against the published method."""

import cProfile
import math
import pstats
import statistics
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import guidance
from codegen.published.catalogue import Entry
from ground_tools.bench import cases, lone_solves, measure, recording
from ground_tools.bench.worker import Row, Worker
from guidance.installation import DATA_FOLDER

TABLE_FORMULATIONS = ("qcqp", "socp", "lp")
_RING_SIZES = (10, 20, 35, 50, 70, 100)
_PROFILE_PARTS = {
    "solve": "solver",
    "relax": "refinements and conjunction search",
    "meet_demand": "refinements and conjunction search",
    "intrusion": "refinements and conjunction search",
    "close_approaches": "refinements and conjunction search",
    "fly": "nonlinear flights",
    "audit_flight": "verification",
}


@dataclass(frozen=True)
class Settings:
    solvers: Sequence[Entry]
    time_limit_s: float
    max_deputies: int
    progress: Callable[[str], None]


def solver_table(settings: Settings) -> dict[str, Any]:
    runs = []
    for entry in (entry for entry in settings.solvers if entry.why_unavailable is None):
        # A process each: several solvers carry their own, clashing, copies of one library.
        with Worker(settings.time_limit_s) as worker:
            for name, published_m_s in cases.PUBLISHED_DELTA_V_M_S.items():
                for formulation in (f for f in TABLE_FORMULATIONS if f in entry.formulations):
                    settings.progress(f"{entry.name} on the {formulation} of {name}")
                    row = worker.call(measure.published, cases.case(name), formulation, entry.name)
                    label = {"solver": entry.name, "case": name, "formulation": formulation}
                    runs.append({**label, **row, "paper_delta_v_m_s": published_m_s[formulation]})
    unavailable = {e.name: e.why_unavailable for e in settings.solvers if e.why_unavailable}
    return {"runs": runs, "unavailable": unavailable}


def scaling(settings: Settings) -> dict[str, Any]:
    paper, ring = [], []
    with Worker(settings.time_limit_s) as worker:
        for count in range(1, min(20, settings.max_deputies) + 1):
            settings.progress(f"the paper's ring with {count} deputies")
            scenario = cases.line_to_ring(count)
            published = worker.call(measure.published, scenario)
            paper.append({"deputies": count, **_both_backends(scenario), "published": published})
    for count in (size for size in _RING_SIZES if size <= settings.max_deputies):
        settings.progress(f"the growing ring with {count} deputies")
        rows = _both_backends(cases.line_to_ring(count, cases.LONG_SCHEDULE))
        ring.append(
            {
                "deputies": count,
                **rows.pop("ours"),
                **rows,
                "peak_memory_mb": measure.peak_memory_mb(),
            }
        )
    counts = [row["deputies"] for row in ring]
    return {
        "paper": paper,
        "growing_ring": ring,
        "time_exponent": _exponent(counts, ring),
        "structured_time_exponent": _exponent(counts, [row["structured"] for row in ring]),
    }


def _both_backends(scenario: guidance.Scenario) -> dict[str, Row]:
    return {"ours": measure.ours(scenario), "structured": measure.ours(scenario, "structured")}


def _exponent(counts: Sequence[int], rows: Sequence[Row]) -> float | None:
    if len(rows) < 2:
        return None
    return math.log(rows[-1]["wall_s"] / rows[0]["wall_s"], counts[-1] / counts[0])


def burn_scaling(settings: Settings) -> dict[str, Any]:
    rows = []
    for name in cases.PAPER_CASES[:4]:
        settings.progress(f"{name} with ten times the burns")
        row: Row = {"case": name, "base": measure.ours(cases.case(name))}
        for key, longer in (("finer", False), ("longer", True)):
            row[key] = measure.ours(cases.with_more_burns(cases.case(name), 10, longer=longer))
            row[key]["time_ratio"] = row[key]["wall_s"] / row["base"]["wall_s"]
        rows.append(row)
    return {"cases": rows}


def comparison(settings: Settings) -> dict[str, Any]:
    rows = []
    with Worker(settings.time_limit_s) as worker:
        for name in (*cases.PAPER_CASES, cases.SWARM):
            scenario = cases.case(name)
            if len(scenario.deputies) > settings.max_deputies:
                continue
            settings.progress(f"both methods on {name}")
            published = worker.call(measure.published, scenario)
            row: Row = {"case": name, "published": published, **_both_backends(scenario)}
            if "solver_s" in published:
                row["speed_up_over_ecos"] = published["solver_s"] / row["ours"]["wall_s"]
                row["speed_up_over_cvxpy"] = published["wall_s"] / row["ours"]["wall_s"]
                row["structured_speed_up"] = published["solver_s"] / row["structured"]["wall_s"]
            row["time_shares"] = _time_shares(scenario, "generated")
            rows.append({**row, "structured_time_shares": _time_shares(scenario, "structured")})
    timed = [row for row in rows if row["case"] != cases.SWARM and "speed_up_over_ecos" in row]
    means = {
        key: statistics.geometric_mean(row[key] for row in timed) if timed else None
        for key in ("speed_up_over_ecos", "speed_up_over_cvxpy", "structured_speed_up")
    }
    return {"cases": rows, "paper_cases_geometric_mean": means, "start_up": _start_up()}


def _time_shares(scenario: guidance.Scenario, backend: str) -> dict[str, float]:
    """Where a plan's time goes. Profiling inflates the share of Python a little."""
    profiler = cProfile.Profile()
    profiler.runcall(measure.repeated, partial(guidance.plan, scenario, backend=backend))
    seconds = dict.fromkeys([*_PROFILE_PARTS.values(), "Python and the rest"], 0.0)
    for (file, _, function), (_, _, own_s, *_) in pstats.Stats(profiler).stats.items():  # type: ignore[attr-defined]
        # The solver's call is too deep in pybind11 to be seen apart from its thin wrapper.
        is_native = "_native" in function or file.endswith("solvers.py")
        part = _PROFILE_PARTS.get(function.rstrip(">").split(".")[-1]) if is_native else None
        seconds[part or "Python and the rest"] += own_s
    return {part: part_s / sum(seconds.values()) for part, part_s in seconds.items()}


def _start_up() -> Row:
    def least_s(*arguments: str) -> float:
        run = partial(subprocess.run, [sys.executable, *arguments], check=True, capture_output=True)
        return min(wall_s for _ in range(2) for wall_s, _ in measure.repeated(run))

    scenario = str(DATA_FOLDER / "examples" / f"{cases.CASE_STUDY}.toml")
    command_s = least_s("-m", "ground_tools", "plan", scenario)
    import_s = least_s("-c", "import cvxpy")
    return {
        "formation_plan_s": command_s,
        "import_cvxpy_s": import_s,
        "ratio": command_s / import_s,
    }


def solves(settings: Settings) -> dict[str, Any]:
    rows = []
    for kind, works in recording.workloads(settings.max_deputies).items():
        settings.progress(f"solves from {kind}")
        record = [posed for work in works for posed in recording.recorded(work)]
        rows.append({"kind": kind, **lone_solves.timed(record)})
    return {"kinds": rows}


STUDIES = {
    "comparison": comparison,
    "scaling": scaling,
    "burns": burn_scaling,
    "solvers": solver_table,
    "solves": solves,
}
