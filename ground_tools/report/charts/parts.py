"""What the charts are made of. A trace's `meta` tells the page's script whose it is."""

import base64
import html
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ground_tools.report.flight import Flight, Series
from ground_tools.report.palette import HOLD_COLOUR, LIMIT_COLOUR, colour_of

Json = dict[str, Any]
LEGEND_ABOVE = {"orientation": "h", "x": 0, "y": 1.06, "yanchor": "bottom"}


class Section(NamedTuple):
    """Its charts stand side by side where there is room."""

    title: str
    caption: str
    charts: list[Json]


def label(text: str) -> str:
    """Plotly reads some HTML and templates in names."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")


def packed(values: ArrayLike) -> Json:
    return {"dtype": "f4", "bdata": base64.b64encode(np.asarray(values, "<f4").tobytes()).decode()}


def axis(title: str, **more: Any) -> Json:
    return {"title": {"text": title, "standoff": 6}, "automargin": True, "zeroline": False, **more}


def curve(flight: Flight, series: Series) -> Json:
    return {
        "x": packed(series.times_s / flight.time_unit.length_s),
        "y": packed(series.values),
        "mode": "lines",
    }


def of_deputy(flight: Flight, deputy: int, width: float = 1.3) -> Json:
    return {
        "name": label(flight.names[deputy]),
        "meta": {"deputy": deputy},
        "mode": "lines",
        "line": {"color": colour_of(deputy), "width": width},
        "showlegend": False,
    }


def limit_line(value: float, name: str) -> Json:
    return {
        **{"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": value, "y1": value},
        "line": {"color": LIMIT_COLOUR, "dash": "dash", "width": 1.5},
        "label": {
            "text": name,
            "textposition": "start",
            "yanchor": "top",
            "font": {"color": LIMIT_COLOUR},
        },
    }


def chart(traces: Sequence[Json], height_px: int, **layout: Any) -> Json:
    shared = {
        "height": height_px,
        "margin": {"l": 55, "r": 12, "t": 28, "b": 42},
        "font": {"family": "system-ui, sans-serif"},
        "hoverlabel": {"namelength": 60},
        "legend": LEGEND_ABOVE,
    }
    return {"data": traces, "layout": shared | layout}


def time_chart(
    flight: Flight,
    traces: Sequence[Json],
    height_px: int,
    yaxis: Json,
    shapes: Sequence[Json] = (),
    **layout: Any,
) -> Json:
    """Over the whole flight, with a bar above each hold."""
    holds = [
        {
            **{"type": "line", "yref": "paper", "x0": start, "x1": end, "y0": 1, "y1": 1},
            "line": {"color": HOLD_COLOUR, "width": 3},
            "label": {"text": "hold", "yanchor": "bottom"},
        }
        for start, end in (flight.holds_s / flight.time_unit.length_s).tolist()
    ]
    span = [
        -0.01 * flight.end_s / flight.time_unit.length_s,
        1.01 * flight.end_s / flight.time_unit.length_s,
    ]
    xaxis = axis(flight.time_unit.title, range=span)
    return chart(traces, height_px, xaxis=xaxis, yaxis=yaxis, shapes=[*shapes, *holds], **layout)
