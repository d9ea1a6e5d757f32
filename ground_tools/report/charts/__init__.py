"""The interactive charts of a report, as the plain data that Plotly draws."""

from ground_tools.report.charts.distances import distances
from ground_tools.report.charts.histories import elements, estimates, hold, task_times
from ground_tools.report.charts.parts import Section
from ground_tools.report.charts.space import in_space, projections
from ground_tools.report.charts.thrust import thrust
from ground_tools.report.flight import Flight

__all__ = ["Section", "sections"]


def sections(flight: Flight) -> list[Section]:
    """Those that this flight has data for."""
    makers = (distances, thrust, hold, in_space, projections, elements, estimates, task_times)
    return [section for make in makers if (section := make(flight))]
