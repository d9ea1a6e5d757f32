import pytest

from benchmarks.random_scenarios import random_scenario
from benchmarks.sweep import try_scenario


@pytest.mark.parametrize("index", range(16))
def test_a_slice_of_the_random_sweep(index):
    outcome = try_scenario(random_scenario(0, index))
    assert not outcome.wrongly_safe
    assert outcome.status == "safe" or not outcome.has_spare
    assert outcome.margin_kept >= 0.5
