"""How much room plans leave for errors."""

import math
from typing import NamedTuple

import numpy as np

from guidance.arrays import Floats
from guidance.dynamics import LinearModel
from guidance.mission import PassiveLimit, Transfer
from guidance.onboard import tuning
from guidance.onboard.settings import TaskSettings, fix_noise_m


class Margins(NamedTuple):
    """What the first plan had room for, and every replan asks for."""

    keep_out_m: float
    passive_m: float
    passive_stretch: float


def margin_for_errors_m(
    settings: TaskSettings, model: LinearModel, burn_m_s: float, cycle_s: float
) -> float:
    """An error in δa is what matters: it grows into an along-track one until a burn mends it."""
    error_m_s = _error_m_s(settings, model.mean_motion_rad_s, burn_m_s)
    drift_m = _drift(model) * error_m_s * tuning.CYCLES_UNCORRECTED * cycle_s
    return tuning.MARGIN_SIGMAS * math.sqrt(2) * drift_m


def passive_limit_for_errors(
    nominal: Transfer, settings: TaskSettings, burn_m_s: float
) -> PassiveLimit | None:
    """After a stop, no later burn mends the last one's error.

    The error moves the drift's ellipse a little, and slides it far along the track. The stretch is
    no more than the start and the target leave room for.
    """
    if (limit := nominal.passive) is None:
        return None
    mean_motion = nominal.model.mean_motion_rad_s
    error_m = tuning.PASSIVE_SIGMAS * _error_m_s(settings, mean_motion, burn_m_s) / mean_motion
    margin_m = max(limit.margin_m, min(2 * error_m, tuning.MAX_MARGIN_SHARE * limit.distance_m))
    aim_m, slide_m = (
        limit.distance_m + margin_m,
        _drift(nominal.model) * mean_motion * limit.horizon_s * error_m,
    )
    gaps_m = _gaps_at_the_ends_m(nominal, limit)

    def room_m(stretch: float) -> float:
        return float(np.linalg.norm(gaps_m / (1.0, stretch, 1.0), axis=-1).min())

    stretches = np.linspace(min(1 + slide_m / aim_m, tuning.MAX_PASSIVE_STRETCH), 1.0, 10)
    needed_m = min(room_m(1.0), aim_m)
    stretch = next(each for each in stretches if room_m(each) >= needed_m)
    return limit._replace(margin_m=margin_m, along_stretch=float(stretch))


def _gaps_at_the_ends_m(nominal: Transfer, limit: PassiveLimit) -> Floats:
    """Each pair's relative positions over an orbit, at the start and at the target."""
    model, (first, second) = nominal.model, np.triu_indices(len(nominal.names) + 1, 1)
    counts = (first == 0) | limit.against_all
    ends_m = np.pad([nominal.initial_roe_m, nominal.target_roe_m], ((0, 0), (1, 0), (0, 0)))
    pairs_m = (ends_m[:, second[counts]] - ends_m[:, first[counts]]).reshape(-1, 6)
    maps = np.array(
        [model.position_map(time_s) for time_s in model.paced_times_s(0, model.orbit_s, 48)]
    )
    return np.einsum("tae,pe->tpa", maps, pairs_m)


def _drift(model: LinearModel) -> float:
    """The rate at which δλ drifts, per unit of an error in velocity made at perigee."""
    return 3 * model.perigee_speed


def _error_m_s(settings: TaskSettings, mean_motion_rad_s: float, burn_m_s: float) -> float:
    execution_m_s = burn_m_s * math.hypot(settings.thrust_error, settings.pointing_error_rad)
    return math.hypot(execution_m_s, mean_motion_rad_s * fix_noise_m(settings, mean_motion_rad_s))


