"""Orbit data for a made-up formation, written by other libraries or from the standards."""

import math
from datetime import UTC, datetime

import brahe
import numpy as np
from sgp4 import exporter
from sgp4.api import WGS72, Satrec

EPOCH = datetime(2026, 3, 18, 12, tzinfo=UTC)
# Number, eccentricity, node and mean anomaly in degrees.
SATELLITES = {
    "ALPHA": (90001, 0.0012, 40.0, 270.0),
    "BÊTA": (90002, 0.00124, 40.003, 270.004),
    "GAMMA": (90003, 0.00116, 39.997, 269.995),
    "FAR": (90004, 0.0012, 40.0, 280.0),
    "TALL": (90005, 0.86, 40.0, 270.0),
}
brahe.set_global_eop_provider(brahe.StaticEOPProvider.from_zero())


def record(name):
    number, eccentricity, node_deg, anomaly_deg = SATELLITES[name]
    days = (EPOCH - datetime(1949, 12, 31, tzinfo=UTC)).total_seconds() / 86_400
    rate_rad_min = (15.1 if eccentricity < 0.1 else 0.8) * math.tau / 1440
    angles = np.radians([90.0, 97.5, anomaly_deg])
    made = Satrec()
    made.sgp4init(
        WGS72,
        "i",
        number,
        days,
        1e-4,
        0,
        0,
        eccentricity,
        *angles,
        rate_rad_min,
        math.radians(node_deg),
    )
    made.intldesg = f"26001{name[0]}"
    return made


def tle(names=SATELLITES, titled=True):
    return "".join(
        f"{name}\n" * titled + "\n".join(exporter.export_tle(record(name))) + "\n" for name in names
    )


def gcrf_state(name, time_s=0.0):
    teme_m = 1e3 * np.array(record(name).sgp4_tsince(time_s / 60)[1:])
    return (teme_m @ brahe.rotation_gcrf_to_teme(brahe.Epoch(EPOCH) + time_s)).ravel()


def _kvn(kind, lines):
    head = [f"CCSDS_{kind}_VERS = 2.0", "CREATION_DATE = 2026-03-18T00:00:00", "ORIGINATOR = TEST"]
    return "\n".join([*head, *lines]) + "\n"


def _metadata(name, frame, system="UTC"):
    return [
        f"OBJECT_NAME = {name}",
        f"OBJECT_ID = 2026-001{name[0]}",
        "CENTER_NAME = EARTH",
        f"REF_FRAME = {frame}",
        f"TIME_SYSTEM = {system}",
    ]


def omm(name):
    fields = exporter.export_omm(record(name), name)
    keys = "MEAN_ELEMENT_THEORY EPOCH MEAN_MOTION ECCENTRICITY INCLINATION RA_OF_ASC_NODE "
    keys += "ARG_OF_PERICENTER MEAN_ANOMALY NORAD_CAT_ID BSTAR MEAN_MOTION_DOT MEAN_MOTION_DDOT"
    return _kvn("OMM", [*_metadata(name, "TEME"), *(f"{k} = {fields[k]}" for k in keys.split())])


def opm(name, frame="GCRF", system="UTC"):
    turn = np.eye(3)
    if frame != "GCRF":
        rotation = getattr(brahe, f"rotation_gcrf_to_{frame.lower()}")
        turn = rotation() if frame == "EME2000" else rotation(brahe.Epoch(EPOCH))
    state_km = (gcrf_state(name).reshape(2, 3) @ turn.T).ravel() / 1e3
    clock = {"UTC": "12:00:00", "TAI": "12:00:37", "GPS": "12:00:18", "TT": "12:01:09.184"}[system]
    keys = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
    values = [f"{key} = {value:.12f}" for key, value in zip(keys, state_km, strict=True)]
    return _kvn("OPM", [*_metadata(name, frame, system), f"EPOCH = 2026-03-18T{clock}", *values])


def oem(name):
    """Its points straddle the epoch, and none is at it."""
    rows = []
    for time_s in range(-330, 331, 60):
        minute, second = divmod(720 * 60 + time_s, 60)
        label = f"2026-077T{minute // 60}:{minute % 60:02}:{second:02}"
        rows.append([label, *(f"{km:.12f}" for km in gcrf_state(name, time_s) / 1e3)])
    span = [f"START_TIME = {rows[0][0]}", f"STOP_TIME = {rows[-1][0]}"]
    return _kvn(
        "OEM", ["META_START", *_metadata(name, "GCRF"), *span, "META_STOP", *map(" ".join, rows)]
    )
