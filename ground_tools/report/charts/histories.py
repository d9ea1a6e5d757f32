"""Charts against time: the elements, the hold, the estimates and the task times."""

import numpy as np

from ground_tools.report.charts.parts import (
    Json,
    Section,
    axis,
    chart,
    curve,
    label,
    limit_line,
    of_deputy,
    time_chart,
)
from ground_tools.report.flight import Flight, Series
from ground_tools.report.palette import colour_of
from ground_tools.report.thinning import extremes, points_each
from guidance.arrays import Floats
from guidance.mission import ELEMENT_NAMES

_PANEL_PX = 260
_ESTIMATE_PANELS = {
    "error_m": axis("Error in the worst element (m)", rangemode="tozero"),
    "position_sigma_m": axis("Stated deviation along track (m)", rangemode="tozero"),
    "drag_m_s2": axis("Estimated drag (m/s²)", exponentformat="e"),
    "thrust_efficiency": axis("Estimated thrust efficiency", tickformat=".0%", rangemode="tozero"),
}


def _history(flight: Flight, deputy: int, times_s: Floats, values: Floats, panels: int) -> Json:
    points = points_each(panels * len(flight.names))
    return curve(flight, extremes(times_s, values, points)) | of_deputy(flight, deputy)


def elements(flight: Flight) -> Section:
    deputies, charts = range(len(flight.names)), []
    for element, name in enumerate(ELEMENT_NAMES):
        # One scale cannot show the motion of groups that are far apart.
        is_centred = name == "δλ" and flight.centres_m.any()
        origins_m = flight.centres_m if is_centred else 0.0
        roe_m = flight.roe_m[..., element] - origins_m
        lines = [_history(flight, d, flight.times_s, roe_m[:, d], 3) for d in deputies]
        targets = {
            "x": [flight.end_s / flight.time_unit.length_s] * len(deputies),
            "y": (flight.targets_m[-1, :, element] - origins_m).tolist(),
            "text": list(map(label, flight.names)),
            **{"mode": "markers", "name": "target", "showlegend": False, "cliponaxis": False},
            "marker": {"symbol": "x-thin-open", "color": "black"},
        }
        yaxis = axis(f"a {name} from centre (m)" if is_centred else f"a {name} (m)")
        charts.append(time_chart(flight, [*lines, targets], _PANEL_PX, yaxis))
    return Section("Mean relative elements", "Crosses are the targets.", charts)


def hold(flight: Flight) -> Section | None:
    deputies, held = range(len(flight.names)), flight.is_holding(flight.times_s)
    if not held.any():
        return None
    errors_m = np.abs(flight.roe_m[held] - flight.targets_m[held]).max(axis=-1)
    errors = [_through_holds(flight, d, flight.times_s[held], errors_m[:, d]) for d in deputies]
    error_axis, shapes = axis("Error in the worst element (m)", rangemode="tozero"), []
    if limit_m := flight.arrival_m:
        shapes = [limit_line(limit_m, f"limit, {limit_m:g} m")]
        error_axis["range"] = [0, 1.08 * max(limit_m, float(errors_m.max()))]
    spent = [_history(flight, d, *_spent_in_hold(flight, d), 2) for d in deputies]
    time_axis = axis(
        flight.time_unit.title,
        range=(flight.holds_s.flat[[0, -1]] / flight.time_unit.length_s).tolist(),
    )
    spent_axis = axis("Delta-v commanded (m/s)", rangemode="tozero", exponentformat="e")
    charts = [
        chart(errors, 300, xaxis=time_axis, yaxis=error_axis, shapes=shapes),
        chart(spent, 300, xaxis=time_axis, yaxis=spent_axis),
    ]
    return Section("Hold", "How far each deputy truly is from its target, and the cost.", charts)


def _through_holds(flight: Flight, deputy: int, times_s: Floats, values: Floats) -> Json:
    """A line that breaks for each manoeuvre."""
    times_s, values = extremes(times_s, values, points_each(2 * len(flight.names)))
    breaks = np.searchsorted(times_s, flight.holds_s[1:, 0])
    broken = Series(np.insert(times_s, breaks, np.nan), np.insert(values, breaks, np.nan))
    return curve(flight, broken) | of_deputy(flight, deputy)


def _spent_in_hold(flight: Flight, deputy: int) -> tuple[Floats, Floats]:
    """Times, and the delta-v by then."""
    firings = flight.firings[deputy]
    held = flight.is_holding(firings.times_s.mean(axis=1))
    each_m_s = np.linalg.norm(firings.acceleration_m_s2, axis=1) * firings.durations_s
    times_s = np.r_[flight.holds_s[0, 0], firings.times_s[held].ravel(), flight.end_s]
    return times_s, np.append(0.0, each_m_s[held].cumsum()).repeat(2)


def estimates(flight: Flight) -> Section | None:
    if not flight.estimates:
        return None
    charts = []
    for key, yaxis in _ESTIMATE_PANELS.items():
        lines = [
            _history(flight, deputy, belief.times_s, getattr(belief, key), len(_ESTIMATE_PANELS))
            for deputy, belief in flight.estimates.items()
        ]
        charts.append(time_chart(flight, lines, _PANEL_PX + 30, yaxis))
    caption = (
        "The first chart is the flight computer's estimate less the truth. The others are what it "
        "believed of its own accuracy, of drag and of each thruster."
    )
    return Section("Estimate against truth", caption, charts)


def task_times(flight: Flight) -> Section | None:
    if not flight.task_shares:
        return None
    lines = [
        curve(flight, extremes(*shares, points_each(1) // len(flight.task_shares)))
        | {"name": label(name), "line": {"shape": "hv", "color": colour_of(index)}}
        for index, (name, shares) in enumerate(flight.task_shares.items())
    ]
    peak = max(float(shares.values.max(initial=1.0)) for shares in flight.task_shares.values())
    yaxis = axis("Share of its budget", tickformat=".0%", range=[-0.02 * peak, 1.08 * peak])
    drawn = time_chart(flight, lines, 320, yaxis, [limit_line(1, "budget")])
    return Section("Task times", "The longest that each task has taken so far.", [drawn])
