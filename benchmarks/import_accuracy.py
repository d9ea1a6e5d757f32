"""How well import carries state vectors and reads ephemerides, against brahe's own propagator.

The truth has another gravity field to degree 120, another atmosphere, and radiation pressure.
An error is the largest of the six relative elements, in metres.
"""

import itertools
import math
import re
import sys
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

import brahe
import numpy as np
from astropy_iers_data import IERS_A_FILE

from benchmarks.orbit_texts import oem_text, opm_text, sp3_text
from ground_tools import InputError, import_scenario
from guidance.arrays import Floats
from guidance.dynamics import orbit
from guidance.mission import roe_frame_for

EPOCH = datetime(2026, 3, 18, 12, tzinfo=UTC)
STEP_S = 10
_HELIX_M = [[0, 450, 0, 200, 0, 240]]
_ALTITUDES_KM, _PHASES, _SPAN_S = (400, 500, 800), 4, 3 * 3600
_GAPS_MIN, _SPACINGS_S, _STARTS = (1, 30, 180), (10, 60, 300), 8
# Semi-major axis, eccentricity, inclination, and the mean anomalies at which flights start.
_HIGH_ORBITS = {
    "geostationary": (42_164e3, 2e-4, 0.05, (0.0, 1.6)),
    "e = 0.8, through perigee": (37_000e3, 0.8, 59.0, (-0.1, -0.8)),
    "e = 0.8, through apogee": (37_000e3, 0.8, 59.0, (2.0, 3.0)),
    "transfer orbit, through perigee": (24_400e3, 0.728, 7.0, (-0.15, -1.0)),
}
_BURN_M_S, _MODELS = 0.01, ("full", "J2")
# With no keep-out, every likely error is told and none is refused.
_NO_KEEP_OUT_M = 0.0


@dataclass(frozen=True)
class Truth:
    """[time, chief or deputy, state] in GCRF, every `STEP_S` from `EPOCH`."""

    states: Floats

    def roe_m(self, row: int) -> Floats:
        turn = brahe.rotation_gcrf_to_tod(brahe.Epoch(EPOCH) + float(STEP_S * row))
        states = (self.states[row].reshape(4, 3) @ turn.T).reshape(2, 6)
        # Near the equator, the frame is that of the chief's mean plane.
        chief = roe_frame_for(*orbit.elements_from_state(states[0])[4:]).mean_formation(states)[0]
        return roe_frame_for(*chief[4:]).mean_formation(states)[1][0]

    def earth_fixed(self, rows: range) -> Floats:
        times = (brahe.Epoch(EPOCH) + float(STEP_S * row) for row in rows)
        pairs = zip(times, self.states[rows], strict=True)
        return np.array([[brahe.state_gcrf_to_itrf(at, s) for s in pair] for at, pair in pairs])

    def with_burn(self, row: int, delta_v_m_s: float) -> "Truth":
        """Along the track, by the deputy, a moment after this row. J2 carries the difference."""
        before = self.states[row, 1]
        after = before + np.append(np.zeros(3), delta_v_m_s * orbit.rtn_axes(before)[1])
        times_s = STEP_S * np.arange(1.0, len(self.states) - row)
        flown = orbit.propagate(np.array([before, after]), [0, 0, 1], np.zeros((1, 1, 3)), times_s)
        states = self.states.copy()
        states[row + 1 :, 1] += flown[:, 1] - flown[:, 0]
        return Truth(states)


def flown_truth(altitude_km: float, phase: int, span_s: int) -> Truth:
    axis_m = orbit.EARTH_RADIUS_M + 1e3 * altitude_km
    chief = np.array([axis_m, 1.9 * phase, 1e-3, 0, math.radians(97.5), 2.4 * phase])
    return flown_about(chief, span_s)


def flown_about(chief_mean: Floats, span_s: int) -> Truth:
    brahe.set_global_eop_provider(brahe.FileEOPProvider.from_file(IERS_A_FILE, True, "Hold"))
    weather = brahe.StaticSpaceWeatherProvider.from_values(3.0, 15.0, 150.0, 150.0, 100)
    brahe.set_global_space_weather_provider(weather)
    value, analytic = brahe.ParameterSource.value, brahe.EphemerisSource.LowPrecision
    forces = brahe.ForceModelConfig(
        gravity=brahe.GravityConfiguration.spherical_harmonic(degree=120, order=120),
        drag=brahe.DragConfiguration(brahe.AtmosphericModel.NRLMSISE00, value(0.5), value(2.2)),
        srp=brahe.SolarRadiationPressureConfiguration(
            value(0.5), value(1.3), brahe.EclipseModel.CONICAL
        ),
        third_body=[
            brahe.ThirdBodyConfiguration(body, analytic)
            for body in (brahe.ThirdBody.SUN, brahe.ThirdBody.MOON)
        ],
        mass=value(100.0),
    )
    start, paths = brahe.Epoch(EPOCH), []
    for state in roe_frame_for(*chief_mean[4:]).formation_states(chief_mean, _HELIX_M):
        settings = brahe.NumericalPropagationConfig.default().with_initial_step(STEP_S)
        propagator = brahe.NumericalOrbitPropagator(start, state, settings, forces, None)
        paths.append([state])
        for time_s in range(STEP_S, span_s + 1, STEP_S):
            propagator.propagate_to(start + float(time_s))
            paths[-1].append(propagator.current_state())
    return Truth(np.array(paths).transpose(1, 0, 2))


