"""CCSDS orbit messages: OMM, OPM and OEM, in KVN and XML."""

import itertools
import math
import re
from collections.abc import Iterator
from datetime import UTC, datetime
from fractions import Fraction
from typing import Any

import ccsds_ndm
import numpy as np
from sgp4.api import WGS72, Satrec

from ground_tools.errors import InputError
from ground_tools.orbit_data import instants
from ground_tools.orbit_data.frames import check_frame, from_gcrf, rotated
from ground_tools.orbit_data.sources import ElementSet, Ephemeris, Source, StateVector
from guidance.arrays import Floats

_KEY_LINE = re.compile(r"(\w+)\s*=\s*(.*?)\s*(?:\[(.*)\])?")
_TIME = re.compile(r"(?i)\d{4}-[\d-]+T[\d:.]+Z?")
_KEYWORDS = ("META_START", "META_STOP", "COVARIANCE_START", "COVARIANCE_STOP")
_STATE_KEYS = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
_METRES = ("m", "m/s", "m*s**-1", "m\u00d7s\u207b\u00b9")
# Blocks that an import has no use for. Odd units or frames in them must not stop it.
_UNUSED = re.compile(r"COV_REF_FRAME|C[XYZ](_DOT)?_[XYZ](_DOT)?|(SOLAR_RAD|DRAG)_(AREA|COEFF)")
_SGP4_EPOCH_ZERO = datetime(1949, 12, 31, tzinfo=UTC)
_SGP4_THEORIES = ("SGP4", "SGP/SGP4", "TLE")


def is_message(text: str) -> bool:
    return text.lstrip().startswith("<") or bool(re.search(r"(?im)^\s*CCSDS_\w+_VERS\s*=", text))


def sources_in(text: str) -> Iterator[Source]:
    text = text.lstrip()
    if text.startswith("<"):
        # It is text by now, whatever encoding it declares.
        parts = [re.sub(r"^<\?xml[^>]*\?>", '<?xml version="1.0" encoding="UTF-8"?>', text)]
    else:
        parts = re.split(r"(?m)^(?=CCSDS_\w+_VERS =)", _tidied(text))[1:]
    for part in parts:
        try:
            parsed = ccsds_ndm.from_str(part)
        except (ccsds_ndm.NdmError, ValueError, OSError) as error:
            raise InputError(
                f"is not a valid CCSDS message: {' '.join(str(error).split())[:300]}"
            ) from None
        for message in getattr(parsed, "messages", [parsed]):
            yield from _sources_of(message)


def _tidied(text: str) -> str:
    """KVN as the standard spells it: keys in capitals, no stray space, and states in kilometres."""
    lines, is_oem = [], bool(re.search(r"(?i)CCSDS_OEM_VERS", text))
    for line in map(str.strip, text.split("\n")):
        if line.upper().startswith("COMMENT"):
            line = ""
        elif line.upper() in _KEYWORDS or re.match(r"\d{4}-", line):
            line = " ".join(line.upper().split())
        elif parts := _KEY_LINE.fullmatch(line):
            key, value, unit = parts[1].upper(), parts[2], parts[3]
            if _TIME.fullmatch(value):
                value = value.upper()
            elif key in _STATE_KEYS and unit and unit.strip().lower() in _METRES:
                value, unit = _in_kilometres(key, value), None
            elif unit is not None and key not in ("OBJECT_NAME", "OBJECT_ID", "ORIGINATOR"):
                unit = unit.strip() if key == "BSTAR" else unit.strip().lower()
            line = f"{key} = {value}" + ("" if unit is None else f" [{unit}]")
            line = "" if _UNUSED.fullmatch(key) and not is_oem else line
        lines.append(line)
    return "\n".join(filter(None, lines)) + "\n"


def _in_kilometres(key: str, metres: str) -> str:
    try:
        return repr(float(metres) / 1e3)
    except ValueError:
        raise InputError(f"{key}: {metres!r} is not a number") from None


