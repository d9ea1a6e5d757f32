import numpy as np
import pytest

from guidance.onboard import EventId
from guidance.onboard.navigation.thrusters import Thruster
from tests.guidance.onboard.executive import NOISY, Flight


def test_a_thruster_is_believed_dead_or_useful_whatever_its_burns_show():
    rng, ends = np.random.default_rng(0), set()
    for _ in range(300):
        thruster, verdicts = Thruster(0.02**2), 0
        for burn, delivered in enumerate(rng.uniform(-0.1, 0.4, size=6)):
            seen = thruster.observe(burn, delivered, rng.uniform(0, 0.1))
            verdicts += sum(event.name == "THRUSTER_DEAD" for event, _ in seen)
            assert thruster.efficiency == 0 if verdicts else thruster.efficiency >= 0.15
        ends.add(verdicts)
    assert ends == {0, 1}


def flown_with(share_of_b):
    flight = Flight(lambda deputy, burn: share_of_b(burn) if deputy == 1 else 1.0, NOISY)
    return flight.until_commanded(8)


def test_one_bad_burn_is_a_miss_and_changes_no_belief():
    flight = flown_with(lambda burn: float(burn > 0))
    (text,) = flight.texts(EventId.BURN_MISSED)
    assert "deputy 'B'" in text
    assert flight.texts(EventId.THRUSTER_DEAD) == flight.texts(EventId.THRUSTER_WEAK) == []
    np.testing.assert_allclose(flight.task.check_health().thrust_efficiency, 1, atol=0.02)


@pytest.mark.parametrize(
    ("share", "verdict"), [(0.6, EventId.THRUSTER_WEAK), (0.0, EventId.THRUSTER_DEAD)]
)
def test_a_lasting_fault_is_measured_and_gets_one_verdict(share, verdict):
    flight = flown_with(lambda burn: share)
    assert len(flight.texts(EventId.BURN_MISSED)) == len(flight.texts(verdict)) == 1
    efficiency = flight.task.check_health().thrust_efficiency
    np.testing.assert_allclose(efficiency, [1, share, 1, 1], atol=0.02)
