import sys

import pytest

from ground_tools import import_scenario
from tests.ground_tools.orbit_data.orbit_files import EPOCH


@pytest.fixture
def saved(tmp_path):
    def save(*contents, encoding="utf-8"):
        paths = [tmp_path / f"{number}.txt" for number in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return paths

    return save


@pytest.fixture
def imported(saved):
    """From texts about the made-up formation of `orbit_files`."""

    def read(*texts, chief="alpha", encoding="utf-8", **options):
        paths = saved(*texts, encoding=encoding)
        return import_scenario(paths, chief, **{"epoch": EPOCH, **options})

    return read


@pytest.fixture
def kites(saved):
    """From texts about the formation in `cases`."""
    return lambda *texts, chief="KITE 1", **options: import_scenario(
        saved(*texts), chief, **options
    )


@pytest.fixture
def without(monkeypatch):
    """Makes a package look as if it were not installed."""
    return lambda package: monkeypatch.setitem(sys.modules, package, None)
