"""Rotations between the inertial frames that orbit data come in (IAU 2006/2000A)."""

import erfa
import numpy as np

from ground_tools.errors import InputError
from ground_tools.orbit_data.instants import Instant, julian_tt
from guidance.arrays import Floats

_OF_J2000 = ("EME2000", "J2000", "GCRF", "ICRF")
_OF_DATE = ("MOD", "TOD", "TEME")


def check_frame(name: str) -> None:
    if name not in _OF_J2000 + _OF_DATE:
        is_earth_fixed = name.startswith(("ITRF", "ECEF", "EFG", "TDR", "GRC", "GTOD"))
        why = (
            " is Earth-fixed, which needs Earth orientation data"
            if is_earth_fixed
            else " is not known"
        )
        raise InputError(f"frame {name}{why}; use {', '.join(_OF_J2000 + _OF_DATE)}")


def from_gcrf(name: str, instant: Instant) -> Floats:
    """The matrix that takes a GCRF vector into the frame, as that stands at the instant."""
    check_frame(name)
    date = julian_tt(instant)
    if name in ("GCRF", "ICRF"):
        return np.eye(3)
    if name in ("EME2000", "J2000"):
        return erfa.bp06(*date)[0]
    if name == "MOD":
        return erfa.pmat06(*date)
    true_of_date = erfa.pnm06a(*date)
    if name == "TOD":
        return true_of_date
    # TEME has the true equator, and the x axis that 1982 sidereal time counts from.
    # Earth rotation cancels in the difference, so TT may stand in for UT1.
    return erfa.rz(erfa.gst06a(*date, *date) - erfa.gmst82(*date), true_of_date)


def rotated(matrix: Floats, states: Floats) -> Floats:
    """These frames turn too slowly to add anything to a velocity."""
    return (states.reshape(-1, 3) @ matrix.T).reshape(states.shape)
