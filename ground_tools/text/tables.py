"""Validation of a file's tables, with messages that name the key and the mend."""

import difflib
import reprlib
import typing
from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from ground_tools.errors import InputError

_MAX_REPORTED = 3


class Table(BaseModel):
    """Strict: text is never taken for a number, nor a number for text."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, defer_build=True)


AnyTable = TypeVar("AnyTable", bound=Table)


def parse_file_table(kind: type[AnyTable], content: object, source: str) -> AnyTable:
    """Validate a whole file's content. `source` opens every message."""
    if not isinstance(content, Mapping):
        raise InputError(f"{source}: must hold keys and values, not {reprlib.repr(content)}")
    try:
        return kind.model_validate(content)
    except ValidationError as error:
        # A misspelt key is also a missing one: the unknown key says more.
        faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        unknown = [fault for fault in faults if fault["type"] == "extra_forbidden"]
        lines = [
            f"{source}: {_place(content, fault['loc'])}: {_explain(kind, fault)}"
            for fault in (unknown or faults)[:_MAX_REPORTED]
        ]
        raise InputError("\n".join(lines)) from None


def _place(content: Any, location: tuple[int | str, ...]) -> str:
    """`deputy 'B': target_roe_m[2]`, from a path of keys and indices."""
    text = ""
    for step in location:
        try:
            content = content[step]
        except (LookupError, TypeError):
            content = None
        if isinstance(step, str):
            shown = step if step.isprintable() and len(step) < 80 else reprlib.repr(step)
            text += shown if not text or text.endswith(" ") else f".{shown}"
        elif isinstance(content, Mapping):
            name = content.get("name")
            text += f" {name!r}: " if isinstance(name, str) else f" number {step + 1}: "
        else:
            text += f"[{step}]"
    return text.removesuffix(": ")


def _explain(kind: type[Table], fault: Any) -> str:
    if fault["type"] == "missing":
        return "is missing"
    if fault["type"] == "extra_forbidden":
        known = _keys_at(kind, fault["loc"][:-1])
        nearest = difflib.get_close_matches(str(fault["loc"][-1]).lower(), known, n=1, cutoff=0.5)
        hint = f"Did you mean {nearest[0]}?" if nearest else f"The keys are {', '.join(known)}"
        return f"unknown key. {hint}"
    if fault["type"] == "model_type":
        return "must be a table of keys"
    if fault["type"] == "list_type" and isinstance(fault["input"], Mapping):
        return f"must be a list; in TOML, write [[{fault['loc'][-1]}]]"
    if fault["type"] in ("too_long", "too_short"):
        return str(fault["msg"]).replace(" after validation", "").replace("List should", "must")
    message = str(fault["msg"]).removeprefix("Value error, ").replace("Input should", "must")
    return f"{message}, not {reprlib.repr(fault['input'])}"


def _keys_at(kind: type[Table], location: tuple[int | str, ...]) -> list[str]:
    for step in location:
        if isinstance(step, str):
            kind = _table_in(kind.model_fields[step].annotation) or kind
    return list(kind.model_fields)


def _table_in(annotation: Any) -> type[Table] | None:
    if typing.get_origin(annotation) is None and isinstance(annotation, type):
        return annotation if issubclass(annotation, Table) else None
    return next(filter(None, map(_table_in, typing.get_args(annotation))), None)
