"""What a report shows, whether it comes from a plan or from a simulation's logs."""

import csv
import io
import math
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ground_tools.errors import InputError
from ground_tools.formats import (
    POSITION_HEADINGS,
    ROE_HEADINGS,
    SIMULATION_FORMAT,
    load_plan,
    passive_words,
    plan_facts,
    plan_summary,
)
from ground_tools.text import read_json, read_text
from guidance import Plan, Status, verify
from guidance.arrays import Floats
from guidance.dynamics import orbit
from guidance.verification import thrust_of, transfer_of

_SAMPLES_PER_ORBIT, _MAX_SAMPLES = 120, 2000
_MAX_LOG_BYTES = 512 * 2**20
# Past this many pairs, a plot shows each deputy's nearest neighbour instead.
_MAX_PAIRS = 231


@dataclass(frozen=True, kw_only=True, eq=False)
class Flight:
    """Histories are [time, deputy, component]. `task_shares` are worst times over budgets."""

    plan: Plan
    verdict: str
    is_good: bool
    facts: dict[str, str]
    remarks: tuple[str, ...]
    times_s: Floats
    positions_m: Floats
    roe_m: Floats
    task_times_s: Floats = field(default_factory=lambda: np.empty(0))
    task_shares: dict[str, Floats] = field(default_factory=dict)
    events: list[list[str]] = field(default_factory=list)

    @property
    def names(self) -> list[str]:
        return [deputy.name for deputy in self.plan.deputies]

    def distances_m(self) -> dict[str, Floats]:
        bodies = np.concatenate([np.zeros_like(self.positions_m[:, :1]), self.positions_m], axis=1)
        names, curves = ["chief", *self.names], {}
        for body, name in list(enumerate(names))[1:]:
            apart_m = np.linalg.norm(bodies - bodies[:, body, None], axis=-1)
            if math.comb(len(names), 2) <= _MAX_PAIRS:
                curves.update(
                    {f"{name} to {names[other]}": apart_m[:, other] for other in range(body)}
                )
            else:
                curves[f"{name} to its nearest"] = np.delete(apart_m, body, axis=1).min(axis=1)
        return curves

    def throttles(self) -> Floats:
        """For each deputy, its share of the thrust limit from each switch time on."""
        limits = [[deputy.max_acceleration_m_s2] for deputy in self.plan.scenario.deputies]
        shares = np.zeros((len(limits), len(self.plan.switch_times_s)))
        shares[:, :-1:2] = np.linalg.norm(thrust_of(self.plan), axis=-1) / limits
        return shares


def flight_of_plan(plan: Plan) -> Flight:
    if plan.status is Status.SAFE and not (found := verify(plan)).safe:
        plan = replace(
            plan,
            status=Status.UNSAFE,
            problems=found.problems,
            min_separation_m=found.min_separation_m,
            final_error_m=found.final_error_m,
        )
    transfer = transfer_of(plan)
    end_s = plan.switch_times_s[-1]
    count = min(int(_SAMPLES_PER_ORBIT * end_s / transfer.model.orbit_s) + 2, _MAX_SAMPLES)
    times_s = np.linspace(0.0, end_s, count)
    flown = transfer.states_at(thrust_of(plan), times_s)
    return Flight(
        plan=plan,
        verdict=plan.status.value,
        is_good=plan.status is Status.SAFE,
        facts=plan_facts(plan, plan_summary(plan)),
        remarks=(*plan.problems, *plan.notes),
        times_s=times_s,
        positions_m=np.array([orbit.relative_positions(states) for states in flown]),
        roe_m=np.array([orbit.mean_formation(states)[1] for states in flown]),
    )


def flight_of_simulation(folder: Path) -> Flight:
    if (folder / "campaign.json").exists():
        raise InputError(f"{folder}: is a campaign, which writes its own report.html at its end")
    summary = read_json(folder / "summary.json", 2**24)
    SIMULATION_FORMAT.check(summary, str(folder / "summary.json"))
    plan = load_plan(folder / "flown.json")
    truth, telemetry, events = (
        _rows(folder / f"{name}.csv") for name in ("truth", "telemetry", "events")
    )
    try:
        history = _columns(truth, "time_s", *POSITION_HEADINGS, *ROE_HEADINGS).reshape(
            -1, len(plan.deputies), 10
        )
        if not len(history):
            raise InputError(f"{folder}: nothing was flown, so there is nothing to report")
        history = history[:: math.ceil(len(history) / _MAX_SAMPLES)]
        telemetry = telemetry[:: math.ceil(len(telemetry) / _MAX_SAMPLES) or 1]
        return Flight(
            plan=replace(plan, notes=()),
            verdict=simulation_verdict(summary),
            is_good=not summary["problems"],
            facts=_simulation_facts(summary),
            remarks=tuple(map(str, summary["problems"])),
            times_s=history[:, 0, 0],
            positions_m=history[..., 1:4],
            roe_m=history[..., 4:],
            task_times_s=_columns(telemetry, "time_s")[:, 0],
            task_shares={
                f"{task} ({budget_s:g} s)": _columns(telemetry, f"worst_{task}_s")[:, 0] / budget_s
                for task, budget_s in summary["budgets_s"].items()
            },
            events=[
                [f"{float(e['time_s']):.0f}", e["number"], e["event"], e["text"]] for e in events
            ],
        )
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise InputError(
            f"{folder}: its files are not as a simulation wrote them: {error!r}"
        ) from None


def simulation_verdict(summary: dict[str, Any]) -> str:
    if not summary["completed"]:
        return "not flown to the end"
    if not summary["keep_out_held"]:
        return "KEEP-OUT BROKEN"
    # A folder from release 0.1 has no verdict on arrival.
    return "keep-out held" + ("" if summary.get("arrived", True) else ", but TARGET MISSED")


def _rows(path: Path) -> list[dict[str, str]]:
    try:
        return list(csv.DictReader(io.StringIO(read_text(path, _MAX_LOG_BYTES))))
    except csv.Error as error:
        raise InputError(f"{path}: is not valid CSV: {error}") from None


def _columns(rows: list[dict[str, str]], *keys: str) -> Floats:
    return np.array([[float(row[key]) for key in keys] for row in rows]).reshape(-1, len(keys))


def _simulation_facts(summary: dict[str, Any]) -> dict[str, str]:
    def beside_open_loop(key: str, form: str, unit: str) -> str:
        if summary[key] is None:
            return "not reached"
        unguided = summary["open_loop"] and f" (open loop {summary['open_loop'][key]:{form}})"
        return f"{summary[key]:{form}} {unit}{unguided or ''}"

    return {
        "Plant": f"{summary['plant']}, seed {summary['seed']}",
        "Delta-v": beside_open_loop("delta_v_m_s", ".4f", "m/s"),
        "Closest approach": beside_open_loop("min_separation_m", ".2f", "m"),
        "Final error": beside_open_loop("final_error_m", ".2f", "m"),
        "Passive safety": passive_words(summary["passive_safety"]),
        "Flight computer": ", ".join(
            f"{summary[key]} {key}" for key in ("replans", "overruns", "slips", "reboots")
        ),
    }
