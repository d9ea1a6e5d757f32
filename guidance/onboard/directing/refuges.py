"""The formations that an abort may end in. None drifts: every δa is zero."""

from collections.abc import Iterator

import numpy as np

from guidance.arrays import Floats
from guidance.limits import ROE_LIMITS_M
from guidance.mission import Transfer
from guidance.onboard import tuning

_E, _I = slice(2, 4), slice(4, 6)


def passively_safe(roe_m: Floats, distance_m: float) -> Floats:
    """Nearby elements at which every pair stays this far apart across the track.

    Such a pair is safe wherever it drifts along the track. If the present e and i vectors will not
    do, all are laid along one line, which makes each pair's differences parallel.
    """
    if cross_track_room_m(roe_m) >= distance_m:
        return roe_m.copy()
    options = []
    for angle_rad in np.linspace(0, np.pi, tuning.REFUGE_DIRECTIONS, endpoint=False):
        line, option = np.array([np.cos(angle_rad), np.sin(angle_rad)]), roe_m.copy()
        for vector in (_E, _I):
            option[:, vector] = np.outer(_spread(roe_m[:, vector] @ line, distance_m), line)
        options.append(option)
    return min(options, key=lambda option: float(_change_m(roe_m, option).sum()))


def cross_track_room_m(roe_m: Floats) -> float:
    """The least distance of any pair in the radial-normal plane, without drift (D'Amico, 2010)."""
    bodies = np.vstack([np.zeros(6), roe_m])
    first, second = np.triu_indices(len(bodies), 1)
    e, i = (bodies[second, vector] - bodies[first, vector] for vector in (_E, _I))
    product = np.linalg.norm(e + i, axis=1) * np.linalg.norm(e - i, axis=1)
    size = np.sqrt((e**2 + i**2).sum(axis=1) + product)
    return float((np.sqrt(2) * np.abs((e * i).sum(axis=1)) / np.maximum(size, 1e-9)).min())


def refuges(transfer: Transfer, distance_m: float) -> Iterator[tuple[Floats, float, bool]]:
    """From the best: targets, a duration, and whether they are passively safe."""
    roe_m = transfer.initial_roe_m
    for is_safe in (True, False):
        target_m = passively_safe(roe_m, distance_m) if is_safe else roe_m.copy()
        target_m[:, 0] = 0.0
        for patience in tuning.ABORT_PATIENCE:
            duration_s = patience * _duration_s(transfer, target_m)
            drifts_m = -1.5 * transfer.model.mean_motion_rad_s * roe_m[:, 0] * duration_s
            target_m[:, 1] = roe_m[:, 1] + tuning.ABORT_DRIFT_SHARE * drifts_m
            if not is_safe:
                swing_m = 4 * float(np.linalg.norm(roe_m[:, _E], axis=1).max())
                target_m[:, 1] = _spread(target_m[:, 1], distance_m + swing_m)
            yield target_m.clip(np.negative(ROE_LIMITS_M), ROE_LIMITS_M), duration_s, is_safe


def _change_m(start_m: Floats, target_m: Floats) -> Floats:
    """About each deputy's delta-v, over the mean motion."""
    change_m = target_m - start_m
    in_plane_m = np.maximum(np.abs(change_m[:, 0]), np.linalg.norm(change_m[:, _E], axis=1)) / 2
    return in_plane_m + np.linalg.norm(change_m[:, _I], axis=1)


def _duration_s(transfer: Transfer, target_m: Floats) -> float:
    needed_m_s = transfer.model.mean_motion_rad_s * _change_m(transfer.initial_roe_m, target_m)
    thrust_m_s2 = transfer.mean_thrust_m_s2
    firing_s = (needed_m_s[thrust_m_s2 > 0] / thrust_m_s2[thrust_m_s2 > 0]).max(initial=0.0)
    least_s, most_s = (orbits * transfer.model.orbit_s for orbits in tuning.ABORT_ORBITS)
    return float(np.clip(tuning.ABORT_TIME_OVER_FIRING * firing_s, least_s, most_s))


def _spread(places_m: Floats, gap_m: float) -> Floats:
    """In the same order, pushed outwards until each is a gap from the next and from zero."""
    result, order = places_m.copy(), np.argsort(places_m, kind="stable")
    # Those near zero may go to either side, so they are shared between the two.
    is_near = np.abs(places_m) < gap_m / 2
    below = int((places_m[~is_near] < 0).sum() + (is_near.sum() + (places_m.sum() < 0)) // 2)
    for sign, side in ((-1.0, order[:below][::-1]), (1.0, order[below:])):
        last_m = 0.0
        for deputy in side:
            last_m = max(sign * places_m[deputy], last_m + gap_m)
            result[deputy] = sign * last_m
    return result
