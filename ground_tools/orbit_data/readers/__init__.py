"""Orbit files of every format, as records. A fault in a file is refused with its true line."""

from ground_tools.orbit_data.readers.files import read_records

__all__ = ["read_records"]
