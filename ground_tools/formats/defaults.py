"""A dataclass's defaults, which is what a key that a file leaves out stands for."""

from dataclasses import MISSING, fields
from typing import Any


def defaults_of(value: Any) -> dict[str, Any]:
    return {
        field.name: field.default if field.default_factory is MISSING else field.default_factory()
        for field in fields(value)
        if field.default is not MISSING or field.default_factory is not MISSING
    }
