"""Thrust as a timeline, with a row for each deputy."""

import numpy as np

from ground_tools.report.charts.parts import Json, Section, label, of_deputy, packed, time_chart
from ground_tools.report.flight import Flight
from ground_tools.report.palette import NO_THRUST_COLOURS, colour_of
from ground_tools.report.thrust_rows import FULL_THRUST_HEIGHT, floor_of, outlines, thrust_blocks
from guidance.arrays import Floats


def _bands(flight: Flight, kind: str, spans_s: Floats, rows: int) -> Json:
    return {
        "x": packed(spans_s.repeat(2, axis=1) / flight.time_unit.length_s),
        "y": packed([-rows, 0, 0, -rows] * len(spans_s)),
        **{"name": kind, "mode": "none", "hoverinfo": "skip", "fill": "toself"},
        "fillcolor": NO_THRUST_COLOURS[kind],
    }


def _row(flight: Flight, deputy: int) -> Json:
    blocks = thrust_blocks(flight, deputy)
    times_s, heights = outlines(blocks, floor_of(deputy))
    return {
        "x": packed(times_s / flight.time_unit.length_s),
        "y": packed(heights),
        # The outline keeps a firing of under a second in sight.
        **of_deputy(flight, deputy, width=1),
        "fill": "toself",
        "fillcolor": f"{colour_of(deputy)}b0",
        "customdata": packed(blocks[:, 2].repeat(5)),
        "hoveron": "points",
        "hovertemplate": "%{customdata:.1%} of its limit at %{x:.3f} " + flight.time_unit.name,
    }


def thrust(flight: Flight) -> Section:
    count = len(flight.names)
    floors = list(map(floor_of, range(count)))
    traces = [
        *(_bands(flight, kind, spans_s, count) for kind, spans_s in flight.no_thrust_s().items()),
        *(_row(flight, deputy) for deputy in range(count)),
    ]
    rows = {
        "range": [-count - 0.05, 0],
        "tickvals": [floor + FULL_THRUST_HEIGHT / 2 for floor in floors],
        "ticktext": list(map(label, flight.short_names)),
        **{"showgrid": False, "zeroline": False, "fixedrange": True, "automargin": True},
    }
    grey = {"type": "rect", "layer": "below", "fillcolor": "#f5f5f5", "line": {"width": 0}}
    limits = [
        grey | {"xref": "paper", "x0": 0, "x1": 1, "y0": floor, "y1": floor + FULL_THRUST_HEIGHT}
        for floor in floors
    ]
    caption = "Each block is a firing. One that fills its grey row is at the thrust limit."
    if flight.commanded_from_s < flight.end_s:
        until = f"{flight.commanded_from_s / flight.time_unit.length_s:.1f} {flight.time_unit.name}"
        caption += f" Firings are as applied until {until}, and then as commanded."
    row_px = int(np.clip(480 // count, 16, 56))
    drawn = time_chart(flight, traces, 90 + row_px * count, rows, limits, showlegend=True)
    return Section("Thrust", caption, [drawn])
