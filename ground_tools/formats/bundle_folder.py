"""Writes a flight bundle into a folder without losing anything that someone else put there."""

from pathlib import Path

from codegen.bundle.contents import MANIFEST, digest
from ground_tools.errors import InputError
from ground_tools.text import read_json, write_text

_MAX_MANIFEST_BYTES = 2**20


def write_bundle(folder: Path, files: dict[str, str]) -> None:
    """Replaces an earlier bundle's own files, if they are as it left them, and nothing else."""
    try:
        present = {
            path.relative_to(folder).as_posix(): path
            for path in folder.rglob("*")
            if not path.is_dir()
        }
        earlier = _earlier_hashes(folder) if MANIFEST in present else {}
        for name, path in present.items():
            if name == MANIFEST or (earlier and name not in earlier and name not in files):
                continue
            if name not in earlier and name not in files:
                raise InputError(
                    f"{folder}: holds {name}, and is not a bundle; choose an empty folder"
                )
            known = earlier.get(name), digest(files.get(name, "").encode())
            if digest(path.read_bytes()) not in known:
                raise InputError(
                    f"{path}: is not as it was generated; move it, or choose another folder"
                )
        for name in (earlier.keys() & present.keys()) - files.keys():
            present[name].unlink()
    except OSError as error:
        raise InputError(f"{folder}: cannot be used: {error.strerror}") from None
    # The manifest is last: until then, the old one still accounts for the files not yet replaced.
    for name in sorted(files, key=lambda name: name == MANIFEST):
        write_text(folder / name, files[name])


def _earlier_hashes(folder: Path) -> dict[str, object]:
    manifest = read_json(folder / MANIFEST, _MAX_MANIFEST_BYTES)
    is_ours = isinstance(manifest, dict) and manifest.get("generator") == "formation-guidance"
    if not is_ours or not isinstance(manifest.get("sha256"), dict):
        raise InputError(f"{folder}: its {MANIFEST} is not a bundle's; choose an empty folder")
    return manifest["sha256"]
