"""Reports on a plan or a simulation: one offline HTML page, or a static figure."""

from ground_tools.report.flight import simulation_verdict
from ground_tools.report.markup import document, table
from ground_tools.report.writing import check_report_path, write_report

__all__ = ["check_report_path", "document", "simulation_verdict", "table", "write_report"]
