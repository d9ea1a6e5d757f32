"""A plan as a burn table, an ephemeris for each satellite, and its manoeuvres."""

import io
import math
import re
import unicodedata
import warnings
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from fractions import Fraction

import numpy as np

from ground_tools.errors import InputWarning
from ground_tools.orbit_data import instants
from ground_tools.orbit_data.frames import from_gcrf, rotated
from ground_tools.text import CsvWriter
from guidance import Plan
from guidance.arrays import Floats
from guidance.dynamics import orbit
from guidance.verification import thrust_of, transfer_of

FRAME = "EME2000"
_POINTS_PER_ORBIT, _INTERPOLATION_DEGREE = 180, 7
# Nanoseconds and these digits keep positions to micrometres, and drift to a millimetre a day.
_DECIMALS = 9
_STATE_KEYS = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
_HEADINGS = (
    *("deputy", "burn", "start_utc", "end_utc", "start_s", "duration_s"),
    *("acceleration_m_s2", "thrust_n", "delta_v_m_s", "direction_r", "direction_t", "direction_n"),
    *(
        f"{moment}_{FRAME.lower()}_{axis}"
        for moment in ("start", "middle", "end")
        for axis in "xyz"
    ),
)


def _ascii(name: str) -> str:
    """KVN is ASCII, and reads square brackets as a unit."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return plain.replace("[", "(").replace("]", ")").strip()


def file_stems(names: Iterable[str]) -> list[str]:
    """Safe on any file system, and distinct even where letter case is not."""
    stems: list[str] = []
    for number, name in enumerate(names):
        stem = re.sub(r"[^A-Za-z0-9-]+", "_", _ascii(name))[:60].strip("_-") or "deputy"
        is_device = re.fullmatch(r"(?i)con|prn|aux|nul|(com|lpt)\d", stem)
        while is_device or stem.lower() in map(str.lower, stems):
            stem, is_device = f"{stem}_{number}", None
        stems.append(stem)
    return stems


def _numbers(state: Floats) -> list[str]:
    return [f"{km:.9f}" for km in state[:3] / 1e3] + [f"{km_s:.12f}" for km_s in state[3:] / 1e3]


class Export:
    def __init__(self, plan: Plan, epoch: datetime) -> None:
        self._plan, self._transfer, self._thrust = plan, transfer_of(plan), thrust_of(plan)
        self._start = instants.from_datetime(epoch)
        # The plan flies in the true-of-date frame of its start, held fixed.
        self._to_frame = from_gcrf(FRAME, self._start) @ from_gcrf("TOD", self._start).T
        self._names = ["chief", *self._transfer.names]
        self._stems = file_stems(self._names)
        starts_s, ends_s = plan.switch_times_s[:-1:2], plan.switch_times_s[1::2]
        self._moments_s = np.column_stack([starts_s, (starts_s + ends_s) / 2, ends_s])
        self._burn_states = self._states(self._moments_s.ravel()).reshape(len(starts_s), 3, -1, 6)

    def files(self) -> Iterator[tuple[str, str]]:
        yield "burns.csv", self._burn_table()
        end_s = self._plan.switch_times_s[-1]
        step_s = max(1.0, 10 * math.floor(self._transfer.model.orbit_s / _POINTS_PER_ORBIT / 10))
        # A last point too near the one before would spoil interpolation.
        times_s = np.append(np.arange(0.0, max(end_s - step_s / 2, end_s / 2), step_s), end_s)
        states, labels = self._states(times_s), [self._utc(time_s) for time_s in times_s]
        for body, stem in enumerate(self._stems):
            yield f"{stem}.oem", self._ephemeris(body, labels, states[:, body])
            if body:
                yield f"{stem}.opm", self._manoeuvres(body, states[0, body])
        if unknown := [
            deputy.name for deputy in self._plan.scenario.deputies if deputy.mass_kg is None
        ]:
            message = (
                f"an OPM must state a mass, and {', '.join(unknown)} have no mass_kg: it says 1 kg"
            )
            warnings.warn(message, InputWarning, stacklevel=1)

    def _states(self, times_s: Floats) -> Floats:
        return rotated(self._to_frame, self._transfer.states_at(self._thrust, times_s))

    def _utc(self, time_s: float) -> str:
        return instants.utc_text(self._start + Fraction(time_s), _DECIMALS)

    def _firings(self, body: int) -> Iterator[tuple[int, float, Floats]]:
        for burn, thrust in enumerate(self._thrust[body - 1]):
            if thrust.any():
                yield burn, float(self._transfer.burn_durations_s[burn]), thrust

    def _burn_table(self) -> str:
        text = io.StringIO()
        table = CsvWriter(text, _HEADINGS)
        for body, deputy in enumerate(self._plan.scenario.deputies, 1):
            for burn, duration_s, thrust in self._firings(body):
                size, (start_s, _, end_s) = (
                    float(np.linalg.norm(thrust)),
                    self._moments_s[burn].tolist(),
                )
                inertial = [thrust / size @ orbit.rtn_axes(s[0]) for s in self._burn_states[burn]]
                table.row(
                    deputy.name,
                    burn,
                    f"{self._utc(start_s)}Z",
                    f"{self._utc(end_s)}Z",
                    start_s,
                    duration_s,
                    size,
                    deputy.mass_kg and size * deputy.mass_kg,
                    size * duration_s,
                    *np.concatenate([thrust / size, *inertial]).tolist(),
                )
        return text.getvalue()

    def _header(self, kind: str, version: str) -> list[str]:
        created = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%S")
        return [
            f"CCSDS_{kind}_VERS = {version}",
            f"CREATION_DATE = {created}",
            "ORIGINATOR = formation-guidance",
            "",
        ]

    def _metadata(self, body: int) -> list[str]:
        name = _ascii(self._names[body]) or self._stems[body]
        return [
            f"OBJECT_NAME = {name}",
            "OBJECT_ID = UNKNOWN",
            "CENTER_NAME = EARTH",
            f"REF_FRAME = {FRAME}",
            "TIME_SYSTEM = UTC",
        ]

    def _ephemeris(self, body: int, labels: list[str], states: Floats) -> str:
        lines = [
            *self._header("OEM", "2.0"),
            "META_START",
            *self._metadata(body),
            f"START_TIME = {labels[0]}",
            f"STOP_TIME = {labels[-1]}",
            "INTERPOLATION = LAGRANGE",
            f"INTERPOLATION_DEGREE = {min(_INTERPOLATION_DEGREE, len(labels) - 1)}",
            "META_STOP",
            "",
            "COMMENT Flown through J2 alone: good relative to the rest of the formation.",
            *(
                " ".join([label, *_numbers(state)])
                for label, state in zip(labels, states, strict=True)
            ),
        ]
        return "\n".join(lines) + "\n"

    def _manoeuvres(self, body: int, state: Floats) -> str:
        mass_kg = self._plan.scenario.deputies[body - 1].mass_kg
        lines = [
            *self._header("OPM", "3.0"),
            *self._metadata(body),
            "",
            f"EPOCH = {self._utc(0.0)}",
        ]
        for key, number in zip(_STATE_KEYS, _numbers(state), strict=True):
            lines.append(f"{key} = {number} [{'km/s' if 'DOT' in key else 'km'}]")
        lines += [
            "",
            *(["COMMENT The mass is not known: this is a placeholder."] * (mass_kg is None)),
        ]
        lines.append(f"MASS = {mass_kg or 1.0} [kg]")
        for burn, duration_s, thrust in self._firings(body):
            # The plan's frame is the chief's; an OPM's is the satellite's own.
            chief, own = (orbit.rtn_axes(self._burn_states[burn, 1, index]) for index in (0, body))
            delta_v_km_s = own @ (thrust @ chief) * duration_s / 1e3
            lines += [
                "",
                f"MAN_EPOCH_IGNITION = {self._utc(self._moments_s[burn, 0])}",
                f"MAN_DURATION = {duration_s:.6f} [s]",
                "MAN_DELTA_MASS = 0.0 [kg]",
                "MAN_REF_FRAME = RTN",
                *(
                    f"MAN_DV_{axis} = {value:.15f} [km/s]"
                    for axis, value in enumerate(delta_v_km_s, 1)
                ),
            ]
        return "\n".join(lines) + "\n"
