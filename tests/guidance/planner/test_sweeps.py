import pytest

from guidance.planner.sweeps import Sweeps
from guidance.planner.tuning import Strategy


class StuckIterate:
    """One deputy whose intrusion no move changes."""

    deputies = (0,)

    def __init__(self, depth_m):
        self.depth_m = depth_m

    def intrusion_m(self):
        return self.depth_m


@pytest.mark.parametrize(
    ("max_sweeps", "flown_depth_m", "resumes"), [(100, 25, True), (100, 1.5, False), (5, 25, False)]
)
def test_a_stall_does_not_hide_a_conflict_that_the_next_flight_finds(
    monkeypatch, max_sweeps, flown_depth_m, resumes
):
    iterate = StuckIterate(1.0)
    monkeypatch.setattr(Sweeps, "_move", lambda _sweeps, _deputy: iterate.depth_m)
    sweeps = Sweeps(iterate, Strategy(100.0, 1.5, max_sweeps=max_sweeps), burn_merit=None)
    assert list(sweeps.clear_conflicts())
    assert sweeps.exhausted

    iterate.depth_m = flown_depth_m
    assert bool(list(sweeps.clear_conflicts())) == resumes
    assert sweeps.count <= max_sweeps
