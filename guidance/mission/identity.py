"""What tells one mission from another, in a checkpoint or across a link."""

import dataclasses
import hashlib
from typing import Any

# Release 0.1 named every field, in this order, so these always count. A later field counts only
# if it is not at its default: adding one then leaves every existing identity as it was.
_ALWAYS_STATED = {
    "Scenario": "name chief deputies schedule keep_out_m margin_m epoch",
    "Chief": "elements semi_major_axis_m eccentricity inclination_rad raan_rad arg_perigee_rad "
    "mean_anomaly_rad",
    "Deputy": "name initial_roe_m target_roe_m max_acceleration_m_s2 max_slew_rate_rad_s mass_kg "
    "min_acceleration_m_s2",
    "Schedule": "duration_orbits burns burn_orbits coast_s slew_margin_s switch_times_s "
    "no_thrust_s no_thrust_in_eclipse",
    "SimulationSettings": "position_noise_m velocity_noise_m_s thrust_error pointing_error_rad "
    "initial_error_m differential_drag_m_s2 ballistic_m2_kg ballistic_spread specific_impulse_s "
    "link_delay_s link_loss clock cpu_slowdown guidance_budget_s hold_orbits faults",
    "Fault": "kind time_s duration_s deputy factor",
}


def identity_of(value: object) -> bytes:
    """Eight bytes for a scenario, or for a tuple of it and other settings."""
    return hashlib.sha256(_stated(value).encode()).digest()[:8]


def _stated(value: Any) -> str:
    if isinstance(value, tuple):
        return f"({', '.join(map(_stated, value))}{',' * (len(value) == 1)})"
    if not dataclasses.is_dataclass(value):
        return repr(value)
    kind = type(value).__name__
    keys = _ALWAYS_STATED.get(kind, "").split()
    keys += sorted(
        field.name
        for field in dataclasses.fields(value)
        if field.name not in keys and getattr(value, field.name) != _default_of(field)
    )
    return f"{kind}({', '.join(f'{key}={_stated(getattr(value, key))}' for key in keys)})"


def _default_of(field: dataclasses.Field[Any]) -> object:
    factory = field.default_factory
    return field.default if factory is dataclasses.MISSING else factory()
