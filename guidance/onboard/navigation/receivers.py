"""Takes fixes as receivers give them, and pairs each deputy's with the chief's.

The chief does not thrust, so it is the chief's fix that is carried to the deputy's time tag.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from guidance import field_checks as check
from guidance.arrays import Floats
from guidance.dynamics import MissionTime, frames, mission_time_s, orbit
from guidance.onboard import tuning
from guidance.onboard.messages import FRAMES, Fix


class Sighting(NamedTuple):
    """The chief's and one deputy's inertial states at one time.

    `covariance` is that of their difference. Unless `is_stated`, the deputy's share is left out.
    """

    deputy: int
    time_s: float
    states: Floats
    covariance: Floats
    is_stated: bool


class _Reading(NamedTuple):
    """A sound fix, on mission time. An Earth-fixed one has been turned to inertial axes."""

    time_s: float
    frame: str
    state: Floats
    covariance: Floats | None


class Receivers:
    """Fixes wait here for seconds only, so a restart need not keep them."""

    def __init__(
        self, names: tuple[str, ...], times: MissionTime | None, reject: Callable[[str, str], bool]
    ) -> None:
        self._names, self._times, self._reject = names, times, reject
        self._chief: _Reading | None = None
        self._waiting: dict[int, _Reading] = {}
        # Outliers count too, or one that was repeated would pass for a run of them.
        self._last_s: dict[int | None, float] = {}
        self._unpaired: set[int] = set()
        # What the chief has lately felt beyond J2. A deputy feels nearly the same.
        self._unmodelled_m_s2 = np.zeros(3)

    def take(self, fix: Fix, oldest_s: float, now_s: float, last_fix_s: Floats) -> bool:
        """False, with an event, if it is unsound or no newer than its satellite's last."""
        deputy = None
        try:
            deputy = self._index(fix.deputy)
            reading = self._reading(fix)
            last_s = self._last_s.get(deputy, -math.inf if deputy is None else last_fix_s[deputy])
            if not max(oldest_s, last_s) < reading.time_s <= now_s:
                raise ValueError(f"its time, {reading.time_s:.1f} s, is stale or in the future")
        except ValueError as error:
            return self._reject(self._label(fix.deputy if deputy is None else deputy), str(error))
        self._last_s[deputy] = reading.time_s
        if deputy is None:
            self._follow_chief(reading)
        else:
            if deputy in self._unpaired:
                self._reject(self._label(deputy), "the chief has no fix near it in time")
            self._unpaired.discard(deputy)
            self._waiting[deputy] = reading
        return True

    def is_holding(self, taken: Fix) -> bool:
        """Whether a fix that was taken is being kept for a partner."""
        return taken.deputy is None or self._index(taken.deputy) in self._waiting

    def sightings(self, predicted_chief: Callable[[float], Floats]) -> list[Sighting]:
        """Of the deputies that can now be paired. A relative fix can do without the chief's."""
        found, chief = [], self._chief
        for deputy, reading in list(self._waiting.items()):
            skew_s = reading.time_s - chief.time_s if chief else math.inf
            is_paired = abs(skew_s) <= tuning.MAX_SKEW_S
            if reading.frame == "rtn":
                state = self._chief_after(skew_s) if is_paired else predicted_chief(reading.time_s)
                found.append(_relative_sighting(deputy, reading, state))
            elif chief is None or not is_paired:
                self._unpaired.add(deputy)
                continue
            elif reading.frame != chief.frame:
                # The Earth's angle is known to some hundred metres, which must be common to both.
                self._reject(
                    self._label(deputy), f"the chief's is {chief.frame}, so it must be too"
                )
            else:
                found.append(self._absolute_sighting(deputy, reading, chief))
            del self._waiting[deputy]
            self._unpaired.discard(deputy)
        return found

    def _absolute_sighting(self, deputy: int, reading: _Reading, chief: _Reading) -> Sighting:
        skew_s = reading.time_s - chief.time_s
        carried = (tuning.SKEW_ACCELERATION_M_S2 * np.repeat([skew_s**2 / 2, skew_s], 3)) ** 2
        covariance = np.diag(carried)
        for stated in (reading.covariance, chief.covariance):
            covariance += 0.0 if stated is None else stated
        states = np.array([self._chief_after(skew_s), reading.state])
        return Sighting(deputy, reading.time_s, states, covariance, reading.covariance is not None)

    def _chief_after(self, duration_s: float) -> Floats:
        assert self._chief is not None
        pushed = np.outer([duration_s**2 / 2, duration_s], self._unmodelled_m_s2).ravel()
        return frames.coasted(self._chief.state, duration_s) + pushed

    def _follow_chief(self, reading: _Reading) -> None:
        last, self._chief = self._chief, reading
        self._unmodelled_m_s2 = np.zeros(3)
        if last is not None and (gap_s := reading.time_s - last.time_s) <= tuning.MAX_CHIEF_GAP_S:
            felt_m_s2 = (reading.state - frames.coasted(last.state, gap_s))[3:] / gap_s
            if math.hypot(*felt_m_s2) < tuning.MAX_UNMODELLED_M_S2:
                self._unmodelled_m_s2 = felt_m_s2

    def _reading(self, fix: Fix) -> _Reading:
        check.one_of("frame", fix.frame, FRAMES)
        time_s = mission_time_s(check.finite("time_s", fix.time_s), fix.time_scale, self._times)
        state = _finite_array("its state", fix.state, (6,))
        covariance = None if fix.covariance is None else _checked_covariance(fix.covariance)
        if fix.frame == "rtn" and fix.deputy is None:
            raise ValueError("only a deputy's can be relative to the chief")
        if fix.frame == "earth_fixed":
            if self._times is None:
                raise ValueError("an Earth-fixed fix needs the scenario's epoch")
            turn = frames.from_earth_fixed(self._times.sidereal_angle_rad(time_s))
            state = turn @ state
            covariance = None if covariance is None else turn @ covariance @ turn.T
        if fix.frame != "rtn" and not orbit.elements_from_state(state)[0] > orbit.EARTH_RADIUS_M:
            raise ValueError("it is not in orbit about the Earth")
        return _Reading(time_s, fix.frame, state, covariance)

    def _index(self, deputy: str | int | None) -> int | None:
        if isinstance(deputy, str):
            check.one_of("deputy", deputy, self._names)
            return self._names.index(deputy)
        return None if deputy is None else check.whole("deputy", deputy, 0, len(self._names) - 1)

    def _label(self, deputy: str | int | None) -> str:
        if isinstance(deputy, int) and 0 <= deputy < len(self._names):
            deputy = self._names[deputy]
        return "the fix of the chief" if deputy is None else f"the fix of deputy {deputy!r}"


