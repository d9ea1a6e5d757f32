"""Thrust as a timeline, with a row for each deputy."""

import numpy as np

from ground_tools.report.charts.parts import Json, Section, label, of_deputy, packed, time_chart
from ground_tools.report.flight import HOUR_S, Flight
from ground_tools.report.palette import NO_THRUST_COLOURS, colour_of
from ground_tools.report.thinning import thrust_blocks
from guidance.arrays import Floats

_FULL_HEIGHT_ROWS = 0.8


def _blocks(spans_s: Floats, floor: float, tops: Floats) -> Json:
    """One outline for all, which runs along the floor between them."""
    floors = np.full(len(spans_s), floor)
    return {
        "x": packed(spans_s.repeat(2, axis=1) / HOUR_S),
        "y": packed(np.column_stack([floors, tops, tops, floors])),
        "fill": "toself",
    }


def thrust(flight: Flight) -> Section:
    count = len(flight.names)
    traces = [
        {
            **_blocks(spans_s, -count, np.zeros(len(spans_s))),
            **{"name": kind, "mode": "none", "hoverinfo": "skip"},
            "fillcolor": NO_THRUST_COLOURS[kind],
        }
        for kind, spans_s in flight.no_thrust_s().items()
    ]
    for deputy in range(count):
        blocks, floor = thrust_blocks(flight, deputy), -deputy - 1
        traces.append(
            {
                **_blocks(
                    blocks[:, :2], floor, floor + _FULL_HEIGHT_ROWS * blocks[:, 2].clip(max=1.2)
                ),
                # The outline keeps a firing of under a second in sight.
                **of_deputy(flight, deputy, width=1),
                "fillcolor": f"{colour_of(deputy)}b0",
                "customdata": packed(blocks[:, 2].repeat(4)),
                "hoveron": "points",
                "hovertemplate": "%{customdata:.0%} of its limit at %{x:.3f} h",
            }
        )
    rows = {
        "range": [-count - 0.05, 0],
        "tickvals": [_FULL_HEIGHT_ROWS / 2 - deputy - 1 for deputy in range(count)],
        "ticktext": list(map(label, flight.short_names)),
        **{"showgrid": False, "zeroline": False, "fixedrange": True, "automargin": True},
    }
    limits = [
        {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "layer": "below"}
        | {"y0": -row, "y1": _FULL_HEIGHT_ROWS - row, "fillcolor": "#f5f5f5", "line": {"width": 0}}
        for row in range(1, count + 1)
    ]
    caption = "Each block is a firing. One that fills its grey row is at the thrust limit."
    if flight.has_hold:
        caption += " The hold's firings are as commanded, and the others as applied."
    row_px = int(np.clip(480 // count, 16, 56))
    drawn = time_chart(flight, traces, 90 + row_px * count, rows, limits, showlegend=True)
    return Section("Thrust", caption, [drawn])
