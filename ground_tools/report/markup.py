"""What every HTML page shares. Text is escaped here."""

import html
from collections.abc import Iterable

from ground_tools.report.verdicts import COLOURS, Judgement, Verdict

_STYLE = """
body { font: 15px system-ui, sans-serif; color: #222; max-width: 1150px;
  margin: 1.5em auto; padding: 0 1em }
h1, p, .verdicts, .facts, .key { overflow-wrap: anywhere }
h1 { font-size: 1.6em } h2 { margin: 1.4em 0 0.3em } h2 + p { margin: 0 0 0.5em; color: #555 }
h1 span, .verdicts span { color: white; border-radius: 6px; padding: 0.15em 0.5em;
  display: inline-block }
h1 span { font-size: 0.65em; vertical-align: middle }
.verdicts { margin-bottom: 1.2em }
.verdicts > div { display: grid; grid-template-columns: 8.5em 8.5em 3fr 2fr; gap: 0.2em 1em;
  align-items: baseline; padding: 0.4em 0; border-bottom: 1px solid #e4e4e4 }
.verdicts span { justify-self: start } .verdicts p { margin: 0 } .limit { color: #555 }
.verdicts .absent { background: none; color: #555 }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { text-align: left; padding: 0.2em 1.2em 0.2em 0; border-bottom: 1px solid #e4e4e4;
  vertical-align: top }
th { position: sticky; top: 0; background: white }
.facts td:first-child { white-space: nowrap }
.long { max-height: 28em; overflow: auto }
.histogram { padding: 0 28px 0 58px }
.histogram svg { overflow: visible; font-size: 12px; text-anchor: middle }
.histogram .count { text-anchor: end }
.panels { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(290px, 100%), 1fr)) }
.panels.pairs { grid-template-columns: repeat(auto-fit, minmax(min(420px, 100%), 1fr)) }
.panels > div { min-width: 0 }
.chooser { position: sticky; top: 0; z-index: 2000; background: white; padding: 0.5em 0;
  margin-top: 1em; border-bottom: 1px solid #e4e4e4 }
.chooser select { font: inherit; max-width: 60% }
.key span { display: inline-block; margin-right: 1em; padding-left: 0.3em; border-left: 1em solid }
@media (max-width: 700px) {
  .verdicts > div { grid-template-columns: 1fr auto } .verdicts p { grid-column: 1 / -1 }
  .long td:last-child { white-space: nowrap }
}
"""
_TONES = "".join(f".{each.name.lower()} {{ background: {COLOURS[each]} }}\n" for each in COLOURS)


def table(headings: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    """With no headings, it is a short list of facts. Otherwise it scrolls."""

    def cells(tag: str, texts: Iterable[str]) -> str:
        return (
            "<tr>"
            + "".join(f"<{tag}>{html.escape(str(text))}</{tag}>" for text in texts)
            + "</tr>\n"
        )

    headings, body = list(headings), "".join(cells("td", row) for row in rows)
    if not headings:
        return f'<table class="facts">{body}</table>'
    return f'<div class="long"><table>{cells("th", headings)}{body}</table></div>'


def heading(title: str, caption: str = "") -> str:
    return f"<h2>{html.escape(title)}</h2>" + (f"<p>{html.escape(caption)}</p>" if caption else "")


def _row(verdict: Verdict) -> str:
    limit = verdict.limit and f'<p class="limit">Limit: {html.escape(verdict.limit)}</p>'
    return (
        f"<div><strong>{html.escape(verdict.topic)}</strong>"
        f'<span class="{verdict.outcome.name.lower()}">{verdict.outcome.value}</span>'
        f"<p>{html.escape(verdict.finding)}</p>{limit}</div>"
    )


def document(name: str, judgement: Judgement, markup: Iterable[str]) -> str:
    name, tone = html.escape(name), judgement.outcome.name.lower()
    head = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">',
        f"<title>{name}</title><style>{_STYLE}{_TONES}</style></head><body>",
        f'<h1>{name} <span class="{tone}">{html.escape(judgement.badge)}</span></h1>',
        '<div class="verdicts">',
        *map(_row, judgement.verdicts),
        "</div>",
        *(f"<p><strong>{html.escape(problem)}</strong></p>" for problem in judgement.problems),
    ]
    return "\n".join([*head, *markup, "</body></html>\n"])
