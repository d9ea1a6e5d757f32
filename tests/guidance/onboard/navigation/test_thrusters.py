import numpy as np
import pytest

from guidance.onboard import EventId
from guidance.onboard.navigation.thrusters import Thruster
from tests.guidance.onboard.executive import NOISY, Flight


def verdicts(thruster, *shares, link_in_doubt=False):
    return [
        event.name
        for share in shares
        for event, _ in thruster.observe(
            thruster.last_burn + 1, share, 0.01, link_in_doubt=link_in_doubt
        )
    ]


def test_a_thruster_is_believed_dead_or_useful_whatever_its_burns_show():
    rng, ends = np.random.default_rng(0), set()
    for _ in range(300):
        thruster = Thruster(0.02**2)
        for burn, delivered in enumerate(rng.uniform(-0.1, 0.4, size=6)):
            list(thruster.observe(burn, delivered, rng.uniform(0, 0.1)))
            assert thruster.efficiency == 0 or thruster.efficiency >= 0.15
        ends.add(thruster.efficiency == 0)
    assert ends == {False, True}


@pytest.mark.parametrize(
    ("shares", "expected", "efficiency"),
    [
        ((0, 1), ["BURN_MISSED", "COMMAND_LOST"], 1),
        ((0, 0, 0), ["BURN_MISSED", "THRUSTER_DEAD"], 0),
        ((0, 0, 0.9), ["BURN_MISSED", "THRUSTER_DEAD", "THRUSTER_RECOVERED"], 0.9),
        ((0.5, 0.5, 1), ["THRUSTER_WEAK", "THRUSTER_RECOVERED"], 1),
    ],
)
def test_no_verdict_is_final(shares, expected, efficiency):
    thruster = Thruster(0.02**2)
    assert verdicts(thruster, *shares) == expected
    assert thruster.efficiency == pytest.approx(efficiency)


def test_misses_are_put_down_to_a_silent_link_but_not_for_ever():
    found = verdicts(Thruster(0.02**2), 0, 0, 0, 0, link_in_doubt=True)
    assert found == ["COMMAND_LOST", "COMMAND_LOST", "BURN_MISSED", "THRUSTER_DEAD"]


def flown_with(share_of_b):
    flight = Flight(lambda deputy, burn: share_of_b(burn) if deputy == 1 else 1.0, NOISY)
    return flight.until_commanded(8)


def test_one_bad_burn_is_a_miss_and_changes_no_belief():
    flight = flown_with(lambda burn: float(burn > 0))
    # No fix comes before burn 0, so its command may as well have been lost.
    (text,) = flight.texts(EventId.COMMAND_LOST)
    assert "deputy 'B'" in text
    assert flight.texts(EventId.THRUSTER_DEAD) == flight.texts(EventId.THRUSTER_WEAK) == []
    np.testing.assert_allclose(flight.task.check_health().thrust_efficiency, 1, atol=0.02)


@pytest.mark.parametrize(
    ("share", "verdict"), [(0.6, EventId.THRUSTER_WEAK), (0.0, EventId.THRUSTER_DEAD)]
)
def test_a_lasting_fault_is_measured_and_gets_one_verdict(share, verdict):
    flight = flown_with(lambda burn: share)
    assert len(flight.texts(verdict)) == 1
    efficiency = flight.task.check_health().thrust_efficiency
    np.testing.assert_allclose(efficiency, [1, share, 1, 1], atol=0.02)
