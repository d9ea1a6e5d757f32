"""What a user is told when a campaign's runs come from another release."""

import warnings
from importlib.metadata import version
from pathlib import Path

from ground_tools.campaign.journal import Journal, release_that_flew
from ground_tools.errors import InputWarning
from hil_sim import Campaign


def this_release() -> str:
    return version("formation-guidance")


def shares_in_words(runs_by_release: dict[str, int]) -> str:
    return ", ".join(f"{release} flew {_runs(count)}" for release, count in runs_by_release.items())


def warn_if_mixed(folder: Path, journal: Journal) -> None:
    flown, to_fly, own = journal.runs_by_release(), len(journal.missing()), this_release()
    if len(flown.keys() | ({own} if to_fly else set())) < 2:
        return
    rest = f", and this release, {own}, will fly {to_fly} more" if to_fly else ""
    warnings.warn(
        f"{folder}: release {shares_in_words(flown)}{rest}. Releases may fly a run differently, "
        "and the summary counts them together. For one release's results, use a new folder",
        InputWarning,
        stacklevel=3,
    )


def check_replay(folder: Path, campaign: Campaign, index: int) -> None:
    """Refuses another campaign's folder, and warns of another release's run."""
    release, own = release_that_flew(folder, campaign, index), this_release()
    if release not in (None, own):
        warnings.warn(
            f"{folder}: release {release} flew run {index}, so this release, {own}, "
            f"will not repeat it exactly. To repeat it, install {release}",
            InputWarning,
            stacklevel=2,
        )


def _runs(count: int) -> str:
    return f"{count} run{'s' * (count != 1)}"
