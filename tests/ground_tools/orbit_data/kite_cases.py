"""Made-up satellites in real formats, and the deputy's right elements in metres."""

import gzip
from pathlib import Path

import numpy as np
import pytest

NEAR = (0, 449.44, 0, 0, 0, 238.27)
FAR = (0, 898.88, 0, 0, 0, 476.54)
HELIX = (1.07, 452.34, 34.52, 204.79, 120.49, 239.04)
SAVED_AS = {
    "plain": str.encode,
    "bom-crlf": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "gzip": lambda text: gzip.compress(text.encode()),
}


def case(name):
    return (Path(__file__).parent / "cases" / name).read_text()


def assert_deputies(scenario, *expected_m, tolerance_m=0.05):
    found_m = np.array([deputy.initial_roe_m for deputy in scenario.deputies])
    assert found_m == pytest.approx(np.array(expected_m), abs=tolerance_m)
