"""Strict JSON, in and out."""

import dataclasses
import json
import math
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from ground_tools.errors import InputError
from ground_tools.text.files import read_text


def read_json(path: Path, max_bytes: int) -> Any:
    text = read_text(path, max_bytes)
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: is not valid JSON: {error}") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Readers disagree on which of two equal keys counts, so a check of one proves nothing."""
    content = dict(pairs)
    if len(content) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise ValueError(f"the key {key!r} appears twice")
    return content


def json_text(content: Any) -> str:
    """Indented, with each row of numbers on one line, and null for what is not finite."""
    return _render(content, "") + "\n"


def _render(value: Any, indent: str) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    elif dataclasses.is_dataclass(value):
        value = vars(value)
    inner = indent + "  "
    if isinstance(value, dict) and value:
        lines = (
            f"{inner}{_render(key, '')}: {_render(item, inner)}" for key, item in value.items()
        )
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list | tuple):
        items = [_render(item, inner) for item in value]
        if all(isinstance(item, int | float) for item in value):
            return f"[{', '.join(items)}]"
        return "[\n" + ",\n".join(inner + item for item in items) + f"\n{indent}]"
    if isinstance(value, float):
        return repr(value) if math.isfinite(value) else "null"
    return json.dumps(value)  # escaped to ASCII, so any terminal or pipe carries it
