"""A report as one HTML page that loads nothing from anywhere."""

import html
from collections.abc import Iterator

import numpy as np

from ground_tools.report.charts import charts
from ground_tools.report.flight import Flight
from ground_tools.report.markup import document, table

_BURN_HEADINGS = ("Deputy", "Burn", "Start (s)", "Length (s)", "Delta-v (mm/s)", "R", "T", "N")


def _burn_rows(flight: Flight) -> Iterator[list[str]]:
    times_s = flight.plan.switch_times_s
    for burn, (start_s, end_s) in enumerate(zip(times_s[:-1:2], times_s[1::2], strict=True)):
        for deputy in flight.plan.deputies:
            thrust = deputy.acceleration_rtn_m_s2[burn]
            if size := float(np.linalg.norm(thrust)):
                figures = start_s, end_s - start_s, 1e3 * size * (end_s - start_s)
                direction = (f"{part:+.3f}" for part in thrust / size)
                yield [deputy.name, str(burn), *(f"{figure:.1f}" for figure in figures), *direction]


def page(flight: Flight) -> str:
    parts = [
        *(f"<p><b>{html.escape(remark)}</b></p>" for remark in flight.remarks),
        table((), flight.facts.items()),
        "<p>The closest approach above holds for all times. The curves below are samples.</p>",
    ]
    for number, (title, figure) in enumerate(charts(flight)):
        chart = figure.to_html(
            full_html=False,
            include_plotlyjs=number == 0,
            auto_play=False,
            div_id=f"chart-{number}",
            config={"displaylogo": False},
        )
        parts += [f"<h2>{html.escape(title)}</h2>", chart]
    parts += ["<h2>Burns</h2>", table(_BURN_HEADINGS, _burn_rows(flight))]
    if flight.events:
        parts += ["<h2>Events</h2>", table(("Time (s)", "Number", "Event", "Text"), flight.events)]
    return document(flight.plan.scenario.name, flight.verdict, parts, is_good=flight.is_good)
