"""What every HTML page shares. Text is escaped here."""

import html
from collections.abc import Iterable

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


def table(headings: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    def cells(tag: str, texts: Iterable[str]) -> str:
        return (
            "<tr>"
            + "".join(f"<{tag}>{html.escape(str(text))}</{tag}>" for text in texts)
            + "</tr>\n"
        )

    body = "".join(cells("td", row) for row in rows)
    return f'<div class="long"><table>{cells("th", headings)}{body}</table></div>'


def document(name: str, verdict: str, markup: Iterable[str], *, is_good: bool) -> str:
    name, tone = html.escape(name), "good" if is_good else "bad"
    head = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">',
        f"<title>{name}</title><style>{_STYLE}</style></head><body>",
        f'<h1>{name} <span class="{tone}">{html.escape(verdict)}</span></h1>',
    ]
    return "\n".join([*head, *markup, "</body></html>\n"])
