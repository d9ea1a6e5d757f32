import brahe
import numpy as np
import pytest

import guidance
from guidance.dynamics import orbit
from guidance.mission import chief_mean_elements

CHIEF = np.array([4.2e6, -3.9e6, 3.8e6, -3900.0, 1900.0, 6255.0])
ROE_M = np.array([[10.0, -400, 50, -150, 300, 20], [0, 2000, 0, 0, 0, 0]])


def test_rtn_states_are_brahes():
    states = guidance.states_from_roe(CHIEF, ROE_M)
    rtn = guidance.rtn_from_states(CHIEF, states)
    for state, relative in zip(states, rtn, strict=True):
        assert relative == pytest.approx(brahe.state_eci_to_rtn(CHIEF, state), abs=1e-7)
    assert guidance.states_from_rtn(CHIEF, rtn) == pytest.approx(states, abs=1e-7)


def test_elements_come_back_and_mean_what_they_say():
    states = guidance.states_from_roe(CHIEF, ROE_M)
    assert guidance.roe_from_states(CHIEF, states) == pytest.approx(ROE_M, abs=0.01)
    assert guidance.roe_from_states(CHIEF, states[0]).shape == (6,)
    assert guidance.rtn_from_states(CHIEF, states[1])[:3] == pytest.approx([0, 2000, 0], abs=30)


def test_a_chief_from_a_state_starts_at_that_state():
    mean = chief_mean_elements(guidance.chief_from_state(CHIEF))
    assert orbit.EQUATOR.formation_states(mean, np.empty((0, 6)))[0] == pytest.approx(
        CHIEF, abs=0.01
    )


@pytest.mark.parametrize(
    ("chief", "states", "words"),
    [
        (CHIEF / 1e3, CHIEF, "chief_state: is not in orbit"),
        (CHIEF, [0, 100, 0, 0, 0, 0], "states: is not in orbit"),
        (CHIEF, CHIEF[:3], "rows of 6"),
        (CHIEF, "here", "rows of 6"),
        (CHIEF, CHIEF * np.nan, "finite"),
    ],
)
def test_bad_states_are_refused_by_name(chief, states, words):
    with pytest.raises(guidance.ScenarioError, match=words):
        guidance.roe_from_states(chief, states)
