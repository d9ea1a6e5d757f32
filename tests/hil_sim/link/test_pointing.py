"""What a deputy is told of its direction, against the geometry of the plant's true states."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from benchmarks import reference
from guidance import Schedule
from guidance.onboard.commanding import with_pointing
from hil_sim import simulate
from tests.ground_tools.wide_cases import wide_plan
from tests.hil_sim.flights import Log, command


def axes(state):
    radial, normal = state[:3], np.cross(state[:3], state[3:])
    rows = np.array([radial, np.cross(normal, radial), normal])
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def test_a_far_deputy_is_told_its_own_direction_over_the_link():
    log, scenario = Log(), wide_plan("far").scenario
    simulate(replace(scenario, schedule=Schedule(duration_orbits=1.5, burns=8)), recorder=log)
    offsets = []
    for _, sent in log.sent:
        states = log.states[60.0 * ((sent.burn_start_s + sent.burn_end_s) // 120)]
        true = axes(states[1 + sent.deputy]) @ (sent.direction_rtn @ axes(states[0]))
        assert sent.direction_own_rtn == pytest.approx(true, abs=1e-3)
        offsets.append(np.linalg.norm(true - sent.direction_rtn))
    assert max(offsets) > 0.1


@pytest.mark.parametrize(
    ("first", "last", "lead"),
    [(-0.08, 0.08, 0.0), (-0.5, 0.5, 0.0), (0.0, 0.2, 0.01), (2, 3, 0.01)],
)
def test_no_steady_turn_follows_a_burn_on_an_eccentric_orbit_better(first, last, lead):
    """The burn is between two mean anomalies, and the deputy leads by another."""
    rate_rad_s, shares = np.sqrt(reference.MU / 37e6**3), (np.arange(100) + 0.5) / 100

    def pair(anomaly):
        elements = [[37e6, 0.8, 1.0, 0.3, 0.5, anomaly + ahead] for ahead in (0.0, lead)]
        return np.array([reference.cartesian(np.array(each)) for each in elements])

    duration_s, path = (
        (last - first) / rate_rad_s,
        [pair(first + s * (last - first)) for s in shares],
    )
    burn = replace(command(), burn_start_s=0.0, burn_end_s=duration_s, direction_rtn=(0, 1, 0))
    told = with_pointing(burn, pair(first))
    true = np.array([axes(chief)[1] for chief, _ in path])

    def errors_rad(scale):
        turns = np.outer(scale * shares * duration_s, told.turn_rate_inertial_rad_s)
        cosines = (Rotation.from_rotvec(turns).apply(told.direction_inertial) * true).sum(axis=1)
        return np.arccos(cosines.clip(max=1))

    assert told.direction_inertial == pytest.approx(axes(pair(first)[0])[1])
    assert np.square(errors_rad(1)).sum() < min(
        np.square(errors_rad(s)).sum() for s in (0.95, 1.05)
    )
    own = np.array([axes(deputy) @ along for (_, deputy), along in zip(path, true, strict=True)])
    mean = own.mean(axis=0)
    assert told.direction_own_rtn == pytest.approx(mean / np.linalg.norm(mean), abs=2e-3)
