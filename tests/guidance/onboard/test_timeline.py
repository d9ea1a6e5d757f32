from dataclasses import replace

import numpy as np
import pytest

from guidance import Schedule
from guidance.onboard import TaskSettings
from guidance.onboard.timeline import Timeline, onboard_transfer
from tests.support import example, with_every_deputy


def on(schedule, **changes):
    return onboard_transfer(replace(with_every_deputy(example(), **changes), schedule=schedule))


@pytest.mark.parametrize(
    ("schedule", "burn_orbits", "cycle_orbits"),
    [
        (Schedule(duration_orbits=6, burns=24, coast_s=1300), 0.25 - 1300 / 5533, 0.25),
        (Schedule(duration_orbits=6, burns=6, coast_s=5000), 1 - 5000 / 5533, 0.3),
        (Schedule(duration_orbits=2, burns=64, coast_s=145), 0.125 - 4 * 145 / 5533, 0.125),
    ],
)
def test_a_hold_follows_the_schedules_burns_within_limits(schedule, burn_orbits, cycle_orbits):
    transfer = on(schedule)
    in_orbits = np.divide(Timeline(transfer, TaskSettings()).hold, transfer.model.orbit_s)
    np.testing.assert_allclose(in_orbits, [burn_orbits, cycle_orbits], atol=0.002)


def test_only_an_on_off_fleet_on_a_coarse_schedule_takes_burns_of_its_own():
    coarse = Schedule(duration_orbits=5, burns=2, no_thrust_s=[[9000, 12_000]])
    assert on(coarse).burns == 3
    own = on(coarse, thruster="on_off")
    assert own.burns > 20
    assert own.is_allowed.all()
    assert on(example().schedule, thruster="on_off").burns == 22
