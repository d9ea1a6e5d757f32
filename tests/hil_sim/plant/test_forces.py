import numpy as np

from guidance.dynamics import orbit
from hil_sim.plant.forces import FullForces, j2_forces


def test_full_forces_add_harmonics_and_drag_of_the_right_size():
    states = orbit.formation_states(np.array([6.78e6, 1.0, 0, 0, 1.7, 0.3]), [[0, 1, 0, 0, 0, 0]])
    full = FullForces(None, np.array([0.0, 0.01]))(100.0, states)
    assert 1e-5 < np.linalg.norm(full[0] - j2_forces(100.0, states)[0]) < 5e-4
    drag = (full[1] - full[0]) - np.diff(j2_forces(100.0, states), axis=0)[0]
    speed = np.linalg.norm(states[1, 3:])
    density = -2 * (drag @ states[1, 3:]) / (0.01 * speed**3)
    assert 1e-12 < density < 1e-11  # at 400 km
