"""Resolves a scenario into a `Transfer`, and refuses one that no plan could make safe."""

import math
from datetime import timedelta

import numpy as np

from guidance import limits
from guidance.arrays import Floats
from guidance.dynamics import LinearModel, eclipses_s, orbit
from guidance.errors import ScenarioError
from guidance.mission import windows
from guidance.mission.scenario import (
    DEFAULT_MARGIN_FRACTION,
    Deputy,
    Scenario,
    chief_mean_elements,
    margin_of,
    roe_frame_of,
    weakest_thrust_m_s2,
)
from guidance.mission.schedule import resolve_switch_times, slew_time_s
from guidance.mission.transfer import PassiveLimit, Transfer

# Within this, a deputy along the track is covered by a ball about the chief.
_BALL_M = 40e3


def orbit_s_of(scenario: Scenario) -> float:
    return orbit.period_s(chief_mean_elements(scenario.chief))


def _slowest_slew_rad_s(scenario: Scenario) -> float:
    return min(deputy.max_slew_rate_rad_s for deputy in scenario.deputies)


def open_switch_times(scenario: Scenario) -> Floats:
    """The schedule before any window is cut out of it."""
    return resolve_switch_times(
        scenario.schedule, chief_mean_elements(scenario.chief), _slowest_slew_rad_s(scenario)
    )


def scheduled_switch_times(scenario: Scenario) -> Floats:
    times_s = open_switch_times(scenario)
    if not len(windows_s := no_thrust_windows(scenario, times_s[-1])):
        return times_s
    slew_s = slew_time_s(_slowest_slew_rad_s(scenario), scenario.schedule.slew_margin_s)
    # A schedule with coasts tighter than the usual margin keeps them.
    slew_s = np.min(times_s[2:-1:2] - times_s[1:-2:2], initial=slew_s)
    return windows.around_windows(times_s, windows_s, slew_s)


def no_thrust_windows(
    scenario: Scenario,
    duration_s: float,
    start_s: float = 0.0,
    chief_mean: Floats | None = None,
    roe_m: Floats | None = None,
) -> Floats:
    """Rows of start and end, counted from `start_s`, when the formation has these elements."""
    windows_s = np.reshape(scenario.schedule.no_thrust_s or (), (-1, 2)) - start_s
    if not (scenario.schedule.no_thrust_in_eclipse and scenario.epoch):
        return windows_s
    ends_m = np.array([roe for d in scenario.deputies for roe in (d.initial_roe_m, d.target_roe_m)])
    ends_m = ends_m if roe_m is None else np.vstack([ends_m, roe_m])
    chief_mean = chief_mean_elements(scenario.chief) if chief_mean is None else chief_mean
    model, along_m = LinearModel(chief_mean), ends_m[:, 1].copy()
    ends_m[:, 1] = along_m.clip(-_BALL_M, _BALL_M)
    # A formation stretches as it speeds up, which the factor of two covers if it is only a little.
    stretch = max(model.perigee_speed - 0.1, 1.0)
    extent_m = 2 * stretch * float(np.linalg.norm(ends_m, axis=1).max())
    # One that is further on or behind has the chief's eclipses, earlier or later.
    leads_s = np.append(along_m - ends_m[:, 1], 0.0) / (chief_mean[0] * model.mean_motion_rad_s)
    epoch, frame = scenario.epoch + timedelta(seconds=start_s), roe_frame_of(scenario.chief)
    dark_s = eclipses_s(
        chief_mean, epoch, duration_s, extent_m, frame, (leads_s.min(), leads_s.max())
    )
    return np.vstack([windows_s, dark_s])


def _may_shorten(deputy: Deputy) -> bool:
    weakest_m_s2 = weakest_thrust_m_s2(deputy)
    has_asked = deputy.min_firing_s is not None and weakest_m_s2 > 0
    return has_asked or weakest_m_s2 == deputy.max_acceleration_m_s2


def transfer_on(scenario: Scenario, switch_times_s: Floats) -> Transfer:
    """The scenario on the given switch times, whether or not it could be planned."""
    deputies = scenario.deputies
    return Transfer(
        names=tuple(deputy.name for deputy in deputies),
        chief_mean=chief_mean_elements(scenario.chief),
        frame=roe_frame_of(scenario.chief),
        initial_roe_m=np.array([deputy.initial_roe_m for deputy in deputies]),
        target_roe_m=np.array([deputy.target_roe_m for deputy in deputies]),
        max_acceleration_m_s2=np.array([deputy.max_acceleration_m_s2 for deputy in deputies]),
        max_slew_rate_rad_s=np.array([deputy.max_slew_rate_rad_s for deputy in deputies]),
        min_acceleration_m_s2=np.array(list(map(weakest_thrust_m_s2, deputies))),
        min_firing_s=np.array([deputy.min_firing_s or 0.0 for deputy in deputies]),
        may_shorten=np.array([[_may_shorten(deputy)] for deputy in deputies]),
        slew_margin_s=scenario.schedule.slew_margin_s,
        drag_m_s2=np.array([deputy.drag_acceleration_m_s2 for deputy in deputies]),
        switch_times_s=switch_times_s,
        no_thrust_s=no_thrust_windows(scenario, switch_times_s[-1]),
        keep_out_m=scenario.keep_out_m,
        margin_m=margin_of(scenario),
        passive=_passive_limit(scenario),
    )


