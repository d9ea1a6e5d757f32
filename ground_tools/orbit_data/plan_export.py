"""`export_plan`: a plan in the formats that other people's tools read."""

import os
from datetime import datetime
from pathlib import Path

from ground_tools.errors import InputError
from ground_tools.text import write_text
from guidance import Plan, verify
from guidance.installation import require_extra


class UnsafePlanError(InputError):
    """A plan that fails verification is not handed on."""


def export_plan(
    plan: Plan, folder: str | os.PathLike[str], *, epoch: datetime | None = None
) -> list[Path]:
    """Write the burn table, OEMs and OPMs. `epoch` is for a scenario that has none."""
    require_extra("orbit-data", "Exporting a plan", "erfa")
    from ground_tools.orbit_data.exporting import Export

    if problems := verify(plan).problems:
        raise UnsafePlanError(f"the plan is not safe, so it was not exported: {problems[0]}")
    start = plan.scenario.epoch or epoch
    if start is None:
        raise InputError("epoch: the plan's scenario has none; give the start in UTC with --epoch")
    if epoch is not None and plan.scenario.epoch not in (None, epoch):
        raise InputError(
            f"epoch: the plan was made for {start:%Y-%m-%dT%H:%M:%S}Z; leave out --epoch"
        )
    files = {Path(folder) / name: text for name, text in Export(plan, start).files()}
    for path, text in files.items():
        write_text(path, text)
    return list(files)
