"""Where a release's fixtures are, and how to be another release than the one that wrote them."""

import json
import os
import shutil
from pathlib import Path

RELEASE_0_1 = Path(__file__).parent / "0.1"
SCENARIO = RELEASE_0_1 / "scenario.toml"


def stored_json(name):
    return json.loads((RELEASE_0_1 / name).read_text())


def copy_of(name, tmp_path):
    return Path(shutil.copytree(RELEASE_0_1 / name, tmp_path / name))


def pose_as(release, monkeypatch, tmp_path):
    """Makes this the installed version, here and in child processes."""
    site = tmp_path / f"site-{release}"
    metadata = site / f"formation_guidance-{release}.dist-info" / "METADATA"
    metadata.parent.mkdir(parents=True, exist_ok=True)
    metadata.write_text(f"Metadata-Version: 2.1\nName: formation-guidance\nVersion: {release}\n")
    monkeypatch.syspath_prepend(site)
    monkeypatch.setenv("PYTHONPATH", str(site), prepend=os.pathsep)


def assert_holds(new, old, place=""):
    """All that `old` says is still said. Tables may have gained keys."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert key in new, f"{place}.{key} is gone"
            assert_holds(new[key], value, f"{place}.{key}")
    elif isinstance(old, list):
        assert len(new) == len(old), place
        for index, value in enumerate(old):
            assert_holds(new[index], value, f"{place}[{index}]")
    elif isinstance(old, float):
        assert abs(new - old) <= 1e-12 * abs(old), place
    else:
        assert new == old, place
