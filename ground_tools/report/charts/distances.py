"""The nearest approach, with one deputy's distances on demand."""

from collections.abc import Iterator

from ground_tools.report.charts.parts import (
    Json,
    Section,
    axis,
    curve,
    label,
    limit_line,
    time_chart,
)
from ground_tools.report.flight import Flight
from ground_tools.report.palette import LIMIT_COLOUR, colour_of
from ground_tools.report.thinning import extremes, points_each

# With more, there are too many pairs to store, and a deputy has only its nearest neighbour.
_MAX_DEPUTIES_WITH_PAIRS = 21
_CHIEF_COLOUR = "#999"


def distances(flight: Flight) -> Section:
    closest, count = flight.closest, len(flight.names)
    nearest = {
        **curve(flight, extremes(flight.times_s, flight.nearest_m.min(axis=1), points_each(1))),
        "name": "nearest pair",
        "line": {"color": "#111", "width": 2.5},
    }
    mark = {
        "x": [closest.time_s / flight.time_unit.length_s],
        "y": [closest.distance_m],
        "mode": "markers",
        "marker": {"color": LIMIT_COLOUR, "size": 10},
        "name": f"closest, {closest.distance_m:.2f} m",
    }
    caption = "The bold line is whichever two satellites are nearest. "
    if count > _MAX_DEPUTIES_WITH_PAIRS:
        on_demand = list(_neighbours(flight))
        caption += "Choose a deputy above to see the distance to its nearest neighbour. "
    elif count > 1:
        on_demand = list(_pairs(flight))
        caption += "Choose a deputy above to see each of its distances; the chief's is grey. "
        if flight.centres_m.any():
            caption += "Those to other groups along the track are left out, unless it is alone. "
    else:
        on_demand = []
    keep_out_m = flight.scenario.keep_out_m
    drawn = time_chart(
        flight,
        [*on_demand, nearest, mark],
        380,
        axis("Distance (m)", rangemode="tozero"),
        [limit_line(keep_out_m, "") | {"name": f"keep-out, {keep_out_m:g} m", "showlegend": True}],
    )
    return Section(
        "Distances", f"{caption}Lines are samples; the dot holds for all times.", [drawn]
    )


def _on_demand(name: str, colours: dict[int, str]) -> Json:
    """`colours` has the deputies that bring it up, and its colour for each."""
    return {
        "name": label(name),
        "meta": {"colours": colours},
        "line": {"width": 1.2},
        "visible": False,
        "showlegend": False,
    }


def _pairs(flight: Flight) -> Iterator[Json]:
    # Only one deputy's are drawn at a time, so together they may have two charts' points.
    points = points_each(len(flight.names) * (len(flight.names) + 1) // 4)
    centres_m = [0.0, *flight.centres_m.tolist()]
    is_alone = [centres_m.count(centre_m) == 1 for centre_m in centres_m]
    for deputy, name in enumerate(flight.names):
        for body, apart_m in enumerate(flight.distances_m(deputy).T):
            colours = {deputy: colour_of(body - 1) if body else _CHIEF_COLOUR}
            if body:
                colours[body - 1] = colour_of(deputy)
            if centres_m[body] != centres_m[deputy + 1]:
                # It would flatten the distances within a group.
                colours = {each: colour for each, colour in colours.items() if is_alone[each + 1]}
            other = flight.names[body - 1] if body else "the chief"
            if colours:
                style = _on_demand(f"{name} to {other}", colours)
                yield curve(flight, extremes(flight.times_s, apart_m, points)) | style


def _neighbours(flight: Flight) -> Iterator[Json]:
    points = points_each(len(flight.names))
    for deputy, name in enumerate(flight.names):
        style = _on_demand(f"{name} to its nearest", {deputy: colour_of(deputy)})
        yield curve(flight, extremes(flight.times_s, flight.nearest_m[:, deputy], points)) | style
