"""`run_campaign`: flies the runs that a folder lacks, and sums them all up."""

import os
from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from pathlib import Path
from typing import Any

import codegen
import guidance
from ground_tools.campaign.definition import definition
from ground_tools.campaign.journal import Journal
from ground_tools.campaign.page import page
from ground_tools.campaign.releases import this_release, warn_if_mixed
from ground_tools.errors import InputError
from ground_tools.formats import CAMPAIGN_FORMAT
from ground_tools.text import CsvWriter, json_text, read_json, replacing, write_text
from guidance import field_checks as check
from hil_sim import Campaign
from hil_sim.campaign import DaskWorkers, LocalWorkers, Run, Workers, flown_runs, tallied

MAX_RUNS, MAX_WORKERS = 1_000_000, 1024


class NoNominalPlanError(InputError):
    """The scenario has no safe plan even without errors."""


def run_campaign(
    campaign: Campaign,
    runs: int,
    folder: str | os.PathLike[str],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int], None] | None = None,
) -> dict[str, Any]:
    """Fly or resume a campaign in a folder.

    Gives the content of `summary.json`. `progress` gets the count of finished runs.
    """
    folder = Path(folder)
    check.whole("runs", runs, 1, MAX_RUNS)
    if workers is not None and scheduler is not None:
        raise InputError("workers: is for local cores; a Dask cluster has its own")
    workers = check.whole("workers", _cores() if workers is None else workers, 1, MAX_WORKERS)
    solvers_for = partial(
        codegen.solvers_for, formulation=campaign.formulation, backend=campaign.backend
    )
    nominal = guidance.plan(
        campaign.scenario, formulation=campaign.formulation, solvers=solvers_for(campaign.scenario)
    )
    if nominal.status is not guidance.Status.SAFE:
        raise NoNominalPlanError(f"there is no safe plan to fly: {nominal.problems[0]}")

    with closing(Journal(folder, campaign, runs, this_release())) as journal:
        warn_if_mixed(folder, journal)
        if len(missing := journal.missing()):
            for stale in ("summary.json", "report.html"):
                (folder / stale).unlink(missing_ok=True)
            done = runs - len(missing)
            _write_table(folder, journal)
            pool: Workers = DaskWorkers(scheduler) if scheduler else LocalWorkers(workers)
            with closing(pool), (folder / "runs.csv").open("a", 1, encoding="utf-8") as file:
                table, progress = CsvWriter(file), progress or (lambda _: None)
                progress(done)
                for run in flown_runs(campaign, map(int, missing), pool, solvers_for):
                    journal.add(run)
                    table.row(*run)
                    progress(done := done + 1)
        _write_table(folder, journal)
        tally, figures = tallied(journal)
        runs_by_release = journal.runs_by_release()
        content = {
            "name": campaign.scenario.name,
            "keep_out_m": campaign.scenario.keep_out_m,
            "nominal_delta_v_m_s": nominal.delta_v_m_s,
            "version": next(iter(runs_by_release)),
            "runs_by_release": runs_by_release,
            **{key: value for key, value in definition(campaign).items() if key != "scenario"},
            **figures,
        }
        if this_release() not in runs_by_release:
            content |= _stored_nominal(folder)
        summary = CAMPAIGN_FORMAT.numbered(content)
        write_text(folder / "summary.json", json_text(summary))
        write_text(folder / "report.html", page(summary, tally, journal, nominal))
    return summary


def _stored_nominal(folder: Path) -> dict[str, Any]:
    """Another release's runs are judged against its own plan, if its summary is still there."""
    with suppress(InputError, LookupError, TypeError, ValueError):
        stored = read_json(folder / "summary.json", 2**24)
        return {"nominal_delta_v_m_s": float(stored["nominal_delta_v_m_s"])}
    return {}


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _write_table(folder: Path, journal: Journal) -> None:
    with replacing(folder / "runs.csv", "w") as file:
        table = CsvWriter(file, Run._fields)
        for run in journal:
            table.row(*run)
