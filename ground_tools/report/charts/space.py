"""The paths in the chief's frame: in three dimensions, and projected."""

import numpy as np

from ground_tools.report.charts.parts import Json, Section, axis, chart, label, of_deputy, packed
from ground_tools.report.flight import Flight
from ground_tools.report.palette import colour_of
from ground_tools.report.thinning import paths_m, points_each
from guidance.arrays import Floats

_AXES = ("Radial (m)", "Transversal (m)", "Normal (m)")
# The scene's axis for each of ours: radial is up.
_SCENE_AXES = "zxy"
_PROJECTIONS = ((1, 0), (1, 2), (2, 0))
_MOST_FRAMES = 300
_THINNEST_SIDE = 0.4


def _coordinates(positions_m: Floats) -> Json:
    return {"type": "scatter3d", **dict(zip(_SCENE_AXES, map(packed, positions_m.T), strict=True))}


def _origin(flight: Flight) -> Json:
    name = "centre" if flight.centres_m.any() else "chief"
    return {"mode": "markers", "name": name, "showlegend": False}


def _origin_words(flight: Flight) -> str:
    words = flight.centres_in_words
    return f"{words}. The black dot is the centre." if words else "The chief is the black dot."


def _thinned_words(every: int) -> str:
    return f" One orbit in {every} is drawn, and the last." if every > 1 else ""


def _scene(flight: Flight) -> Json:
    """A box whose sides are in proportion to their ranges, so that a metre is a metre on each."""
    lows_m = flight.drawn_positions_m.min(axis=(0, 1), initial=0.0)
    highs_m = flight.drawn_positions_m.max(axis=(0, 1), initial=0.0)
    spans_m = 1.08 * np.maximum(highs_m - lows_m, _THINNEST_SIDE * max((highs_m - lows_m).max(), 1))
    ranges_m = (lows_m + highs_m)[:, None] / 2 + np.outer(spans_m, (-0.5, 0.5))
    sides = 1.85 * spans_m / np.linalg.norm(spans_m)
    return {
        **{
            f"{name}axis": {"title": {"text": title}, "range": range_m, "nticks": 6}
            for name, title, range_m in zip(_SCENE_AXES, _AXES, ranges_m.tolist(), strict=True)
        },
        "aspectmode": "manual",
        "aspectratio": dict(zip(_SCENE_AXES, sides.tolist(), strict=True)),
        "camera": {"eye": {"x": 1.5, "y": -1.25, "z": 1.15}, "center": {"z": -0.12}},
        "uirevision": "kept",
    }


def _controls(flight: Flight, shown: list[int]) -> Json:
    at_once = {"mode": "immediate", "frame": {"duration": 0}, "transition": {"duration": 0}}
    playing = {**at_once, "frame": {"duration": 50}, "fromcurrent": True}
    buttons = [
        {"label": "Play", "method": "animate", "args": [None, playing]},
        {"label": "Pause", "method": "animate", "args": [[None], at_once]},
    ]
    steps = [
        {
            "label": f"{flight.times_s[at] / flight.time_unit.length_s:.2f}",
            "method": "animate",
            "args": [[str(at)], at_once],
        }
        for at in shown
    ]
    corner = {"x": 0.02, "xanchor": "left", "y": 0, "yanchor": "top"}
    clock = {"prefix": f"{flight.time_unit.title}: ", "xanchor": "right", "offset": 22}
    return {
        "updatemenus": [{"type": "buttons", "direction": "left", "buttons": buttons, **corner}],
        "sliders": [
            {"steps": steps, "currentvalue": clock, "minorticklen": 0, "len": 0.96, **corner}
        ],
    }


def in_space(flight: Flight) -> Section:
    deputies, (positions_m, every) = range(len(flight.names)), paths_m(flight)
    satellites = {
        **_coordinates(flight.drawn_positions_m[0]),
        "mode": "markers",
        "marker": {"size": 5, "color": list(map(colour_of, deputies))},
        "text": list(map(label, flight.names)),
        "name": "",
        "showlegend": False,
    }
    chief = {
        **_coordinates(np.zeros((1, 3))),
        **_origin(flight),
        "marker": {"size": 5, "color": "black"},
    }
    paths = [_coordinates(positions_m[:, d]) | of_deputy(flight, d, width=2) for d in deputies]
    count = min(_MOST_FRAMES, points_each(len(deputies)))
    shown = np.unique(np.linspace(0, len(flight.times_s) - 1, count).astype(int)).tolist()
    drawn = chart(
        [satellites, chief, *paths],
        640,
        scene=_scene(flight),
        margin={"l": 0, "r": 0, "t": 0, "b": 110},
        **_controls(flight, shown),
    )
    drawn["frames"] = [
        {"name": str(at), "data": [_coordinates(flight.drawn_positions_m[at])], "traces": [0]}
        for at in shown
    ]
    caption = f"All three axes have the same scale. {_origin_words(flight)} Drag to turn it."
    return Section("In the chief's frame", caption + _thinned_words(every), [drawn])


def projections(flight: Flight) -> Section:
    deputies, (positions_m, every) = range(len(flight.names)), paths_m(flight)
    charts = []
    for across, up in _PROJECTIONS:
        paths = [
            {"x": packed(positions_m[:, d, across]), "y": packed(positions_m[:, d, up])}
            | of_deputy(flight, d, width=1)
            for d in deputies
        ]
        chief = {"x": [0], "y": [0], **_origin(flight), "marker": {"size": 7, "color": "black"}}
        axes = {"xaxis": axis(_AXES[across]), "yaxis": axis(_AXES[up], scaleanchor="x")}
        charts.append(chart([*paths, chief], 340, **axes))
    return Section("Projections", _origin_words(flight) + _thinned_words(every), charts)
