"""How orbits move, where the Sun is, and what time it is.

Other rooms may use the `orbit` and `frames` modules whole.
"""

from guidance.dynamics.eclipse import eclipses_s
from guidance.dynamics.linear import DeputyModels, LinearModel
from guidance.dynamics.time_scales import EARTH_RATE_RAD_S, TIME_SCALES, MissionTime, mission_time_s

__all__ = [
    "EARTH_RATE_RAD_S",
    "TIME_SCALES",
    "DeputyModels",
    "LinearModel",
    "MissionTime",
    "eclipses_s",
    "mission_time_s",
]