def _relative_sighting(deputy: int, reading: _Reading, chief: Floats) -> Sighting:
    turn, stated = frames.from_rtn(chief), reading.covariance
    states = np.array([chief, chief + turn @ reading.state])
    covariance = np.zeros((6, 6)) if stated is None else turn @ stated @ turn.T
    return Sighting(deputy, reading.time_s, states, covariance, stated is not None)


def _finite_array(what: str, values: object, shape: tuple[int, ...]) -> Floats:
    try:
        array = np.array(values, dtype=float)
    except (TypeError, ValueError):
        array = np.empty(0)
    if array.shape != shape or not np.isfinite(array).all():
        raise ValueError(f"{what} is not {' by '.join(map(str, shape))} finite numbers")
    return array


def _checked_covariance(values: object) -> Floats:
    covariance = _finite_array("its covariance", values, (6, 6))
    # As correlations, since metres and metres per second differ by orders of magnitude.
    sigmas = np.sqrt(np.abs(covariance.diagonal())).clip(min=1e-12)
    scaled = covariance / sigmas / sigmas[:, None]
    if not np.allclose(scaled, scaled.T, atol=1e-5) or np.linalg.eigvalsh(scaled)[0] < -1e-5:
        raise ValueError("its covariance is not symmetric and positive semi-definite")
    return covariance
