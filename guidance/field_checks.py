"""Checks on single fields, shared by the scenario's types."""

import math
import unicodedata
from collections.abc import Callable, Iterable
from numbers import Integral, Real

from guidance.errors import ScenarioError
from guidance.limits import MAX_NAME_LENGTH


def finite(key: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ScenarioError(key, f"must be a number, not {value!r}")
    if not math.isfinite(value):
        raise ScenarioError(key, f"must be finite, not {value}")
    return float(value)


def positive(key: str, value: object) -> float:
    number = finite(key, value)
    if number <= 0:
        raise ScenarioError(key, "must be above zero")
    return number


def non_negative(key: str, value: object) -> float:
    number = finite(key, value)
    if number < 0:
        raise ScenarioError(key, "must not be negative")
    return number


def whole(key: str, value: object, lowest: int, highest: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise ScenarioError(key, f"must be a whole number, not {value!r}")
    if not lowest <= int(value) <= highest:
        raise ScenarioError(key, f"must be from {lowest} to {highest}, not {value}")
    return int(value)


def one_of(key: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise ScenarioError(key, f"must be one of {', '.join(choices)}; not {value!r}")


def finite_tuple(key: str, values: object) -> tuple[float, ...]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise ScenarioError(key, f"must be a list of numbers, not {values!r}")
    return tuple(finite(key, value) for value in values)


def label(key: str, value: object) -> str:
    """A name, with spaces and accents normalised so that names that look equal are equal."""
    if not isinstance(value, str) or not value.strip():
        raise ScenarioError(key, "must be text, and not empty")
    text = unicodedata.normalize("NFC", value.strip())
    if len(text) > MAX_NAME_LENGTH:
        raise ScenarioError(key, f"must be at most {MAX_NAME_LENGTH} characters")
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in text):
        raise ScenarioError(key, f"must not hold control characters: {text!r}")
    return " ".join(text.split())


def store(
    owner: object, checker: Callable[[str, object], object], *keys: str, optional: bool = False
) -> None:
    """Replace fields of a frozen dataclass by their checked, plain values."""
    for key in keys:
        value = getattr(owner, key)
        if value is not None or not optional:
            object.__setattr__(owner, key, checker(key, value))
