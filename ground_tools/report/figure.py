"""A report as one static figure."""

import io
import math
import textwrap
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ground_tools.report.flight import Flight
from ground_tools.report.palette import (
    DISTINCT_COLOURS,
    HOLD_COLOUR,
    LIMIT_COLOUR,
    NO_THRUST_COLOURS,
    colour_of,
)
from ground_tools.report.thinning import extremes, paths_m, points_each
from ground_tools.report.thrust_rows import FULL_THRUST_HEIGHT, floor_of, outlines, thrust_blocks
from ground_tools.report.verdicts import COLOURS, Outcome

_LINE_IN = 0.17
_FINDING_LETTERS, _LIMIT_LETTERS, _TITLE_LETTERS = 76, 52, 110
_PATH_TITLE_LETTERS = 50
_LEGEND_ABOVE: dict[str, Any] = {
    "loc": "lower right",
    "bbox_to_anchor": (1, 1),
    "ncols": 3,
    "frameon": False,
    "borderaxespad": 0,
}


def figure(flight: Flight, kind: str) -> bytes:
    image = io.BytesIO()
    # Names are text, not formulas.
    with rc_context(
        {
            "text.parse_math": False,
            "svg.fonttype": "none",
            "svg.hashsalt": "formation",
            "font.size": 9,
        }
    ):
        _drawn(flight).savefig(
            image, format=kind, dpi=110, metadata={"Date": None} if kind == "svg" else None
        )
    return image.getvalue()


def _drawn(flight: Flight) -> Figure:
    rows = [
        (
            verdict,
            textwrap.wrap(verdict.finding, _FINDING_LETTERS),
            textwrap.wrap(verdict.limit, _LIMIT_LETTERS),
        )
        for verdict in flight.judgement.verdicts
        if verdict.outcome is not Outcome.ABSENT
    ]
    lines = sum(max(len(finding), len(limit)) for _, finding, limit in rows)
    thrust_in = 1.0 + 0.11 * min(len(flight.names), DISTINCT_COLOURS)
    heights_in = (_LINE_IN * lines, 2.0, thrust_in)
    sheet = Figure(figsize=(10, sum(heights_in) + 1.4), layout="constrained")
    grid = sheet.add_gridspec(2, height_ratios=(heights_in[0], sum(heights_in[1:]) + 1.0))
    top, below = sheet.add_subfigure(grid[0]), sheet.add_subfigure(grid[1])
    title = textwrap.fill(f"{flight.scenario.name}: {flight.judgement.badge}", _TITLE_LETTERS)
    sheet.suptitle(title, color=COLOURS[flight.judgement.outcome], weight="bold")
    line = 0
    for verdict, finding, limit in rows:
        y = 1 - line / lines
        top.text(0.01, y, verdict.topic, va="top", weight="bold")
        top.text(0.125, y, verdict.outcome.value, va="top", color=COLOURS[verdict.outcome])
        top.text(0.2, y, "\n".join(finding), va="top", size=8)
        top.text(0.675, y, "\n".join(limit), va="top", size=8, color="#555")
        line += max(len(finding), len(limit))

    axes = below.subplot_mosaic(
        [["paths", "distances"], ["paths", "thrust"]],
        width_ratios=(4, 5),
        height_ratios=heights_in[1:],
    )
    axes["thrust"].sharex(axes["distances"])
    _paths(axes["paths"], flight)
    _distances(axes["distances"], flight)
    _thrust(axes["thrust"], flight)
    return sheet


def _paths(axes: Axes, flight: Flight) -> None:
    for deputy, path_m in enumerate(paths_m(flight)[0].transpose(1, 2, 0)):
        colour = colour_of(deputy)
        axes.plot(*path_m[1:], color=colour, linewidth=0.9)
        axes.plot(*path_m[1:, 0], "o", color=colour, fillstyle="none")
        axes.plot(*path_m[1:, -1], "o", color=colour)
    axes.plot(0, 0, "k+" if flight.centres_m.any() else "k*")
    axes.set_title(textwrap.fill(flight.centres_in_words, _PATH_TITLE_LETTERS), size=9)
    axes.set(xlabel="Transversal (m), from open circles to filled", ylabel="Normal (m)")
    axes.axis("equal")
    axes.locator_params(axis="x", nbins=6)


def _distances(axes: Axes, flight: Flight) -> None:
    closest, keep_out_m = flight.closest, flight.scenario.keep_out_m
    times_s, nearest_m = extremes(flight.times_s, flight.nearest_m.min(axis=1), points_each(1))
    axes.plot(times_s / flight.time_unit.length_s, nearest_m, color="#111", linewidth=1.6)
    words = f"closest, {closest.distance_m:.2f} m"
    axes.plot(
        closest.time_s / flight.time_unit.length_s,
        closest.distance_m,
        "o",
        color=LIMIT_COLOUR,
        label=words,
    )
    axes.axhline(
        keep_out_m, color=LIMIT_COLOUR, linestyle="--", label=f"keep-out, {keep_out_m:g} m"
    )
    axes.legend(**_LEGEND_ABOVE)
    axes.set(ylabel="Nearest pair (m)", ylim=(0, None))


def _thrust(axes: Axes, flight: Flight) -> None:
    count = len(flight.names)
    for kind, spans_s in flight.no_thrust_s().items():
        spans = [(start, end - start) for start, end in spans_s / flight.time_unit.length_s]
        axes.broken_barh(spans, (-count, count), facecolor=NO_THRUST_COLOURS[kind], label=kind)
    for deputy in range(count):
        floor = floor_of(deputy)
        axes.axhspan(floor, floor + FULL_THRUST_HEIGHT, color="#f3f3f3", linewidth=0, zorder=0)
        times_s, heights = outlines(thrust_blocks(flight, deputy), floor)
        axes.fill_between(
            times_s / flight.time_unit.length_s,
            floor,
            heights,
            color=colour_of(deputy),
            linewidth=0.6,
        )
    if len(flight.holds_s):
        starts, ends = flight.holds_s.T / flight.time_unit.length_s
        axes.hlines([0] * len(starts), starts, ends, HOLD_COLOUR, linewidth=6, label="hold")
    if axes.get_legend_handles_labels()[0]:
        axes.legend(**_LEGEND_ABOVE)
    named = range(0, count, math.ceil(count / DISTINCT_COLOURS))
    axes.set_yticks(
        [floor_of(deputy) + FULL_THRUST_HEIGHT / 2 for deputy in named],
        [flight.short_names[deputy] for deputy in named],
    )
    axes.set(xlabel=flight.time_unit.title, ylabel="Thrust", ylim=(-count - 0.1, 0))
