"""A report as one static figure."""

import io

from matplotlib import rc_context
from matplotlib.figure import Figure

from ground_tools.report.flight import Flight

_MAX_LEGEND = 10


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
    sheet = Figure(figsize=(10, 4.8), layout="constrained")
    axes = sheet.subplot_mosaic([["paths", "distances"], ["paths", "thrust"]], width_ratios=(4, 5))
    sheet.suptitle(f"{flight.plan.scenario.name}: {flight.verdict}")
    paths, distances, thrust = axes["paths"], axes["distances"], axes["thrust"]
    lines = paths.plot(flight.positions_m[..., 1], flight.positions_m[..., 2], linewidth=0.9)
    for line, (first, last) in zip(
        lines, flight.positions_m[[0, -1]].transpose(1, 0, 2), strict=True
    ):
        paths.plot(*first[1:], "o", color=line.get_color(), fillstyle="none")
        paths.plot(*last[1:], "o", color=line.get_color())
    paths.plot(0, 0, "k*")
    paths.set(xlabel="Transversal (m), from open circles to filled", ylabel="Normal (m)")
    paths.axis("equal")
    if len(lines) <= _MAX_LEGEND:
        paths.legend(lines, flight.names, ncols=min(len(lines), 5), loc="upper center")

    for distances_m in flight.distances_m().values():
        distances.plot(flight.times_s / 3600, distances_m, color="slategrey", linewidth=0.7)
    keep_out = distances.axhline(flight.plan.scenario.keep_out_m, color="crimson", linestyle="--")
    distances.legend([keep_out], ["keep-out"], loc="lower right")
    distances.set(ylabel="Distance of each pair (m)", ylim=(0, None))
    thrust.sharex(distances)
    thrust.step(
        flight.plan.switch_times_s / 3600, 100 * flight.throttles().T, where="post", linewidth=0.9
    )
    thrust.axhline(100, color="crimson", linestyle="--")
    thrust.set(xlabel="Time (h)", ylabel="Thrust (% of limit)")
    return sheet
