"""Tells a file's format from its content, whatever it is called."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path

from ground_tools.errors import InputError
from ground_tools.orbit_data.readers import catalogue_tables, kvn, ndm_xml, sp3, tle
from ground_tools.orbit_data.readers.messages import records_of
from ground_tools.orbit_data.sources import Record
from ground_tools.text import read_text

MAX_ORBIT_FILE_BYTES = 64 * 2**20
_RECORDS_A_REPORT = 1000
# A title or a mail's heading may stand above the data, but not more than this.
_HEAD_CHARACTERS = 2**16


def read_records(path: Path, progress: Callable[[str], None]) -> list[Record]:
    progress(f"reading {path}")
    text, records = read_text(path, MAX_ORBIT_FILE_BYTES), []
    try:
        for record in _records_in(text, str(path)):
            records.append(record)
            if len(records) % _RECORDS_A_REPORT == 0:
                progress(f"reading {path}: {len(records)} records")
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if not records:
        raise InputError(
            f"{path}: holds no orbit. It must be TLE, SP3, a CCSDS OMM, OPM or OEM, "
            "or a catalogue's CSV or JSON"
        )
    return records


def _records_in(text: str, file: str) -> Iterator[Record]:
    head = text.lstrip()[:_HEAD_CHARACTERS]
    if sp3.FIRST_LINE.match(head):
        return sp3.records_in(text, file)
    if head.startswith("<"):
        segments = ndm_xml.segments_in(text)
    elif re.match(r'\[\s*[{\]]|\{\s*"', head):
        segments = catalogue_tables.json_segments(text)
    elif kvn.FIRST_LINE.search(head):
        segments = kvn.segments_in(text)
    elif catalogue_tables.csv_heading(head):
        segments = catalogue_tables.csv_segments(text)
    else:
        return tle.records_in(text, file)
    return (record for segment in segments for record in records_of(segment, file))
