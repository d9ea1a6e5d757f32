"""Which files an export has, and which in a folder are left from an earlier one."""

import re
import warnings
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path

from ground_tools.errors import InputWarning
from ground_tools.orbit_data.writers.burn_table import burn_table_text
from ground_tools.orbit_data.writers.flight import Flight
from ground_tools.orbit_data.writers.kvn_parts import ORIGINATOR_LINE
from ground_tools.orbit_data.writers.names import could_be_stem_of, file_stems, object_names
from ground_tools.orbit_data.writers.oem import oem_texts
from ground_tools.orbit_data.writers.opm import PLACEHOLDER_MASS_KG, opm_text
from guidance import Plan

_HEAD_BYTES = 2048
_OUR_HEAD = re.compile(
    rf"^{ORIGINATOR_LINE}\s.*?^OBJECT_NAME = ([^\r\n]*)", re.MULTILINE | re.DOTALL
)


def export_files(
    plan: Plan, epoch: datetime, oem_version: str, specific_impulse_s: float | None
) -> Iterator[tuple[str, str]]:
    """Each file's name and text."""
    flight, deputies = Flight(plan, epoch, specific_impulse_s), plan.scenario.deputies
    given = ["chief", *(deputy.name for deputy in deputies)]
    stems, names = file_stems(given), object_names(given)
    yield "burns.csv", burn_table_text(flight)
    for body, ephemeris in enumerate(oem_texts(flight, names, oem_version)):
        yield f"{stems[body]}.oem", ephemeris
        if body:
            yield f"{stems[body]}.opm", opm_text(flight, body, names[body])
    if unknown := [deputy.name for deputy in deputies if deputy.mass_kg is None]:
        message = (
            f"an OPM must state a mass, and {', '.join(unknown)} have no mass_kg: "
            f"it says {PLACEHOLDER_MASS_KG:g} kg"
        )
        warnings.warn(message, InputWarning, stacklevel=1)


def stale_files(folder: Path, current: Sequence[Path]) -> list[Path]:
    """Ours by their header and by their name: a copy that someone has renamed is theirs."""
    # By identity, because some file systems take A.oem and a.oem for one file.
    kept = {path.stat().st_ino for path in current}
    return [
        path
        for path in sorted(folder.glob("*.o[ep]m"))
        if path not in current and _is_ours(path) and path.stat().st_ino not in kept
    ]


def _is_ours(path: Path) -> bool:
    if path.is_symlink() or not path.is_file():
        return False
    try:
        with path.open("rb") as file:
            head = _OUR_HEAD.search(file.read(_HEAD_BYTES).decode("ascii", "replace"))
    except OSError:
        return False
    return head is not None and could_be_stem_of(path.stem, head[1])
