"""Users' names, made fit for a file system and for KVN."""

import re
import unicodedata
from collections.abc import Sequence


def _ascii(name: str) -> str:
    """KVN is ASCII, and reads square brackets as a unit."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return " ".join(plain.replace("[", "(").replace("]", ")").split())


def _stem(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9-]+", "_", _ascii(name))[:60].strip("_-") or "deputy"


def file_stems(names: Sequence[str]) -> list[str]:
    """Safe on any file system, and distinct even where letter case is not."""
    stems: list[str] = []
    for number, stem in enumerate(map(_stem, names)):
        is_device = re.fullmatch(r"(?i)con|prn|aux|nul|(com|lpt)\d", stem)
        while is_device or stem.lower() in map(str.lower, stems):
            stem, is_device = f"{stem}_{number}", None
        stems.append(stem)
    return stems


def object_names(names: Sequence[str]) -> list[str]:
    """Distinct, because nothing else in our files tells one satellite from another."""
    distinct: list[str] = []
    for name, stem in zip(map(_ascii, names), file_stems(names), strict=True):
        distinct.append(name if name and name.lower() not in map(str.lower, distinct) else stem)
    return distinct


def could_be_stem_of(stem: str, object_name: str) -> bool:
    return stem == object_name or bool(re.fullmatch(rf"{_stem(object_name)}(_\d+)*", stem))
