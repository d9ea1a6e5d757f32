"""The ground's orders, as a checkpoint's content."""

import math
from typing import Any

import numpy as np

from guidance import field_checks as check
from guidance.mission import checked_switch_times
from guidance.onboard.messages import Telecommand
from guidance.onboard.orders import Ban, Leg, Orders
from guidance.onboard.persistence.checkpoint import array, number

_COUNTS = ("goal_number", "accepted", "rejected", "forgotten_up_to")


def saved_orders(orders: Orders) -> dict[str, Any]:
    queue = [
        {**vars(each), "target_roe_m": each.target_roe_m and list(each.target_roe_m.items())}
        for each in orders.queue
    ]
    return {**vars(orders), "queue": queue, "heard": list(orders.heard.items())}


def restored_orders(content: dict[str, Any], deputies: int) -> Orders:
    """Raises `ValueError`, `TypeError` or `LookupError` if the content is not valid."""
    orders = Orders(
        leg=None if content["leg"] is None else _leg(content["leg"], deputies),
        keep_out_m=content["keep_out_m"] and check.positive("keep_out_m", content["keep_out_m"]),
        goal_s=number(content["goal_s"]),
        bans=[
            Ban(_deputy(deputy, deputies), number(start_s), _time_s(end_s))
            for deputy, start_s, end_s in content["bans"]
        ],
        queue=[_telecommand(each, deputies) for each in content["queue"]],
        heard={
            int(key): (int(checksum), bool(taken)) for key, (checksum, taken) in content["heard"]
        },
    )
    vars(orders).update({key: int(number(content[key])) for key in _COUNTS})
    return orders


def _leg(values: list[Any], deputies: int) -> Leg:
    first_burn, start_s, end_s, slew_s, earlier_end_s, times_s, chief, initial_m, target_m = values
    return Leg(
        int(number(first_burn)),
        number(start_s),
        _time_s(end_s),
        _time_s(slew_s),
        _time_s(earlier_end_s),
        np.array(checked_switch_times("switch_times_s", times_s)),
        array(chief, 6),
        array(initial_m, deputies, 6),
        array(target_m, deputies, 6),
    )


def _telecommand(values: dict[str, Any], deputies: int) -> Telecommand:
    check.one_of("kind", values["kind"], ("reconfigure", "abort", "release", "keep_out"))
    targets: dict[str | int, tuple[float, ...]] | None = None
    if values["target_roe_m"] is not None:
        targets = {
            check.whole("deputy", key, 0, deputies - 1): tuple(array(row, 6).tolist())
            for key, row in values["target_roe_m"]
        }
    telecommand = Telecommand(**{**values, "target_roe_m": targets})
    _deputy(telecommand.deputy, deputies)
    check.store(telecommand, check.finite, "time_s", "duration_orbits", "keep_out_m", optional=True)
    return telecommand


def _deputy(value: Any, deputies: int) -> int | None:
    return None if value is None else check.whole("deputy", value, 0, deputies - 1)


def _time_s(value: Any) -> float:
    return float(value) if math.isinf(value) else number(value)
