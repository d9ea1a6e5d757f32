"""Reports on a plan or a simulation, and the parts of a campaign's page."""

from ground_tools.report.campaign_verdicts import judge_campaign
from ground_tools.report.histograms import histogram
from ground_tools.report.markup import document, table
from ground_tools.report.simulation_verdicts import simulation_verdict
from ground_tools.report.verdicts import Judgement
from ground_tools.report.writing import check_report_path, write_report

__all__ = [
    "Judgement",
    "check_report_path",
    "document",
    "histogram",
    "judge_campaign",
    "simulation_verdict",
    "table",
    "write_report",
]