def _imported(texts: list[str], truth: Truth, row: int, model: str) -> tuple[float, str]:
    """The error, or NaN for a refusal, and the warnings."""
    start = EPOCH + timedelta(seconds=STEP_S * row)
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        paths = [Path(folder) / str(index) for index in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text)
        try:
            with _installed(model):
                scenario = import_scenario(paths, "L01", epoch=start, keep_out_m=_NO_KEEP_OUT_M)
        except InputError:
            return math.nan, ""
    error_m = np.abs(scenario.deputies[0].initial_roe_m - truth.roe_m(row)).max()
    return error_m, " ".join(str(warning.message) for warning in told)


@contextmanager
def _installed(model: str) -> Iterator[None]:
    modules: dict[str, Any] = sys.modules
    modules["brahe"] = brahe if model == "full" else None
    try:
        yield
    finally:
        modules["brahe"] = brahe


def _bridged(truths: list[Truth], gap_s: int, model: str) -> str:
    results = []
    for truth in truths:
        chief = opm_text("L01", "GCRF", EPOCH, 0, truth.states[0, 0])
        deputy = opm_text("L02", "GCRF", EPOCH, gap_s, truth.states[gap_s // STEP_S, 1])
        results.append(_imported([chief, deputy], truth, 0, model))
    error_m, told = max(results)
    [likely_m] = re.findall(r"elements is (\S+) m", told) or ["under 0.1"]
    return f"{error_m:.4g} ({likely_m})"


def table_texts(truth: Truth, rows: range, kind: str) -> list[str]:
    """Of the satellites L01 and L02, Earth-fixed."""
    times_s, states = STEP_S * np.array(rows, float), truth.earth_fixed(rows)
    tables = {"L01": states[:, 0], "L02": states[:, 1]}
    if kind == "OEM":
        return [oem_text(name, "ITRF2020", EPOCH, times_s, table) for name, table in tables.items()]
    return [sp3_text(EPOCH, times_s, tables, has_velocity=kind == "SP3")]


def _interpolated(
    truths: list[Truth], spacing_s: int, kind: str, burn_m_s: float, model: str
) -> str:
    """Starts are spread over the table, or over the points around a burn in its middle."""
    stride, errors_m = spacing_s // STEP_S, []
    for truth in truths:
        rows = range(0, min(len(truth.states), 60 * stride), stride)
        starts = np.linspace(stride // 2, rows[-1] - 1, _STARTS).astype(int)
        if burn_m_s:
            middle = rows[len(rows) // 2]
            truth = truth.with_burn(middle + stride // 3, burn_m_s)
            starts = middle + stride // 2 + stride * np.arange(-_STARTS // 2, _STARTS // 2)
        texts = table_texts(truth, rows, kind)
        errors_m += [_imported(texts, truth, int(row), model)[0] for row in starts]
    return f"{np.nanmax(errors_m):.2f} ({np.isnan(errors_m).mean():.0%})"


def print_high_orbits() -> None:
    for name, (axis_m, e, degrees, anomalies) in _HIGH_ORBITS.items():
        chiefs = [np.array([axis_m, at, e, 0, math.radians(degrees), 1.0]) for at in anomalies]
        truths = [flown_about(chief, _SPAN_S) for chief in chiefs]
        for model in _MODELS:
            cells = [f"{_bridged(truths, 60 * gap, model)} at {gap} min" for gap in _GAPS_MIN]
            print(f"  {name}, {model}: {', '.join(cells)}", flush=True)
        cells = [f"{_interpolated(truths, s, 'OEM', 0.0, 'J2')} at {s} s" for s in _SPACINGS_S[1:]]
        print(f"  {name}, OEM (share refused): {', '.join(cells)}", flush=True)


def main() -> None:
    truths = {km: [flown_truth(km, p, _SPAN_S) for p in range(_PHASES)] for km in _ALTITUDES_KM}
    print("State vectors: the worst error, and the likely error that import gives")
    for km, model in itertools.product(truths, _MODELS):
        cells = [f"{_bridged(truths[km], 60 * gap, model)} at {gap} min" for gap in _GAPS_MIN]
        print(f"  {km} km, {model}: {', '.join(cells)}", flush=True)
    print_high_orbits()
    print("Ephemerides: the worst error, and the share of starts refused")
    every = [truth for own in truths.values() for truth in own[:2]]
    kinds = ("OEM", "SP3 of positions")
    for kind, burn_m_s, model in itertools.product(kinds, (0.0, _BURN_M_S), _MODELS):
        cells = [f"{_interpolated(every, s, kind, burn_m_s, model)} at {s} s" for s in _SPACINGS_S]
        print(f"  {kind}, burn of {burn_m_s:g} m/s, {model}: {', '.join(cells)}", flush=True)


if __name__ == "__main__":
    main()
