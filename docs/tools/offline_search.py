"""A site hook that turns the search index into a script, as file:// lets a page fetch no JSON."""

import json
from pathlib import Path

from properdocs.config.defaults import ProperDocsConfig


def on_post_build(config: ProperDocsConfig) -> None:
    index = Path(config.site_dir, "search", "search_index.json")
    entries = json.loads(index.read_text("utf-8"))["docs"]
    pages = {entry["location"]: entry["title"] for entry in entries}
    sections = [
        {**entry, "page": pages[entry["location"].partition("#")[0]]}
        for entry in entries
        if "#" in entry["location"] and not entry["location"].startswith("source/")
    ]
    index.with_suffix(".js").write_text(f"const SECTIONS = {json.dumps(sections)};\n", "utf-8")
    index.unlink()
