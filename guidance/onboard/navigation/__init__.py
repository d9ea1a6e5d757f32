"""Turns fixes into estimates of each deputy's state and thruster."""

from guidance.onboard.navigation.estimator import Burn
from guidance.onboard.navigation.navigator import Navigator
from guidance.onboard.navigation.thrusters import Thruster

__all__ = ["Burn", "Navigator", "Thruster"]
