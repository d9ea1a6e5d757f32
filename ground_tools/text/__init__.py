"""Text files of any kind: encodings, whole writes, JSON, CSV, dates and tables."""

from ground_tools.text.csv_text import CsvWriter
from ground_tools.text.dates import parse_utc
from ground_tools.text.files import read_text, replacing, write_bytes, write_text
from ground_tools.text.strict_json import json_text, read_json
from ground_tools.text.tables import Table, parse_file_table

__all__ = [
    "CsvWriter",
    "Table",
    "json_text",
    "parse_file_table",
    "parse_utc",
    "read_json",
    "read_text",
    "replacing",
    "write_bytes",
    "write_text",
]