def uncertainty_m(
    transfer: Transfer,
    thrust: Floats,
    execution_sigma: Floats,
    blind_sigma_m: Floats,
    estimate_sigma_m: Floats,
    most_for_burns_m: float,
) -> Floats:
    """By deputy and switch time, room for the errors that no replan can have mended by then.

    A burn's error drifts its deputy along the track, at three times its size or more, until the
    next burn has ended. So a large burn before a long coast needs far more than the usual margin.
    `estimate_sigma_m` is the error of the prediction itself, at the first few switch times.
    """
    times_s = transfer.switch_times_s
    middles_s, mended_s = _middles_and_mends_s(times_s)
    ages_s = (np.minimum(times_s, mended_s[:, None]) - middles_s[:, None]).clip(min=0.0)
    # It takes a further burn to bring the deputy back.
    ages_s *= times_s <= np.append(mended_s[1:], np.inf)[:, None]
    # Later burns will have been planned again many times, and can be given room then.
    ages_s *= middles_s[:, None] < max(
        tuning.ROOM_AHEAD_ORBITS * transfer.model.orbit_s, times_s[:6].max()
    )
    errors_m_s = np.linalg.norm(thrust, axis=-1) * transfer.slot_durations_s
    errors_m_s *= execution_sigma[:, None]
    variances_m2 = (_drift(transfer.model) * errors_m_s) ** 2 @ ages_s**2
    variances_m2[:, : estimate_sigma_m.shape[1]] += estimate_sigma_m**2
    room_m = tuning.BURN_SIGMAS * np.sqrt(variances_m2)
    blind_m = (transfer.margin_m + tuning.MARGIN_SIGMAS * blind_sigma_m) * (blind_sigma_m > 0)
    room_m = room_m.clip(max=min(most_for_burns_m, tuning.MAX_BURN_ROOM * transfer.keep_out_m))
    return np.maximum(
        room_m, blind_m.clip(max=tuning.MAX_BLIND_ROOM * transfer.keep_out_m)[:, None]
    )


def prudent_shares(
    transfer: Transfer, execution_sigma: Floats, cycle_s: float, burns_left: int
) -> Floats:
    """By deputy and burn, the share of the thrust whose error would drift a tolerable distance.

    Only burns before a long coast are limited, and the last of the manoeuvre's `burns_left`. For
    the others, the margin is room enough. Before a very long coast, the error allowed for is that
    the burn is missed altogether.
    """
    middles_s, mended_s = _middles_and_mends_s(transfer.switch_times_s)
    coasts_s = transfer.switch_times_s[2::2] - transfer.switch_times_s[1::2]
    is_long = coasts_s > max(cycle_s, tuning.LONG_COAST_ORBITS * transfer.model.orbit_s)
    is_very_long = is_long & (coasts_s > tuning.VERY_LONG_COAST_ORBITS * transfer.model.orbit_s)
    wrong = np.where(is_very_long, 1.0, tuning.BURN_SIGMAS * execution_sigma[:, None] * is_long)
    errors_m_s = wrong * transfer.max_acceleration_m_s2[:, None] * transfer.slot_durations_s
    drifts_m = (
        _drift(transfer.model)
        * errors_m_s
        * (mended_s - middles_s)
        * (execution_sigma[:, None] > 0)
    )
    tolerable_m = tuning.TOLERABLE_DRIFT_SHARE * transfer.keep_out_m or math.inf
    shares = np.minimum(tolerable_m / np.maximum(drifts_m, 1e-9), 1.0)

    last, model = slice(max(burns_left - tuning.UNMENDED_BURNS, 0), burns_left), transfer.model
    whole_m_s = transfer.max_acceleration_m_s2[:, None] * transfer.slot_durations_s[:, last]
    adrift_s = transfer.switch_times_s[2 * burns_left] - middles_s[last]
    metres_per_m_s = _drift(model) * np.hypot(2 / (3 * model.mean_motion_rad_s), adrift_s)
    misses_m = tuning.UNMENDED_SIGMAS * execution_sigma[:, None] * whole_m_s * metres_per_m_s
    tolerable_m = max(tuning.UNMENDED_SHARE * transfer.keep_out_m, tuning.LEAST_UNMENDED_M)
    shares[:, last] = np.minimum(shares[:, last], tolerable_m / np.maximum(misses_m, 1e-9))
    return shares


def _middles_and_mends_s(switch_times_s: Floats) -> tuple[Floats, Floats]:
    """For each burn, its middle, and the end of the next or of the horizon."""
    middles_s = (switch_times_s[:-1:2] + switch_times_s[1::2]) / 2
    return middles_s, np.append(switch_times_s[3::2], switch_times_s[-1])
