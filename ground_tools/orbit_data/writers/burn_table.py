"""Every firing as a row of CSV."""

import io

import numpy as np

from ground_tools.orbit_data.writers.flight import FRAME, Flight
from ground_tools.text import CsvWriter
from guidance.dynamics import orbit

_MOMENTS = ("start", "middle", "end")
_HEADINGS = (
    *("deputy", "burn", "start_utc", "end_utc", "start_s", "duration_s"),
    *("acceleration_m_s2", "thrust_n", "delta_v_m_s", "direction_r", "direction_t", "direction_n"),
    *(f"{moment}_{FRAME.lower()}_{axis}" for moment in _MOMENTS for axis in "xyz"),
    "delta_mass_kg",
    *(f"{moment}_own_{axis}" for moment in _MOMENTS for axis in "rtn"),
)


def burn_table_text(flight: Flight) -> str:
    text = io.StringIO()
    table = CsvWriter(text, _HEADINGS)
    for body in range(1, flight.bodies):
        burns = flight.burns(body)
        times_s = np.ravel([np.linspace(b.start_s, b.end_s, len(_MOMENTS)) for b in burns])
        pairs = flight.pair_states(body, times_s).reshape(len(burns), len(_MOMENTS), 2, 6)
        for burn, states in zip(burns, pairs, strict=True):
            direction = burn.acceleration_m_s2 / burn.size_m_s2
            mass_kg = flight.mass_kg(body, burn, burn.start_s)
            inertial = [direction @ orbit.rtn_axes(state) for state in states[:, 0]]
            own = [
                orbit.rtn_axes(s) @ along for s, along in zip(states[:, 1], inertial, strict=True)
            ]
            table.row(
                flight.deputy(body).name,
                burn.number,
                f"{flight.utc(burn.start_s)}Z",
                f"{flight.utc(burn.end_s)}Z",
                burn.start_s,
                burn.end_s - burn.start_s,
                burn.size_m_s2,
                mass_kg and mass_kg * burn.size_m_s2,
                burn.size_m_s2 * (burn.end_s - burn.start_s),
                *np.concatenate([direction, *inertial]).tolist(),
                flight.mass_change_kg(body, burn, burn.start_s, burn.end_s),
                *np.concatenate(own).tolist(),
            )
    return text.getvalue()
