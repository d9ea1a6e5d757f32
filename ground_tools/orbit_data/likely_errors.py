"""The errors that an import itself adds to a deputy's elements, weighed against the keep-out."""

import math
import warnings
from collections.abc import Iterable
from typing import NamedTuple

from ground_tools.errors import InputError, InputWarning
from ground_tools.orbit_data import bridging
from ground_tools.orbit_data.frames import StartFrame, is_earth_fixed
from ground_tools.orbit_data.sources import Source, StateVector
from guidance.arrays import Floats

# In keep-outs. A plan's usual margin covers the first; past the second, not even a study is sound.
_WARNED_ABOVE, _REFUSED_ABOVE = 0.03, 10.0
_NEGLIGIBLE_M = 0.1
_NEWER_TABLE = "Give a newer IERS finals2000A table with --eop, or upgrade astropy-iers-data"


class LikelyError(NamedTuple):
    """`worst_m` is for data that do not follow the model on which `size_m` rests."""

    deputy: str
    size_m: float
    worst_m: float
    cause: str
    advice: str


def likely_errors(
    name: str, deputy: Source, chief: Source, start: StartFrame, chief_mean: Floats
) -> list[LikelyError]:
    """Raises `InputError` where the two cannot be brought together at all."""
    errors = []
    vectors = [source for source in (deputy, chief) if isinstance(source, StateVector)]
    if any(vector.epoch != start.instant for vector in vectors):
        errors.append(_of_bridging(name, vectors, start, chief_mean))
    # In one Earth-fixed frame, an error in the Earth's orientation turns both satellites alike.
    if deputy.frame != chief.frame and any(map(is_earth_fixed, (deputy.frame, chief.frame))):
        mix = f"it is in {deputy.frame} and the chief in {chief.frame}"
        apogee_m = chief_mean[0] * (1 + math.hypot(*chief_mean[2:4]))
        if math.isinf(size_m := apogee_m * start.orientation.error_rad):
            raise InputError(
                f"{mix}, and there is no Earth orientation data for the start. {_NEWER_TABLE}"
            )
        cause = f"{mix}, and the Earth's orientation at the start is uncertain"
        errors.append(LikelyError(name, size_m, size_m, cause, _NEWER_TABLE))
    return errors


def _of_bridging(
    name: str, vectors: list[StateVector], start: StartFrame, chief_mean: Floats
) -> LikelyError:
    first_s, second_s, *_ = [*(vector.offset_s(start) for vector in vectors), 0.0]
    ballistic_m2_kg = max(vector.ballistic_m2_kg for vector in vectors)
    full_m, j2_m = (
        bridging.likely_error_m(chief_mean, (first_s, second_s), ballistic_m2_kg, is_full=is_full)
        for is_full in (True, False)
    )
    carried = f"a state vector was carried {max(abs(first_s), abs(second_s)) / 60:.4g} min"
    advice = "Give states at one epoch, or ephemerides"
    if not bridging.has_full_model():
        advice += ", or install the `full` extra"
        return LikelyError(name, j2_m, j2_m, f"{carried} by J2 alone", advice)
    advice = (
        f"If the states are from a simulation with other forces, expect {_metres(j2_m)}. {advice}"
    )
    return LikelyError(name, full_m, j2_m, f"{carried} by the full force model", advice)


def _metres(length_m: float) -> str:
    return f"{float(f'{length_m:.2g}'):g} m"


def check_against(errors: Iterable[LikelyError], keep_out_m: float) -> None:
    for error in sorted(errors, key=lambda error: -error.size_m):
        message = (
            f"{error.deputy}: {error.cause}, so the likely error of its relative elements is "
            f"{_metres(error.size_m)}, against a keep-out of {keep_out_m:g} m. {error.advice}"
        )
        if error.size_m > _REFUSED_ABOVE * keep_out_m > 0:
            raise InputError(message)
        if error.worst_m > max(_WARNED_ABOVE * keep_out_m, _NEGLIGIBLE_M):
            warnings.warn(message, InputWarning, stacklevel=1)
