"""A report as one HTML page that loads nothing from anywhere."""

import html
from collections.abc import Iterable, Iterator

import numpy as np

from ground_tools.report.charts import charts
from ground_tools.report.flight import Flight

_STYLE = """
body { font: 15px system-ui, sans-serif; color: #222; max-width: 1150px;
  margin: 2em auto; padding: 0 1em }
h1 span { color: white; border-radius: 6px; padding: 0.1em 0.5em; font-size: 0.7em;
  white-space: nowrap }
.good { background: #1a7f37 } .bad { background: #c0282d }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { text-align: left; padding: 0.2em 1.2em 0.2em 0; border-bottom: 1px solid #e4e4e4 }
th { position: sticky; top: 0; background: white }
.long { max-height: 28em; overflow: auto }
"""
_BURN_HEADINGS = ("Deputy", "Burn", "Start (s)", "Length (s)", "Delta-v (mm/s)", "R", "T", "N")


def _table(headings: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    def cells(tag: str, texts: Iterable[str]) -> str:
        return (
            "<tr>"
            + "".join(f"<{tag}>{html.escape(str(text))}</{tag}>" for text in texts)
            + "</tr>\n"
        )

    body = "".join(cells("td", row) for row in rows)
    return f'<div class="long"><table>{cells("th", headings)}{body}</table></div>'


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
    name, tone = html.escape(flight.plan.scenario.name), "good" if flight.is_good else "bad"
    parts = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">',
        f"<title>{name}</title><style>{_STYLE}</style></head><body>",
        f'<h1>{name} <span class="{tone}">{html.escape(flight.verdict)}</span></h1>',
        *(f"<p><b>{html.escape(remark)}</b></p>" for remark in flight.remarks),
        _table((), flight.facts.items()),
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
    parts += ["<h2>Burns</h2>", _table(_BURN_HEADINGS, _burn_rows(flight))]
    if flight.events:
        parts += ["<h2>Events</h2>", _table(("Time (s)", "Number", "Event", "Text"), flight.events)]
    return "\n".join([*parts, "</body></html>\n"])
