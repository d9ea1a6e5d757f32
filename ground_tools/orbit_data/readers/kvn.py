"""CCSDS messages written as `KEY = value` lines."""

import re
from collections.abc import Iterator

from ground_tools.errors import InputError
from ground_tools.orbit_data.readers.segments import Row, Segment, check_kind

FIRST_LINE = re.compile(r"^[ \t]*CCSDS_(\w+)_VERS[ \t]*=", re.IGNORECASE | re.MULTILINE)


def segments_in(text: str) -> Iterator[Segment]:
    """Messages may follow one another, and whatever stands above the first is passed over."""
    lines = text.split("\n")
    segment, has_metadata, is_covariance = None, False, False
    for number, line in enumerate(lines, 1):
        key, is_pair, value = line.partition("=")
        key = key.strip().upper()
        if key.startswith("CCSDS_") and (opening := FIRST_LINE.match(line)):
            if segment:
                yield segment
            segment = Segment(check_kind(opening[1].upper(), number), number)
            has_metadata = is_covariance = False
        elif segment is None or not key or key.startswith(("COMMENT", "#")):
            continue
        elif is_covariance:
            is_covariance = key != "COVARIANCE_STOP"
        elif is_pair:
            segment.add(key, value.strip(), number)
        elif key[0].isdigit() and segment.kind == "OEM":
            segment.rows.append(Row(number, key.split()))
        elif key == "META_START":
            if has_metadata:
                yield segment
                segment = segment.next_of_message(number)
            has_metadata = True
        elif key == "COVARIANCE_START":
            is_covariance = True
        elif key != "META_STOP":
            cut = ". Is the file cut short?" if number == len(lines) else ""
            raise InputError(f"line {number}: {line.strip()[:40]!r} is not KEY = value{cut}")
    if segment:
        segment.last_line = text.rstrip().count("\n") + 1
        segment.ends_mid_line = not text[-1].isspace()
        if is_covariance:
            raise InputError(f"line {segment.last_line}: is cut short: COVARIANCE_STOP is missing")
        yield segment
