"""The fixtures are opened again, by code whose classes have each gained a field."""

import os
import subprocess
import sys
from pathlib import Path

from tests.support import ROOT

HERE = Path(__file__).parent
HAVE_THE_FIELD = """
from guidance import Deputy, Scenario
from hil_sim import Campaign, Fault, SimulationSettings
from hil_sim.campaign import Run
assert Scenario.trial == Deputy.trial == SimulationSettings.trial == Fault.trial == Campaign.trial
assert "trial" in Run._fields
"""


def test_every_stored_file_opens_after_fields_are_added(monkeypatch, tmp_path):
    monkeypatch.setenv("PYTHONPATH", str(HERE / "trial_fields"), prepend=os.pathsep)
    tests = [HERE / "test_release_0_1.py", HERE / "test_link_0_1.py"]
    options = ["-q", "-p", "no:cacheprovider", "--basetemp", tmp_path / "inner"]
    # These take longest, and rest on the same identities as the other campaign and link tests.
    options += ["-k", "not half_finished and not todays_plant"]
    for arguments in (["-c", HAVE_THE_FIELD], ["-m", "pytest", *options, *tests]):
        result = subprocess.run(
            [sys.executable, *arguments], cwd=ROOT, capture_output=True, text=True, timeout=600
        )
        assert result.returncode == 0, result.stdout + result.stderr
