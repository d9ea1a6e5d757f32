"""What can be said against a telecommand without planning. Each check raises `ValueError`."""

from collections.abc import Mapping
from dataclasses import replace
from numbers import Integral

from guidance import field_checks as check
from guidance import limits
from guidance.arrays import Floats
from guidance.dynamics import MissionTime, mission_time_s, orbit
from guidance.errors import ScenarioError
from guidance.mission import Transfer, check_duration, check_perigees, checked_roe, passive_room
from guidance.onboard import tuning
from guidance.onboard.messages import Telecommand, check_keys


def resolved(
    given: Telecommand, names: tuple[str, ...], times: MissionTime | None, now_s: float
) -> Telecommand:
    """With plain finite numbers, a mission time, and indices for the deputies."""
    check_keys(given.kind, vars(given))
    time_s = now_s
    if given.time_s is not None:
        time_s = mission_time_s(check.finite("time_s", given.time_s), given.time_scale, times)
    if abs(time_s - now_s) > tuning.MAX_QUEUED_S:
        raise ScenarioError("time_s", f"is {time_s - now_s:.6g} s from now. Check its time scale")
    result = replace(
        given,
        number=int(given.number),
        time_s=time_s,
        time_scale="mission",
        deputy=None if given.deputy is None else _index(given.deputy, names),
        target_roe_m=None if given.target_roe_m is None else _targets(given.target_roe_m, names),
    )
    check.store(result, check.positive, "duration_s", "duration_orbits", optional=True)
    check.store(result, check.non_negative, "keep_out_m", optional=True)
    check_duration("duration_orbits", result.duration_orbits or 0.0)
    if (result.keep_out_m or 0.0) > limits.MAX_KEEP_OUT_M:
        raise ScenarioError("keep_out_m", f"must be at most {limits.MAX_KEEP_OUT_M:g} m")
    return result


def check_targets(transfer: Transfer, target_roe_m: Floats, keep_out_m: float) -> None:
    """They may be held, so they must be clear all round the orbit."""
    check_perigees(transfer, target_roe_m, "target_roe_m")
    states = transfer.frame.formation_states(transfer.chief_mean, target_roe_m)
    if (room_m := orbit.closest_in_drift_m(states, transfer.model.orbit_s)) < keep_out_m:
        raise ValueError(
            f"at the targets a pair comes within {room_m:.1f} m, "
            f"inside the keep-out of {keep_out_m:g} m"
        )
    if (limit := transfer.passive) is not None:
        worst = passive_room(transfer, limit, states)
        if worst.distance_m < limit.distance_m:
            raise ValueError(
                f"the target of {transfer.body_name(worst.body)} is not passively safe: it drifts "
                f"within {worst.distance_m:.1f} m of {transfer.body_name(worst.other_body)}"
            )


def _index(deputy: object, names: tuple[str, ...]) -> int:
    if isinstance(deputy, str) and deputy in names:
        return names.index(deputy)
    is_index = isinstance(deputy, Integral) and not isinstance(deputy, bool)
    if not (is_index and deputy in range(len(names))):
        raise ValueError(f"deputy {deputy!r} is unknown; the deputies are {', '.join(names)}")
    return check.whole("deputy", deputy, 0, len(names))


def _targets(given: object, names: tuple[str, ...]) -> dict[str | int, tuple[float, ...]]:
    if not isinstance(given, Mapping):
        raise ScenarioError("target_roe_m", "must map deputies to their six elements")
    return {_index(key, names): checked_roe("target_roe_m", row) for key, row in given.items()}
