"""The studies' results as PNG figures."""

import io
import statistics
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ground_tools.bench.cases import PUBLISHED_DELTA_V_M_S
from ground_tools.bench.studies import TABLE_FORMULATIONS


def _grouped_bars(axes: Any, labels: list[str], series: dict[str, list[float]]) -> None:
    height = 0.8 / len(series)
    for index, (name, values) in enumerate(series.items()):
        offset = (index - (len(series) - 1) / 2) * height
        axes.barh(np.arange(len(labels)) + offset, values, height, label=name)
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.5, -0.5)


def _comparison(figure: Figure, result: dict[str, Any]) -> None:
    rows = [row for row in result["cases"] if "solver_s" in row["published"]]
    panels = (
        ("Time (s): inside ECOS, or our whole call", "solver_s", "wall_s"),
        ("Delta-v (m/s)", "delta_v_m_s", "delta_v_m_s"),
        ("True closest approach (m)", "min_separation_m", "min_separation_m"),
        ("True miss (m)", "final_error_m", "final_error_m"),
    )
    grid = figure.subplots(2, 2, sharey=True).ravel()
    for axes, (title, theirs, ours) in zip(grid, panels, strict=True):
        series = {
            "published SOCP": [row["published"][theirs] for row in rows],
            "ours": [row["ours"][ours] for row in rows],
        }
        _grouped_bars(axes, [row["case"] for row in rows], series)
        axes.set_xlabel(title)
    if rows:
        grid[0].set_xscale("log")
        grid[3].set_xscale("log")
    grid[2].axvline(100, color="black", linestyle="--", linewidth=1)
    grid[1].legend()


def _scaling(figure: Figure, result: dict[str, Any]) -> None:
    axes, paper, ring = figure.subplots(), result["paper"], result["growing_ring"]
    counts = [row["deputies"] for row in paper]
    ecos_s = [row["published"].get("solver_s", np.nan) for row in paper]
    axes.loglog(counts, ecos_s, "o-", label="published SOCP, inside ECOS (10 orbits)")
    axes.loglog(counts, [row["ours"]["wall_s"] for row in paper], "o-", label="ours (10 orbits)")
    sizes, times_s = [row["deputies"] for row in ring], [row["wall_s"] for row in ring]
    axes.loglog(sizes, times_s, "s-", label="ours, growing ring (40 orbits)")
    axes.loglog(
        sizes, [row["structured"]["wall_s"] for row in ring], "s--", label="the same, structured"
    )
    axes.set(xlabel="Deputies", ylabel="Time (s)")
    axes.grid(which="both", alpha=0.3)
    axes.legend()


def _solvers(figure: Figure, result: dict[str, Any]) -> None:
    def mean_s(solver: str, formulation: str) -> float:
        times_s = [
            run["solver_s"]
            for run in result["runs"]
            if (run["solver"], run["formulation"]) == (solver, formulation) and "solver_s" in run
        ]
        return statistics.mean(times_s) if len(times_s) == len(PUBLISHED_DELTA_V_M_S) else np.nan

    axes, names = figure.subplots(), list(dict.fromkeys(run["solver"] for run in result["runs"]))
    series = {f.upper(): [mean_s(name, f) for name in names] for f in TABLE_FORMULATIONS}
    if np.isfinite(list(series.values())).any():
        _grouped_bars(axes, names, series)
        axes.set_xscale("log")
        axes.legend()
    axes.set_xlabel("Mean time inside the solver (s), where it solved all four reconfigurations")


def figures(results: dict[str, Any]) -> Iterator[tuple[str, bytes]]:
    """Each figure's file name and content."""
    for study, draw in (("comparison", _comparison), ("scaling", _scaling), ("solvers", _solvers)):
        if study in results:
            figure = Figure(figsize=(9, 6), layout="constrained")
            draw(figure, results[study])
            image = io.BytesIO()
            figure.savefig(image, format="png", dpi=120)
            yield f"{study}.png", image.getvalue()
