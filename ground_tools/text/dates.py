"""Dates as people write them."""

import re
from contextlib import suppress
from datetime import UTC, datetime

_DAYS = (
    "%Y-%j",
    "%Y/%m/%d",
    "%Y.%m.%d",
    "%d %b %Y",
    "%d %B %Y",
    "%d-%b-%Y",
    "%b %d %Y",
    "%B %d %Y",
)
_TIMES = ("", " %H:%M", " %H:%M:%S", " %H:%M:%S.%f")


def parse_utc(text: str) -> datetime:
    """A time without an offset is UTC. Raises `ValueError`, naming the cause."""
    plain = " ".join(text.upper().replace(",", " ").split()).removesuffix("UTC").strip()
    with suppress(ValueError):
        moment = datetime.fromisoformat(plain)
        return moment.replace(tzinfo=UTC) if moment.tzinfo is None else moment.astimezone(UTC)
    plain = re.sub(r"(?<=\d)T(?=\d)", " ", plain).removesuffix("Z")
    for form in (day + time for day in _DAYS for time in _TIMES):
        with suppress(ValueError):
            return datetime.strptime(plain, form).replace(tzinfo=UTC)
    why = (
        "; day and month could be either way round"
        if re.match(r"\d\d?[-/.]\d\d?[-/.]", plain)
        else ""
    )
    raise ValueError(f"must be a UTC time such as 2026-03-01T12:00:00Z{why}")