def _passive_limit(scenario: Scenario) -> PassiveLimit | None:
    if not (distance_m := scenario.passive_keep_out_m):
        return None
    return PassiveLimit(
        distance_m,
        DEFAULT_MARGIN_FRACTION * distance_m,
        scenario.passive_orbits * orbit_s_of(scenario),
        scenario.passive_against == "all",
    )


def plannable_transfer(scenario: Scenario) -> Transfer:
    """The scenario on its own schedule. Raises `ScenarioError` if no plan could be safe."""
    transfer = transfer_on(scenario, scheduled_switch_times(scenario))
    check_perigees(transfer, transfer.initial_roe_m, "initial_roe_m")
    _check_room(transfer, transfer.initial_states, "initial_roe_m", "starts")
    chief_at_end = orbit.coast(transfer.initial_states[:1], transfer.switch_times_s[-1])
    final_mean, _ = transfer.frame.mean_formation(chief_at_end)
    check_perigees(transfer, transfer.target_roe_m, "target_roe_m")
    final_states = transfer.frame.formation_states(final_mean, transfer.target_roe_m)
    _check_room(transfer, final_states, "target_roe_m", "would end")
    if transfer.passive is not None:
        _check_drift(transfer, transfer.passive, transfer.initial_states, "initial_roe_m", "start")
        _check_drift(transfer, transfer.passive, final_states, "target_roe_m", "target")
    return transfer


def check_perigees(transfer: Transfer, roe_m: Floats, key: str) -> None:
    axes_m, _, ex, ey, *_ = transfer.frame.deputies_at(transfer.chief_mean, roe_m).T
    altitudes_m = axes_m * (1 - np.hypot(ex, ey)) - orbit.EARTH_RADIUS_M
    if (lowest_m := altitudes_m.min()) < limits.MIN_DEPUTY_PERIGEE_ALTITUDE_M:
        raise ScenarioError(
            key,
            f"puts its perigee at an altitude of {lowest_m / 1e3:.0f} km; the limit is "
            f"{limits.MIN_DEPUTY_PERIGEE_ALTITUDE_M / 1e3:g} km. Check δa, δex and δey",
            transfer.names[int(altitudes_m.argmin())],
        )


def _check_room(transfer: Transfer, states: Floats, key: str, verb: str) -> None:
    distance_m, first, second = orbit.closest_pair(states)
    if distance_m < transfer.keep_out_m:
        raise ScenarioError(
            key,
            f"{verb} {distance_m:.2f} m from {transfer.body_name(first)}, inside "
            f"the keep-out of {transfer.keep_out_m:g} m. Move it, or lower keep_out_m",
            transfer.names[second - 1],
        )


def passive_room(transfer: Transfer, limit: PassiveLimit, states: Floats) -> orbit.WorstStop:
    """The closest pass that counts, if nobody thrusts from these states."""
    no_thrust = np.zeros((len(transfer.names), 1, 3))
    drift = orbit.Manoeuvre(states, [0.0, 0.0, 1.0], no_thrust, transfer.drag_m_s2)
    return orbit.worst_stop(
        drift, limit.horizon_s, others_fly_on=limit.against_all, last_stop_s=0.0
    )


def _check_drift(
    transfer: Transfer, limit: PassiveLimit, states: Floats, key: str, end: str
) -> None:
    worst = passive_room(transfer, limit, states)
    if worst.distance_m >= limit.distance_m:
        return
    axes_m = np.append(0.0, transfer.frame.mean_formation(states)[1][:, 0])
    drags_m_s2 = np.append(0.0, transfer.drag_m_s2)
    pair = [worst.body, worst.other_body]
    # A difference in δa, which drag adds to, moves the pair's ellipse off centre.
    offset_m = np.ptp(axes_m[pair])
    offset_m += 2 * np.ptp(drags_m_s2[pair]) * limit.horizon_s / transfer.model.mean_motion_rad_s
    needed_m = limit.distance_m + limit.margin_m + offset_m
    raise ScenarioError(
        key,
        f"the {end} is not passively safe: with no thrust, it comes within "
        f"{worst.distance_m:.1f} m of {transfer.body_name(worst.other_body)}, inside "
        f"passive_keep_out_m of {limit.distance_m:g} m. It would do for the pair's e vectors "
        f"(δex, δey) and i vectors (δix, δiy) to differ by {math.ceil(needed_m)} m each, in "
        "parallel directions",
        transfer.names[worst.body - 1],
    )
