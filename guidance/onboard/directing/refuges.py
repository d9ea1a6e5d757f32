"""The formations that an abort may end in. None drifts: every δa is zero."""

from collections.abc import Iterator

import numpy as np

from guidance.arrays import Floats
from guidance.dynamics import LinearModel
from guidance.limits import ROE_LIMITS_M
from guidance.mission import Transfer
from guidance.onboard import tuning

_E, _I = slice(2, 4), slice(4, 6)


def passively_safe(model: LinearModel, roe_m: Floats, distance_m: float) -> Floats:
    """Nearby elements at which every pair stays this far apart across the track.

    Such a pair is safe wherever it drifts along the track. If the present e and i vectors will not
    do, all are laid along one line, which makes each pair's differences parallel.
    """
    maps = _cross_track_maps(model)
    if _room_m(maps, roe_m) >= distance_m:
        return roe_m.copy()
    options = []
    for angle_rad in np.linspace(0, np.pi, tuning.REFUGE_DIRECTIONS, endpoint=False):
        line, option = np.array([np.cos(angle_rad), np.sin(angle_rad)]), roe_m.copy()
        # On a circular orbit, parallel vectors give their own length of room. On others, less.
        gap_m = distance_m / max(_room_m(maps, np.array([[0, 0, *line, *line]])), 1e-3)
        for vector in (_E, _I):
            option[:, vector] = np.outer(_spread(roe_m[:, vector] @ line, gap_m), line)
        option[:, 2:] *= max(distance_m / max(_room_m(maps, option), 1e-3), 1.0)
        options.append(option)
    return min(options, key=lambda option: float(_change_m(roe_m, option).sum()))


def _cross_track_maps(model: LinearModel) -> Floats:
    """Round the orbit, the position across the velocity per unit of the e and i vectors."""
    times_s = model.paced_times_s(0.0, model.orbit_s, tuning.REFUGE_SAMPLES)
    maps = np.array([model.position_map(time_s) for time_s in times_s.tolist()])
    along = maps[:, :, 1:2] / np.linalg.norm(maps[:, :, 1:2], axis=1, keepdims=True)
    return maps[:, :, 2:] - along * (along * maps[:, :, 2:]).sum(axis=1, keepdims=True)


def _room_m(maps: Floats, roe_m: Floats) -> float:
    """The least distance of any pair across the track, without drift."""
    bodies = np.vstack([np.zeros(4), roe_m[:, 2:]])
    first, second = np.triu_indices(len(bodies), 1)
    gaps_m = maps @ (bodies[second] - bodies[first]).T
    chords_m = np.diff(gaps_m, axis=0)
    shares = -(gaps_m[:-1] * chords_m).sum(axis=1) / np.maximum((chords_m**2).sum(axis=1), 1e-30)
    return float(np.linalg.norm(gaps_m[:-1] + shares.clip(0, 1)[:, None] * chords_m, axis=1).min())


def refuges(transfer: Transfer, distance_m: float) -> Iterator[tuple[Floats, float, bool]]:
    """From the best: targets, a duration, and whether they are passively safe."""
    roe_m, model = transfer.initial_roe_m, transfer.model
    for is_safe in (True, False):
        target_m = passively_safe(model, roe_m, distance_m) if is_safe else roe_m.copy()
        target_m[:, 0] = 0.0
        for patience in tuning.ABORT_PATIENCE:
            duration_s = patience * _duration_s(transfer, target_m)
            drifts_m = -1.5 * model.mean_motion_rad_s * roe_m[:, 0] * duration_s
            target_m[:, 1] = roe_m[:, 1] + tuning.ABORT_DRIFT_SHARE * drifts_m
            if not is_safe:
                swing_m = 4 * float(np.linalg.norm(roe_m[:, _E], axis=1).max())
                target_m[:, 1] = _spread(
                    target_m[:, 1], (distance_m + swing_m) * model.perigee_speed
                )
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
