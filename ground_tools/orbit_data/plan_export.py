"""`export_plan`: a plan in the formats that other people's tools read."""

import math
import os
from datetime import datetime
from pathlib import Path
from typing import Literal

from ground_tools.errors import InputError
from ground_tools.text import write_text
from guidance import Plan, verify
from guidance.installation import require_extra

_OEM_VERSIONS = ("1.0", "2.0")
_LEAST_IMPULSE_S = 10.0


class UnsafePlanError(InputError):
    """A plan that fails verification is not handed on."""


def export_plan(
    plan: Plan,
    folder: str | os.PathLike[str],
    *,
    epoch: datetime | None = None,
    oem_version: Literal["1.0", "2.0"] = "2.0",
    specific_impulse_s: float | None = None,
) -> list[Path]:
    """Write the burn table, OEMs and OPMs, and remove any others left by an earlier export.

    `epoch` is for a scenario that has none. `specific_impulse_s` gives each burn's mass change.
    """
    require_extra("orbit-data", "Exporting a plan", "erfa")
    from ground_tools.orbit_data.writers import export_files, stale_files

    if oem_version not in _OEM_VERSIONS:
        raise InputError(f"oem_version: must be one of {_OEM_VERSIONS}, not {oem_version!r}")
    if specific_impulse_s is not None and not _LEAST_IMPULSE_S <= specific_impulse_s < math.inf:
        raise InputError(
            f"specific_impulse_s: must be at least {_LEAST_IMPULSE_S:g}, not {specific_impulse_s:g}"
        )
    if problems := verify(plan).problems:
        raise UnsafePlanError(f"the plan is not safe, so it was not exported: {problems[0]}")
    start = plan.scenario.epoch or epoch
    if start is None:
        raise InputError("epoch: the plan's scenario has none; give the start in UTC with --epoch")
    if epoch is not None and plan.scenario.epoch not in (None, epoch):
        raise InputError(
            f"epoch: the plan was made for {start:%Y-%m-%dT%H:%M:%S}Z; leave out --epoch"
        )
    texts = export_files(plan, start, oem_version, specific_impulse_s)
    files = {Path(folder) / name: text for name, text in texts}
    for path, text in files.items():
        write_text(path, text)
    for path in stale_files(Path(folder), list(files)):
        try:
            path.unlink()
        except OSError as error:
            raise InputError(f"{path}: is stale, but cannot be removed: {error.strerror}") from None
    return list(files)
