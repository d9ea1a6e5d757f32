"""A plan as a burn table, an ephemeris for each satellite, and each deputy's manoeuvres."""

from ground_tools.orbit_data.writers.files import export_files, stale_files

__all__ = ["export_files", "stale_files"]
