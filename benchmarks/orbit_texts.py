"""Tables of states written as OPM, OEM and SP3, from the standards and with their usual digits.

States are in metres and seconds, at times after an epoch in UTC.
"""

from collections.abc import Mapping
from datetime import UTC, datetime, timedelta

from guidance.arrays import Floats

_STATE_KEYS = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
_GPS_MINUS_UTC_S = 18  # since 2017
_GPS_ZERO, _GPS_ZERO_MJD = datetime(1980, 1, 6, tzinfo=UTC), 44244
_NO_CLOCK = f"{999999.999999:14.6f}"


def _label(epoch: datetime, time_s: float) -> str:
    return f"{epoch + timedelta(seconds=time_s):%Y-%m-%dT%H:%M:%S.%f}"


def _numbers(state: Floats) -> list[str]:
    return [f"{km:.6f}" for km in state[:3] / 1e3] + [f"{km_s:.9f}" for km_s in state[3:] / 1e3]


def _header(kind: str, epoch: datetime) -> list[str]:
    return [f"CCSDS_{kind}_VERS = 2.0", f"CREATION_DATE = {_label(epoch, 0)}", "ORIGINATOR = TEST"]


def _metadata(name: str, frame: str) -> list[str]:
    return [
        *(f"OBJECT_NAME = {name}", "OBJECT_ID = UNKNOWN", "CENTER_NAME = EARTH"),
        *(f"REF_FRAME = {frame}", "TIME_SYSTEM = UTC"),
    ]


def opm_text(name: str, frame: str, epoch: datetime, time_s: float, state: Floats) -> str:
    lines = [*_header("OPM", epoch), *_metadata(name, frame), f"EPOCH = {_label(epoch, time_s)}"]
    lines += [f"{key} = {text}" for key, text in zip(_STATE_KEYS, _numbers(state), strict=True)]
    return "\n".join(lines) + "\n"


def oem_text(name: str, frame: str, epoch: datetime, times_s: Floats, states: Floats) -> str:
    labels = [_label(epoch, time_s) for time_s in times_s.tolist()]
    lines = [*_header("OEM", epoch), "META_START", *_metadata(name, frame)]
    lines += [f"START_TIME = {labels[0]}", f"STOP_TIME = {labels[-1]}", "META_STOP"]
    lines += [" ".join([at, *_numbers(state)]) for at, state in zip(labels, states, strict=True)]
    return "\n".join(lines) + "\n"


def _sp3_time(moment: datetime) -> str:
    seconds = moment.second + moment.microsecond / 1e6
    clock = f"{moment.hour:2} {moment.minute:2} {seconds:11.8f}"
    return f"{moment.year} {moment.month:2} {moment.day:2} {clock}"


def sp3_text(
    epoch: datetime, times_s: Floats, states: Mapping[str, Floats], *, has_velocity: bool
) -> str:
    """Version c, in GPS time. The names are of three characters, such as L01."""
    moments = [epoch + timedelta(seconds=t + _GPS_MINUS_UTC_S) for t in times_s.tolist()]
    week, week_s = divmod((moments[0] - _GPS_ZERO).total_seconds(), 7 * 86_400)
    mjd, day_share = divmod(_GPS_ZERO_MJD + 7 * week + week_s / 86_400, 1)
    step_s, unused = times_s[1] - times_s[0], "  0" * 17
    lines = [
        f"#c{'PV'[has_velocity]}{_sp3_time(moments[0])} {len(moments):7} ORBIT IGS20 FIT TEST",
        f"## {week:4.0f} {week_s:15.8f} {step_s:14.8f} {mjd:5.0f} {day_share:15.13f}",
        f"+  {len(states):3}   {(''.join(states) + unused)[: len(unused)]}",
        *[f"+        {unused}"] * 4,
        *[f"++       {unused}"] * 5,
        "%c L  cc GPS ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc",
        "%c cc cc ccc ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc",
        *["%f  0.0000000  0.000000000  0.00000000000  0.000000000000000"] * 2,
        *["%i    0    0    0    0      0      0      0      0         0"] * 2,
        *["/* Made up"] * 4,
    ]
    for row, moment in enumerate(moments):
        lines.append(f"*  {_sp3_time(moment)}")
        for name, table in states.items():
            records = [("P", table[row, :3] / 1e3), ("V", table[row, 3:] * 10)]
            for mark, vector in records[: 1 + has_velocity]:
                lines.append(mark + name + "".join(f"{x:14.6f}" for x in vector) + _NO_CLOCK)
    return "\n".join([*lines, "EOF", ""])
