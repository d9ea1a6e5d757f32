"""Independent random streams, so that switching one error on never changes another's draws."""

from enum import IntEnum

import numpy as np


class Stream(IntEnum):
    INITIAL_STATE = 0
    THRUST_SCALE = 1
    POINTING = 2
    DRAG = 3
    BALLISTIC = 4
    NAVIGATION = 5
    UPLINK = 6
    DOWNLINK = 7
    GROUND = 8
    SKEW = 9


def generator(seed: int, stream: Stream, *place: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(stream, *place)))
