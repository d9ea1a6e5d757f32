"""The format number of each kind of file.

A number rises only for content that an older release would misread. A new optional scenario key
needs none: an older release refuses it by name, and it is left out when at its default.
"""

import reprlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ground_tools.errors import InputError


@dataclass(frozen=True)
class Format:
    """`later` has, for each number past 1, a test of whether a file's content needs it."""

    kind: str
    later: Mapping[int, Callable[[dict[str, Any]], bool]] = field(default_factory=dict)

    def numbered(self, content: dict[str, Any]) -> dict[str, Any]:
        """The content, headed by the oldest number that can hold it."""
        needed = (number for number, is_needed in self.later.items() if is_needed(content))
        return {"format": max(needed, default=1), **content}

    def check(self, content: object, source: str) -> None:
        """Call this first: a newer file's keys would only give misleading errors."""
        if not isinstance(content, Mapping) or "format" not in content:
            return  # the file's own reader says what is missing
        number, newest = content["format"], max(self.later, default=1)
        if number in range(1, newest + 1) and not isinstance(number, bool):
            return
        known = "format 1" if newest == 1 else f"formats 1 to {newest}"
        is_newer = isinstance(number, int) and number > newest
        raise InputError(
            f"{source}: format: this release reads {known}, not {reprlib.repr(number)}"
            + (f". Upgrade formation-guidance to open this {self.kind}" if is_newer else "")
        )


SCENARIO_FORMAT = Format("scenario")
PLAN_FORMAT = Format(
    "plan", {2: lambda plan: any("firing_times_s" in deputy for deputy in plan["deputies"])}
)
SIMULATION_FORMAT = Format("simulation")
CAMPAIGN_FORMAT = Format("campaign")
