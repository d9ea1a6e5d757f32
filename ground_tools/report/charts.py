"""The interactive charts of a report."""

import html
from collections.abc import Iterator
from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.colors import qualitative
from plotly.subplots import make_subplots

from ground_tools.report.flight import Flight
from guidance.mission import ELEMENT_NAMES
from guidance.verification import transfer_of

AXES = ("Radial (m)", "Transversal (m)", "Normal (m)")
PROJECTIONS = ((1, 0), (1, 2), (2, 0))
_FRAMES = 300
_LIMIT_LINE = {"line_dash": "dash", "line_color": "black", "line_width": 1}


def _label(text: str) -> str:
    """Plotly reads some HTML and templates in names."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")


def _compact(values: Any) -> Any:
    return np.asarray(values, dtype=np.float32)


def _colour(index: int) -> str:
    return qualitative.D3[index % len(qualitative.D3)]


def _line(flight: Flight, deputy: int, *, in_legend: bool = True) -> dict[str, Any]:
    return {
        "name": _label(flight.names[deputy]),
        "legendgroup": str(deputy),
        "showlegend": in_legend,
        "mode": "lines",
        "line_color": _colour(deputy),
    }


def _in_space(flight: Flight) -> go.Figure:
    def coordinates(positions_m: Any) -> dict[str, Any]:
        return dict(zip("zxy", _compact(positions_m).T, strict=True))

    deputies = range(len(flight.names))
    paths = [
        go.Scatter3d(**coordinates(flight.positions_m[:, d]), **_line(flight, d)) for d in deputies
    ]
    markers = {"mode": "markers", "marker_size": 5}
    satellites = go.Scatter3d(
        **coordinates(flight.positions_m[0]),
        **markers,
        marker_color=list(map(_colour, deputies)),
        text=list(map(_label, flight.names)),
        name="",
        showlegend=False,
    )
    chief = go.Scatter3d(x=[0], y=[0], z=[0], **markers, marker_color="black", name="chief")
    shown = np.unique(np.linspace(0, len(flight.times_s) - 1, _FRAMES).astype(int))
    frames = [
        go.Frame(
            data=[go.Scatter3d(**coordinates(flight.positions_m[at]))], traces=[0], name=str(at)
        )
        for at in shown
    ]
    at_once = {"mode": "immediate", "frame": {"duration": 0}, "transition": {"duration": 0}}
    playing = {**at_once, "frame": {"duration": 50}, "fromcurrent": True}
    buttons = [
        {"label": "Play", "method": "animate", "args": [None, playing]},
        {"label": "Pause", "method": "animate", "args": [[None], at_once]},
    ]
    steps = [
        {
            "label": f"{flight.times_s[at] / 3600:.2f}",
            "method": "animate",
            "args": [[str(at)], at_once],
        }
        for at in shown
    ]
    titles = {f"{axis}axis_title": title for axis, title in zip("zxy", AXES, strict=True)}
    return go.Figure([satellites, chief, *paths], frames=frames).update_layout(
        height=620,
        scene={
            **titles,
            "aspectmode": "cube",
            "uirevision": "kept",
            "camera_eye": {"x": 1.7, "y": 1.3, "z": 0.9},
        },
        updatemenus=[
            {"type": "buttons", "direction": "left", "buttons": buttons, "x": 0.12, "y": 0}
        ],
        sliders=[
            {
                "steps": steps,
                "currentvalue_prefix": "Time (h): ",
                "x": 0.15,
                "len": 0.85,
                "minorticklen": 0,
            }
        ],
    )


def _projections(flight: Flight) -> go.Figure:
    figure = make_subplots(cols=3, horizontal_spacing=0.08)
    for column, (across, up) in enumerate(PROJECTIONS, 1):
        for deputy in range(len(flight.names)):
            path_m = _compact(flight.positions_m[:, deputy])
            style = _line(flight, deputy, in_legend=column == 1)
            figure.add_scatter(
                x=path_m[:, across], y=path_m[:, up], **style, line_width=1, row=1, col=column
            )
        figure.add_scatter(
            x=[0], y=[0], marker_color="black", name="chief", showlegend=False, row=1, col=column
        )
        figure.update_xaxes(title=AXES[across], col=column)
        figure.update_yaxes(
            title=AXES[up], scaleanchor=f"x{column if column > 1 else ''}", col=column
        )
    return figure


def _elements(flight: Flight) -> go.Figure:
    figure = make_subplots(2, 3, subplot_titles=[f"a {name} (m)" for name in ELEMENT_NAMES])
    hours, end_h = _compact(flight.times_s / 3600), flight.plan.switch_times_s[-1] / 3600
    for element in range(6):
        place = {"row": element // 3 + 1, "col": element % 3 + 1}
        for deputy in range(len(flight.names)):
            history_m = _compact(flight.roe_m[:, deputy, element])
            figure.add_scatter(
                x=hours, y=history_m, **_line(flight, deputy, in_legend=not element), **place
            )
        targets_m = [deputy.target_roe_m[element] for deputy in flight.plan.deputies]
        figure.add_scatter(
            x=[end_h] * len(targets_m),
            y=targets_m,
            mode="markers",
            name="target",
            legendgroup="target",
            marker={"symbol": "x-thin-open", "color": "black"},
            showlegend=not element,
            **place,
        )
    return figure.update_xaxes(title="Time (h)", row=2).update_layout(height=600)


def _thrust(flight: Flight) -> go.Figure:
    figure, hours = go.Figure(), flight.plan.switch_times_s / 3600
    for deputy, shares in enumerate(flight.throttles()):
        figure.add_scatter(x=hours, y=shares, **_line(flight, deputy), line_shape="hv")
    windows_h = (transfer_of(flight.plan).no_thrust_s / 3600).clip(0, hours[-1])
    if len(windows_h):
        figure.add_scatter(
            x=windows_h.repeat(2),
            y=[0, 1.05, 1.05, 0] * len(windows_h),
            fill="tozeroy",
            mode="none",
            fillcolor="rgba(0,0,0,0.1)",
            name="no thrust",
        )
    figure.add_hline(1, annotation_text="limit", **_LIMIT_LINE)
    return figure.update_layout(
        xaxis_title="Time (h)", yaxis={"title": "Thrust over its limit", "tickformat": ".0%"}
    )


def _distances(flight: Flight) -> go.Figure:
    figure, hours = go.Figure(), _compact(flight.times_s / 3600)
    for name, distances_m in flight.distances_m().items():
        figure.add_scatter(
            x=hours, y=_compact(distances_m), name=_label(name), mode="lines", line_width=1
        )
    figure.add_hline(flight.plan.scenario.keep_out_m, annotation_text="keep-out", **_LIMIT_LINE)
    return figure.update_layout(
        xaxis_title="Time (h)", yaxis={"title": "Distance (m)", "rangemode": "tozero"}
    )


def _tasks(flight: Flight) -> go.Figure:
    figure = go.Figure()
    for name, shares in flight.task_shares.items():
        figure.add_scatter(
            x=flight.task_times_s / 3600, y=shares, name=_label(name), mode="lines", line_shape="hv"
        )
    figure.add_hline(1, annotation_text="budget", **_LIMIT_LINE)
    return figure.update_layout(
        xaxis_title="Time (h)",
        yaxis={"title": "Worst time so far, over its budget", "tickformat": ".0%"},
    )


def charts(flight: Flight) -> Iterator[tuple[str, go.Figure]]:
    makers = {
        "In the chief's frame": _in_space,
        "Distances": _distances,
        "Projections": _projections,
        "Mean relative elements": _elements,
        "Thrust": _thrust,
        **({"Task times": _tasks} if flight.task_shares else {}),
    }
    for title, make in makers.items():
        margin = {"l": 60, "r": 20, "t": 30, "b": 50}
        figure = make(flight).update_layout(template="plotly_white", margin=margin)
        yield title, figure.update_layout(height=figure.layout.height or 420)
