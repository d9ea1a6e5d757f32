"""A deputy's state at the start, and its manoeuvres."""

import itertools

import numpy as np

from ground_tools.orbit_data.writers import kvn_parts
from ground_tools.orbit_data.writers.flight import TIME_DECIMALS, Flight
from ground_tools.orbit_data.writers.own_frame import Part, parts_of

PLACEHOLDER_MASS_KG = 1.0
_STATE_KEYS = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
# The registry's name for RTN that turns. Orekit takes plain RTN to be the inertial kind.
_MANOEUVRE_FRAME = "RSW_ROTATING"
_MANOEUVRE_NOTE = (
    f"{_MANOEUVRE_FRAME} is this satellite's own RTN frame. It rotates with the orbit during each "
    "burn: do not freeze it at ignition. The acceleration is constant in it, and is MAN_DV over "
    "MAN_DURATION. The parts of a burn follow one another with no pause."
)


def opm_text(flight: Flight, body: int, name: str) -> str:
    deputy, state = flight.deputy(body), flight.pair_states(body, np.zeros(1))[0, 1]
    lines = [*kvn_parts.header("OPM", "3.0"), "", *kvn_parts.metadata(name), ""]
    lines.append(f"EPOCH = {flight.utc(0.0)}")
    for key, number in zip(_STATE_KEYS, kvn_parts.state_numbers(state), strict=True):
        lines.append(f"{key} = {number} [{'km/s' if 'DOT' in key else 'km'}]")
    lines += ["", *kvn_parts.comment(_spacecraft_note(flight, body))]
    lines.append(f"MASS = {deputy.mass_kg or PLACEHOLDER_MASS_KG} [kg]")
    note = kvn_parts.comment(_MANOEUVRE_NOTE)
    for number, group in itertools.groupby(parts_of(flight, body), lambda part: part.burn.number):
        parts = list(group)
        for index, part in enumerate(parts, 1):
            lines += ["", *note, f"COMMENT Burn {number}, part {index} of {len(parts)}"]
            lines += _manoeuvre(flight, body, part)
            note = []
    return "\n".join(lines) + "\n"


def _spacecraft_note(flight: Flight, body: int) -> str:
    deputy = flight.deputy(body)
    if deputy.mass_kg is None:
        note = "The mass is not known: this is a placeholder, and MAN_DELTA_MASS is 0."
    elif flight.specific_impulse_s is None:
        note = "The specific impulse is not known, so MAN_DELTA_MASS is 0."
    else:
        note = f"MAN_DELTA_MASS is for a specific impulse of {flight.specific_impulse_s:g} s."
    if deputy.drag_acceleration_m_s2:
        note += (
            " The plan counts on drag, which an OPM cannot state: a steady transversal "
            f"{deputy.drag_acceleration_m_s2!r} m/s**2 relative to the chief."
        )
    return note


def _manoeuvre(flight: Flight, body: int, part: Part) -> list[str]:
    change_kg = flight.mass_change_kg(body, part.burn, part.start_s, part.end_s)
    return [
        f"MAN_EPOCH_IGNITION = {flight.utc(part.start_s)}",
        f"MAN_DURATION = {part.end_s - part.start_s:.{TIME_DECIMALS}f} [s]",
        f"MAN_DELTA_MASS = {'0.0' if change_kg is None else f'{change_kg:.9e}'} [kg]",
        f"MAN_REF_FRAME = {_MANOEUVRE_FRAME}",
        *(
            f"MAN_DV_{axis} = {km_s:.15f} [km/s]"
            for axis, km_s in enumerate(part.delta_v_m_s / 1e3, 1)
        ),
    ]
