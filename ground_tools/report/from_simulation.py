"""Gathers a flight from a simulation's folder."""

from pathlib import Path
from typing import Any

import numpy as np

from ground_tools.errors import InputError
from ground_tools.formats import POSITION_HEADINGS, ROE_HEADINGS, SIMULATION_FORMAT, load_plan
from ground_tools.report.flight import Estimates, Flight, Series, firings_of
from ground_tools.report.logs import read_by_deputy, read_numbers, read_words
from ground_tools.report.simulation_verdicts import closest_of, judge_simulation
from ground_tools.text import read_json
from guidance import Plan
from guidance.arrays import Floats
from guidance.mission import Firings

_COMMAND_HEADINGS = (
    *("burn", "burn_start_s", "burn_end_s", "acceleration_m_s2"),
    *("direction_r", "direction_t", "direction_n"),
)


def flight_of_simulation(folder: Path) -> Flight:
    if (folder / "campaign.json").exists():
        raise InputError(f"{folder}: is a campaign, which writes its own report.html at its end")
    summary = read_json(folder / "summary.json", 2**24)
    SIMULATION_FORMAT.check(summary, str(folder / "summary.json"))
    flown = load_plan(folder / "flown.json")
    try:
        return _flight(folder, summary, flown)
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, ZeroDivisionError) as error:
        raise InputError(
            f"{folder}: its files are not as a simulation wrote them: {error!r}"
        ) from None


def _flight(folder: Path, summary: dict[str, Any], flown: Plan) -> Flight:
    scenario = flown.scenario
    names = [deputy.name for deputy in scenario.deputies]
    times_s, positions_m, roe_m = _truth(folder / "truth.csv", names)
    events = read_words(folder / "events.csv", "time_s", "number", "event", "text")
    manoeuvres = summary.get("manoeuvres") or [_only_manoeuvre(flown)]
    end_s = max(float(times_s[-1]), manoeuvres[-1]["arrival_s"])
    return Flight(
        scenario=scenario,
        judgement=judge_simulation(summary, scenario, {name for _, _, name, _ in events}),
        facts=_facts(summary),
        closest=closest_of(summary),
        end_s=end_s,
        holds_s=_holds_s(manoeuvres, end_s),
        firings=_firings(folder / "commands.csv", names, flown),
        commanded_from_s=float(flown.switch_times_s[-1]),
        times_s=times_s,
        positions_m=positions_m,
        roe_m=roe_m,
        targets_m=_targets_m(manoeuvres, times_s),
        arrival_m=summary.get("arrival_m"),
        estimates=_estimates(folder / "estimates.csv", names, times_s, roe_m),
        task_shares=_task_shares(folder / "telemetry.csv", summary["budgets_s"]),
        events=[[f"{float(time_s):.0f}", *rest] for time_s, *rest in events],
    )


def _truth(path: Path, names: list[str]) -> tuple[Floats, Floats, Floats]:
    """Times, positions and elements."""
    rows = read_by_deputy(path, names, "time_s", *POSITION_HEADINGS, *ROE_HEADINGS)
    if not any(map(len, rows)):
        raise InputError(f"{path.parent}: nothing was flown, so there is nothing to report")
    times_s = np.unique(np.concatenate([own[:, 0] for own in rows]))
    for name, own in zip(names, rows, strict=True):
        if not np.array_equal(own[:, 0], times_s):
            raise InputError(
                f"{path}: must have one row for deputy {name!r} at each time, in order"
            )
    history = np.stack(rows, axis=1)
    return times_s, history[..., 1:4], history[..., 4:]


def _only_manoeuvre(flown: Plan) -> dict[str, Any]:
    """For a summary that lists none."""
    targets_m = [deputy.target_roe_m for deputy in flown.scenario.deputies]
    return {"start_s": 0.0, "arrival_s": flown.switch_times_s[-1], "target_roe_m": targets_m}


def _holds_s(manoeuvres: list[dict[str, Any]], end_s: float) -> Floats:
    """From each arrival to the next start. One that was changed midway has no hold."""
    arrivals_s = [each["arrival_s"] for each in manoeuvres]
    starts_s = [each["start_s"] for each in manoeuvres[1:]]
    spans_s = np.column_stack([arrivals_s, [*starts_s, end_s]]).clip(max=end_s)
    return spans_s[spans_s[:, 1] > spans_s[:, 0]]


def _targets_m(manoeuvres: list[dict[str, Any]], times_s: Floats) -> Floats:
    """[time, deputy, element]: those of the last manoeuvre to have started."""
    current = np.searchsorted([each["start_s"] for each in manoeuvres[1:]], times_s, side="right")
    return np.array([each["target_roe_m"] for each in manoeuvres], dtype=float)[current]


def _firings(path: Path, names: list[str], flown: Plan) -> list[Firings]:
    """The first manoeuvre's as they were applied. Of later ones, only the commands are logged."""
    result, commands = [], read_by_deputy(path, names, *_COMMAND_HEADINGS)
    for applied, sent in zip(firings_of(flown), commands, strict=True):
        # A command is sent several times.
        sent = sent[np.unique(sent[:, 0], return_index=True)[1]]
        later = sent[(sent[:, 0] >= len(flown.switch_times_s) // 2) & (sent[:, 3] > 0)]
        result.append(
            Firings(
                np.vstack([applied.times_s, later[:, 1:3]]),
                np.vstack([applied.acceleration_m_s2, later[:, 3:4] * later[:, 4:]]),
            )
        )
    return result


def _estimates(
    path: Path, names: list[str], times_s: Floats, roe_m: Floats
) -> dict[int, Estimates]:
    # Release 0.1 logged none.
    if not path.exists():
        return {}
    beliefs, result = ("position_sigma_m", "drag_m_s2", "thrust_efficiency"), {}
    for deputy, rows in enumerate(read_by_deputy(path, names, "time_s", *ROE_HEADINGS, *beliefs)):
        rows = rows[(rows[:, 0] >= times_s[0]) & (rows[:, 0] <= times_s[-1])]
        if len(rows):
            true_m = [np.interp(rows[:, 0], times_s, element) for element in roe_m[:, deputy].T]
            error_m = np.abs(rows[:, 1:7].T - true_m).max(axis=0)
            result[deputy] = Estimates(rows[:, 0], error_m, *rows[:, 7:].T)
    return result


def _task_shares(path: Path, budgets_s: dict[str, float]) -> dict[str, Series]:
    times_s, *worst_s = read_numbers(path, "time_s", *(f"worst_{t}_s" for t in budgets_s)).T
    return {
        f"{task} ({budget_s:g} s)": Series(times_s, taken_s / budget_s)
        for (task, budget_s), taken_s in zip(budgets_s.items(), worst_s, strict=True)
    }


def _facts(summary: dict[str, Any]) -> dict[str, str]:
    def beside_open_loop(key: str, form: str, unit: str) -> str:
        if summary[key] is None:
            return "not reached"
        unguided = summary["open_loop"] and f" (open loop {summary['open_loop'][key]:{form}})"
        return f"{summary[key]:{form}} {unit}{unguided or ''}"

    return {
        "Plant": f"{summary['plant']}, seed {summary['seed']}",
        "Manoeuvre's delta-v": beside_open_loop("delta_v_m_s", ".4f", "m/s"),
        "Manoeuvre's error": beside_open_loop("final_error_m", ".2f", "m"),
        "Closest approach": beside_open_loop("min_separation_m", ".2f", "m"),
        "Flight computer": f"{summary['replans']} replans, {summary['reboots']} reboots",
    }
