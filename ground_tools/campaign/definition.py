"""`campaign.json`: which campaign a folder holds, and which release began it."""

import dataclasses
import json
from pathlib import Path
from typing import Any

from ground_tools.errors import InputError
from ground_tools.formats import CAMPAIGN_FORMAT, defaults_of, table_from_scenario
from ground_tools.text import json_text, read_json, write_text
from hil_sim import Campaign

DEFINITION_FILE = "campaign.json"


def definition(campaign: Campaign) -> dict[str, Any]:
    """Everything that a run depends on, but its index and the release that flies it."""
    return _as_json({**vars(campaign), "scenario": table_from_scenario(campaign.scenario)})


def save_definition(folder: Path, campaign: Campaign, release: str) -> None:
    content = CAMPAIGN_FORMAT.numbered({"version": release, **definition(campaign)})
    write_text(folder / DEFINITION_FILE, json_text(content))


def first_release(folder: Path, campaign: Campaign) -> str | None:
    """The release that began this campaign in the folder. Raises if the folder holds another."""
    path = folder / DEFINITION_FILE
    if not path.exists():
        return None
    stored = read_json(path, 2**24)
    CAMPAIGN_FORMAT.check(stored, str(path))
    if not isinstance(stored, dict) or not isinstance(release := stored.pop("version", None), str):
        raise InputError(f"{path}: does not say which release wrote it; choose another folder")
    stored.pop("format", None)
    # The scenario is stored as in its own file, which already leaves out defaults.
    stored = _with_defaults(stored, campaign) | {"scenario": stored.get("scenario")}
    if key := _difference(stored, definition(campaign), ""):
        raise InputError(
            f"{folder}: holds a campaign with another {key}, "
            "which cannot be mixed with this one; choose another folder"
        )
    return release


def _with_defaults(stored: Any, model: Any) -> Any:
    """A field that the file does not state is at its default, so a new field orphans no folder."""
    if isinstance(stored, list) and isinstance(model, tuple):
        return [*map(_with_defaults, stored, model), *stored[len(model) :]]
    if not (isinstance(stored, dict) and dataclasses.is_dataclass(model)):
        return stored
    stated = {key: _with_defaults(item, vars(model).get(key)) for key, item in stored.items()}
    return _as_json(defaults_of(model)) | stated


def _as_json(content: dict[str, Any]) -> dict[str, Any]:
    """As it would be read back from a file."""
    return json.loads(json_text(content))


def _difference(old: Any, new: Any, place: str) -> str | None:
    """The first key that differs."""
    if isinstance(old, list) and isinstance(new, list):
        old, new = dict(enumerate(old, 1)), dict(enumerate(new, 1))
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return None if old == new else place.lstrip(".")
    found = (_difference(old.get(key), new.get(key), f"{place}.{key}") for key in new | old)
    return next(filter(None, found), None)
