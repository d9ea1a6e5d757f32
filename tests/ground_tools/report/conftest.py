import json

import pytest

from tests.releases.stored import copy_of, stored_json

# What release 0.1 did not record, for a flight that did its job.
NEWER_KEYS = {
    "arrived": True,
    "arrival_m": 10.0,
    "end_error_m": 0.25,
    "hold_firings": 3,
    "hold_delta_v_m_s_per_day": 0.0123,
}


@pytest.fixture
def simulated(tmp_path):
    """Makes a copy of the stored simulation's folder, with changes to its summary."""
    folder = copy_of("simulation", tmp_path)

    def edited(**changes):
        summary = stored_json("simulation/summary.json") | NEWER_KEYS | changes
        (folder / "summary.json").write_text(json.dumps(summary))
        return folder

    return edited
