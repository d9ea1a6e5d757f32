"""What the OEMs and the OPMs have in common."""

import textwrap
from datetime import UTC, datetime

from ground_tools.orbit_data.writers.flight import FRAME
from guidance.arrays import Floats

ORIGINATOR_LINE = "ORIGINATOR = formation-guidance"
MODEL_NOTE = (
    "Flown through J2 alone, about the true pole of date at the start, held fixed "
    "(IAU 2006 precession and 2000A nutation, with no IERS corrections). "
    "The states are good relative to the rest of the formation."
)


def comment(text: str) -> list[str]:
    return [f"COMMENT {line}" for line in textwrap.wrap(text, 70)]


def header(kind: str, version: str) -> list[str]:
    # GMAT takes comments in a header only straight after the version.
    return [
        f"CCSDS_{kind}_VERS = {version}",
        *comment(MODEL_NOTE),
        f"CREATION_DATE = {datetime.now(UTC):%Y-%m-%dT%H:%M:%S}",
        ORIGINATOR_LINE,
    ]


def metadata(name: str) -> list[str]:
    return [
        f"OBJECT_NAME = {name}",
        "OBJECT_ID = UNKNOWN",
        "CENTER_NAME = EARTH",
        f"REF_FRAME = {FRAME}",
        "TIME_SYSTEM = UTC",
    ]


def state_numbers(state: Floats) -> list[str]:
    """These digits keep positions to micrometres, and drift to a millimetre a day."""
    kilometres = (state / 1e3).tolist()
    return [f"{km:.9f}" for km in kilometres[:3]] + [f"{km_s:.12f}" for km_s in kilometres[3:]]
