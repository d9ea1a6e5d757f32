"""Rotations between the frames that orbit data come in (IAU 2006/2000A)."""

import re
from functools import cached_property, lru_cache
from pathlib import Path

import erfa
import numpy as np

from ground_tools.errors import InputError
from ground_tools.orbit_data.earth_orientation import SPIN_RAD_S, Orientation, orientation_at
from ground_tools.orbit_data.instants import Instant, julian_tt, julian_ut1
from guidance.arrays import Floats

_INERTIAL = ("EME2000", "J2000", "GCRF", "ICRF", "MOD", "TOD", "TEME")
# The realisations of the ITRF agree to centimetres.
_ITRF = re.compile(r"(ITRF|IG[SB])[-_ ]?\d*|ECEF|WGS-?84")
# These turn with the Earth about the true pole, so they have no polar motion.
_ABOUT_TRUE_POLE = ("TDR", "GTOD", "EFG", "PEF")


def known_frame(name: str) -> str:
    """The frame's name here: each kind of Earth-fixed frame has only one."""
    if name in _INERTIAL:
        return name
    if name in _ABOUT_TRUE_POLE:
        return "TDR"
    if _ITRF.fullmatch(name):
        return "ITRF"
    raise InputError(f"frame {name} is not known; use {', '.join(_INERTIAL)}, ITRF or TDR")


def is_earth_fixed(frame: str) -> bool:
    return frame not in _INERTIAL


@lru_cache(maxsize=256)
def from_gcrf(frame: str, instant: Instant) -> Floats:
    """The matrix that takes a GCRF vector into an inertial frame, as that stands at the instant."""
    date = julian_tt(instant)
    if frame in ("GCRF", "ICRF"):
        return np.eye(3)
    if frame in ("EME2000", "J2000"):
        return erfa.bp06(*date)[0]
    if frame == "MOD":
        return erfa.pmat06(*date)
    true_of_date = erfa.pnm06a(*date)
    if frame == "TOD":
        return true_of_date
    # TEME has the true equator, and the x axis that 1982 sidereal time counts from.
    # Earth rotation cancels in the difference, so TT may stand in for UT1.
    return erfa.rz(erfa.gst06a(*date, *date) - erfa.gmst82(*date), true_of_date)


def rotated(matrix: Floats, states: Floats) -> Floats:
    """Inertial frames turn too slowly to add anything to a velocity."""
    return (states.reshape(-1, 3) @ matrix.T).reshape(states.shape)


class StartFrame:
    """The true equator and equinox of one instant, held fixed. A scenario is stated in it."""

    def __init__(self, instant: Instant, orientation_table: Path | None = None) -> None:
        self.instant, self._table = instant, orientation_table

    @cached_property
    def orientation(self) -> Orientation:
        return orientation_at(self.instant, self._table)

    def from_inertial(self, frame: str, frame_epoch: Instant) -> Floats:
        return from_gcrf("TOD", self.instant) @ from_gcrf(frame, frame_epoch).T

    def to_turning(self, offsets_s: Floats | float) -> Floats:
        """Matrices into the frame that turns with the Earth, at times after the instant."""
        return erfa.rz(self._sidereal_rad + SPIN_RAD_S * offsets_s, np.eye(3))

    @cached_property
    def _sidereal_rad(self) -> float:
        ut1 = julian_ut1(self.instant, self.orientation.ut1_minus_tai_s)
        return erfa.gst06a(*ut1, *julian_tt(self.instant))

    def converted(
        self, states: Floats, offsets_s: Floats, frame: str, frame_epoch: Instant
    ) -> Floats:
        """Rows of states at times after the instant. Only a frame of date uses `frame_epoch`."""
        if not is_earth_fixed(frame):
            return rotated(self.from_inertial(frame, frame_epoch), states)
        if frame == "ITRF":
            pole = erfa.pom00(self.orientation.pole_x_rad, self.orientation.pole_y_rad, 0.0)
            states = rotated(pole.T, states)
        velocities = states[:, 3:] + np.cross((0.0, 0.0, SPIN_RAD_S), states[:, :3])
        vectors = np.stack([states[:, :3], velocities], axis=1)
        return (vectors @ self.to_turning(offsets_s)).reshape(-1, 6)