def _sources_of(message: Any) -> Iterator[Source]:
    readers = {"Opm": _state_vector, "Omm": _element_set, "Oem": _ephemeris}
    kind = type(message).__name__
    if kind not in readers:
        raise InputError(
            f"is a CCSDS {kind.upper()}; only OMM, OPM and OEM hold an orbit to import"
        )
    for segment in message.segments if kind == "Oem" else [message.segment]:
        metadata = segment.metadata
        name = " ".join(metadata.object_name.split())
        try:
            if (centre := _word(metadata.center_name)) != "EARTH":
                raise InputError(f"its centre is {centre}, not the Earth")
            check_frame(_word(metadata.ref_frame))
            yield readers[kind](
                segment, {"name": name, "identifiers": (metadata.object_id.strip(),)}
            )
        except InputError as error:
            raise InputError(f"{name}: {error}") from None


def _word(text: str) -> str:
    return text.strip().upper()


def _instant(metadata: Any, text: str) -> instants.Instant:
    return instants.from_ccsds(text, _word(metadata.time_system))


def _frame_epoch(metadata: Any) -> instants.Instant | None:
    return _instant(metadata, metadata.ref_frame_epoch) if metadata.ref_frame_epoch else None


def _states_m(vectors: list[Any]) -> Floats:
    states = 1e3 * np.array([[v.x, v.y, v.z, v.x_dot, v.y_dot, v.z_dot] for v in vectors])
    if not len(states) or not np.isfinite(states).all():
        raise InputError("it has no state, or one that is not finite")
    return states


def _state_vector(segment: Any, names: dict[str, Any]) -> Source:
    metadata, vector = segment.metadata, segment.data.state_vector
    epoch = _instant(metadata, vector.epoch)
    to_gcrf = from_gcrf(_word(metadata.ref_frame), _frame_epoch(metadata) or epoch).T
    burns = [
        (_instant(metadata, m.man_epoch_ignition), m.man_duration)
        for m in segment.data.maneuver_parameters
    ]
    return StateVector(
        **names,
        epoch=epoch,
        state=rotated(to_gcrf, _states_m([vector])[0]),
        manoeuvres=[(start, start + Fraction(duration_s)) for start, duration_s in burns],
    )


def _ephemeris(segment: Any, names: dict[str, Any]) -> Source:
    metadata, vectors = segment.metadata, segment.data.state_vector
    states, times = _states_m(vectors), [_instant(metadata, vector.epoch) for vector in vectors]
    if any(later <= earlier for earlier, later in itertools.pairwise(times)):
        raise InputError("the times of its ephemeris do not increase")
    return Ephemeris(
        **names,
        epoch=max(times[0], _instant(metadata, metadata.useable_start_time or metadata.start_time)),
        end=min(times[-1], _instant(metadata, metadata.useable_stop_time or metadata.stop_time)),
        instants=times,
        states=states,
        frame=_word(metadata.ref_frame),
        frame_epoch=_frame_epoch(metadata),
    )


def _element_set(segment: Any, names: dict[str, Any]) -> Source:
    metadata, mean, extra = (
        segment.metadata,
        segment.data.mean_elements,
        segment.data.tle_parameters,
    )
    if (theory := _word(metadata.mean_element_theory)) not in _SGP4_THEORIES:
        raise InputError(f"its mean elements are of the theory {theory}; only SGP4 is supported")
    if _word(metadata.ref_frame) != "TEME":
        raise InputError(f"SGP4 elements are in TEME, but its frame is {metadata.ref_frame}")
    if mean.mean_motion is None or extra is None or extra.bstar is None:
        raise InputError("SGP4 needs MEAN_MOTION and BSTAR")
    epoch, record = _instant(metadata, mean.epoch), Satrec()
    days = (instants.to_datetime(epoch) - _SGP4_EPOCH_ZERO).total_seconds() / 86_400
    perigee, inclination, anomaly, node = map(
        math.radians,
        (mean.arg_of_pericenter, mean.inclination, mean.mean_anomaly, mean.ra_of_asc_node),
    )
    rate_rad_min = mean.mean_motion * math.tau / 1440
    record.sgp4init(
        WGS72,
        "i",
        0,
        days,
        extra.bstar,
        0.0,
        0.0,
        mean.eccentricity,
        perigee,
        inclination,
        anomaly,
        rate_rad_min,
        node,
    )
    identifiers = (*names["identifiers"], str(extra.norad_cat_id or ""))
    return ElementSet(name=names["name"], identifiers=identifiers, epoch=epoch, record=record)
