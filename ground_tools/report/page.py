"""A report as one HTML page that loads nothing from anywhere."""

import html
import json
from importlib.resources import files

from plotly.offline import get_plotlyjs

from ground_tools.report.charts import Section, sections
from ground_tools.report.flight import Flight
from ground_tools.report.listings import event_listing, firing_listing
from ground_tools.report.markup import document, heading, table
from ground_tools.report.palette import DISTINCT_COLOURS, colour_of


def _chooser(names: list[str]) -> str:
    names = list(map(html.escape, names))
    options = "".join(f'<option value="{at}">{name}</option>' for at, name in enumerate(names))
    key = "".join(
        f'<span style="border-color: {colour_of(at)}">{name}</span>'
        for at, name in enumerate(names)
    )
    return (
        '<div class="chooser"><label>Show <select id="deputy" autocomplete="off">'
        f'<option value="">all deputies</option>{options}</select></label></div>'
    ) + (f'<p class="key">{key}</p>' if len(names) <= DISTINCT_COLOURS else "")


def _section(section: Section) -> str:
    views = []
    for chart in section.charts:
        # No name can then close the script.
        data = json.dumps(chart, separators=(",", ":")).replace("<", "\\u003c")
        views.append(
            f'<div class="chart" style="height: {chart["layout"]["height"]}px">'
            f'<script type="application/json">{data}</script></div>'
        )
    kind = "panels pairs" if len(views) % 3 else "panels"
    return f'{heading(section.title, section.caption)}<div class="{kind}">{"".join(views)}</div>'


def page(flight: Flight) -> str:
    script = files("ground_tools.report").joinpath("page.js").read_text(encoding="utf-8")
    parts = [
        *(f"<p>{html.escape(note)}</p>" for note in flight.notes),
        table((), flight.facts.items()),
        # The chooser stays in sight for as long as this block does.
        "<div>",
        _chooser(flight.names) if len(flight.names) > 1 else "",
        *map(_section, sections(flight)),
        "</div>",
        firing_listing(flight),
        event_listing(flight) if flight.events else "",
        f"<script>{get_plotlyjs()}</script><script>{script}</script>",
    ]
    return document(flight.scenario.name, flight.judgement, parts)
