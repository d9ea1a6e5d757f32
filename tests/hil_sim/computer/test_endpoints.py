from dataclasses import replace

import pytest

from guidance.solvers import shipped_solvers
from hil_sim import Fault, simulate
from hil_sim.computer import Mission
from hil_sim.simulation import ClosedLoop, Pacing
from tests.hil_sim.flights import Log, Tapped
from tests.hil_sim.test_commanded_flights import ERRORS, PAIR


@pytest.mark.parametrize("kind", ["corrupt_packets", "repeated_packets"])
def test_the_short_cut_in_one_process_flies_as_a_link_does(kind):
    faults = [
        Fault(kind=kind, time_s=0, duration_s=6000),
        Fault(kind="reboot", time_s=2000),
        Fault(kind="cpu_stall", time_s=3000),
    ]
    settings, short, linked = replace(ERRORS, faults=faults), Log(), Log()
    mission = Mission(PAIR, settings, shipped_solvers())
    expected = ClosedLoop(mission, "j2", 0, linked, None).fly(Tapped(mission), Pacing())
    simulate(PAIR, settings, recorder=short)
    assert (linked.housekeeping[-1].rejected_packets > 50) == (kind == "corrupt_packets")
    for name in ("events", "sent", "housekeeping", "estimates"):
        assert repr(getattr(short, name)) == repr(getattr(linked, name))
    unrecorded = simulate(PAIR, settings)
    for name in ("min_separation_m", "final_error_m", "delta_v_m_s", "worst_task_s"):
        assert getattr(unrecorded, name) == getattr(expected, name)
