"""A campaign's report. Its histograms are plain SVG, so it needs no extra."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ground_tools.campaign.releases import shares_in_words
from ground_tools.report import Judgement, document, histogram, judge_campaign, table
from guidance import Plan
from hil_sim.campaign import FIGURES, Run, Tally

TITLES = dict(
    zip(FIGURES, ("Closest approach (m)", "Final error (m)", "Delta-v (m/s)"), strict=True)
)
GROUP_HEADINGS = (
    "Faults",
    "Runs",
    "Violations",
    "Misses",
    "Failed",
    "Closest (m)",
    "95% error (m)",
    "Most delta-v (m/s)",
)


def verdict(summary: dict[str, Any]) -> str:
    words = (
        "{runs} runs, {keep_out_violations} keep-out violations, {failed_runs} failed, "
        "{missed_targets} missed their target"
    )
    return words.format_map(summary)


def is_clean(summary: dict[str, Any]) -> bool:
    return not (
        summary["keep_out_violations"] or summary["failed_runs"] or summary["missed_targets"]
    )


def facts(summary: dict[str, Any]) -> dict[str, str]:
    settings = summary["settings"]
    return {
        "Violation rate": f"at most {summary['violation_rate_upper_95']:.2%}, with 95% confidence",
        "Keep-out": f"{summary['keep_out_m']:g} m",
        "Nominal delta-v": f"{summary['nominal_delta_v_m_s']:.4f} m/s",
        "Flown with": "{backend} {formulation}, {plant} plant, seed {seed}".format_map(summary),
        "Release": shares_in_words(summary["runs_by_release"]),
        "Errors": (
            "navigation {position_noise_m:g} m and {velocity_noise_m_s:g} m/s, "
            "thrust {thrust_error:.1%}, pointing {degrees:g}°, start {initial_error_m:g} m, "
            "drag {differential_drag_m_s2:g} m/s²"
        ).format(**settings, degrees=np.degrees(settings["pointing_error_rad"])),
    }


def group_rows(summary: dict[str, Any]) -> Iterator[list[str]]:
    for name, group in summary["by_faults"].items():
        counts = (
            str(group[key])
            for key in ("runs", "keep_out_violations", "missed_targets", "failed_runs")
        )
        spread, points = group["percentiles"], zip(FIGURES, ("min", "p95", "max"), strict=True)
        yield [name, *counts, *(f"{spread[key][p]:.4g}" if spread else "-" for key, p in points)]


def _worst_table(runs: list[dict[str, Any]]) -> str:
    def cells(run: dict[str, Any]) -> list[str]:
        figures = ("-" if run[key] is None else f"{run[key]:.4g}" for key in FIGURES)
        return [run["run"], run["faults"] or "none", *figures, run["problem"]]

    return table(("Worst runs", "Faults", *TITLES.values(), "Problem"), map(cells, runs))


def page(
    summary: dict[str, Any], tally: Tally, runs: Iterable[Run] = (), nominal: Plan | None = None
) -> str:
    """Arrival and timing are judged from `runs`, and passive safety from the nominal plan."""
    marks = (
        (summary["keep_out_m"], "keep-out"),
        (0.0, "target"),
        (summary["nominal_delta_v_m_s"], "nominal"),
    )
    parts = [
        table((), facts(summary).items()),
        "<p>Fly one run again, with its logs, by adding <code>--replay RUN</code>.</p>",
        table(GROUP_HEADINGS, group_rows(summary)),
    ]
    if failed := summary["worst_runs"]["failed"]:
        parts += ["<h2>Failed runs</h2>", _worst_table(failed)]
    for (key, spread), mark in zip(summary["percentiles"].items(), marks, strict=False):
        parts += [
            f"<h2>{TITLES[key]}</h2>",
            histogram(tally.figures[key], TITLES[key], *mark),
            table(spread, [[f"{value:.4g}" for value in spread.values()]]) + "<br>",
            _worst_table(summary["worst_runs"][key]),
        ]
    problems = [f"{summary['failed_runs']} runs were not flown to the end"] if failed else []
    headline = f"{summary['runs']} run{'s' * (summary['runs'] != 1)}"
    judgement = Judgement(headline, judge_campaign(summary, runs, nominal), problems)
    return document(summary["name"], judgement, parts)
