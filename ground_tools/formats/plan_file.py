"""Plan files: JSON that stands alone, holding its scenario."""

import dataclasses
import math
import os
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import ConfigDict, Field

from ground_tools.errors import InputError
from ground_tools.formats.numbering import PLAN_FORMAT
from ground_tools.formats.scenario_file import scenario_from_table, table_from_scenario
from ground_tools.formats.scenario_tables import Roe, SwitchTimes, Whole
from ground_tools.text import Table, json_text, parse_file_table, read_json, write_text
from guidance import DeputyPlan, Plan, ScenarioError, SolverReport, Status, limits, verify
from guidance.field_checks import label
from guidance.mission import NO_PLAN, scheduled_switch_times
from guidance.planner import assemble_plan
from guidance.verification import thrust_of, transfer_of

MAX_PLAN_BYTES = 96 * 2**20
# Stated figures that are further than this from fresh ones get a note.
_FIGURE_TOLERANCES = {"delta_v_m_s": 1e-4, "min_separation_m": 0.05, "final_error_m": 0.05}


class _OpenTable(Table):
    """Other tools may annotate a plan; nothing they add can change what is flown."""

    model_config = ConfigDict(extra="ignore")


class _SolverTable(_OpenTable):
    backend: str = "unknown"
    formulation: str = "unknown"
    solves: Whole = 0
    wall_s: float = 0.0
    method: str = "sweep"
    directions: Whole | None = None


class _DeputyTable(_OpenTable):
    name: str
    target_roe_m: Roe
    acceleration_rtn_m_s2: Annotated[
        list[Annotated[list[float], Field(min_length=3, max_length=3)]],
        Field(max_length=limits.MAX_BURNS, fail_fast=True),
    ]
    firing_times_s: (
        Annotated[
            list[Annotated[list[float], Field(min_length=2, max_length=2)]],
            Field(max_length=limits.MAX_BURNS, fail_fast=True),
        ]
        | None
    ) = None


class _PlanTable(_OpenTable):
    format: Whole
    status: str = Status.UNSAFE
    scenario: dict[str, Any]
    switch_times_s: SwitchTimes
    delta_v_m_s: float | None = None
    lower_bound_m_s: float | None = None
    min_separation_m: float | None = None
    final_error_m: float | None = None
    solver: _SolverTable = Field(default_factory=_SolverTable)
    deputies: Annotated[list[_DeputyTable], Field(max_length=limits.MAX_DEPUTIES)]
    problems: list[str] = Field(default_factory=list)
    notes: list[str] = Field(default_factory=list)


def plan_figures(plan: Plan) -> dict[str, Any]:
    """The part of a plan file that `--json` prints too."""
    solver = dataclasses.asdict(plan.solver)
    return {
        "status": plan.status.value,
        "delta_v_m_s": plan.delta_v_m_s,
        "lower_bound_m_s": plan.lower_bound_m_s,
        "min_separation_m": plan.min_separation_m,
        "final_error_m": plan.final_error_m,
        "problems": plan.problems,
        "notes": plan.notes,
        "solver": {key: value for key, value in solver.items() if value is not None},
    }


def plan_content(plan: Plan) -> dict[str, Any]:
    content = {
        **plan_figures(plan),
        "scenario": table_from_scenario(plan.scenario),
        "switch_times_s": plan.switch_times_s,
        "deputies": [
            {key: value for key, value in vars(deputy).items() if value is not None}
            for deputy in plan.deputies
        ],
    }
    return PLAN_FORMAT.numbered(content)


def save_plan(plan: Plan, path: str | os.PathLike[str]) -> None:
    """Write a plan file, whole or not at all."""
    write_text(Path(path), json_text(plan_content(plan)))


def load_plan(path: str | os.PathLike[str]) -> Plan:
    """Read a plan file and verify it afresh: the status and figures are not the file's word.

    Only the lower bound and the solver report are taken as they stand.
    """
    content = read_json(Path(path), MAX_PLAN_BYTES)
    PLAN_FORMAT.check(content, str(path))
    table = parse_file_table(_PlanTable, content, str(path))
    try:
        stated = _stated_plan(table, str(path))
        verification = verify(stated)
    except ScenarioError as error:
        raise InputError(f"{path}: {error}") from None

    status, problems = Status.SAFE if verification.safe else Status.UNSAFE, verification.problems
    if problems and table.status in NO_PLAN:
        status, problems = Status(table.status), tuple(table.problems) or problems
    fresh = assemble_plan(
        stated.scenario,
        transfer_of(stated),
        thrust_of(stated),
        verification,
        stated.solver,
        status=status,
        lower_bound_m_s=table.lower_bound_m_s,
        problems=problems,
    )
    notes = dict.fromkeys([*table.notes, *_discrepancies(table, fresh)])
    return dataclasses.replace(fresh, notes=tuple(notes))


def _stated_plan(table: _PlanTable, source: str) -> Plan:
    """Just what the verifier reads."""
    return Plan(
        status=Status.UNSAFE,
        scenario=scenario_from_table(table.scenario, f"{source}: scenario"),
        switch_times_s=np.array(table.switch_times_s),
        deputies=tuple(
            DeputyPlan(
                name=label("name", deputy.name),
                delta_v_m_s=math.nan,
                target_roe_m=np.array(deputy.target_roe_m),
                acceleration_rtn_m_s2=np.reshape(deputy.acceleration_rtn_m_s2, (-1, 3)),
                firing_times_s=None
                if deputy.firing_times_s is None
                else np.reshape(deputy.firing_times_s, (-1, 2)),
                roe_m=np.empty((0, 6)),
            )
            for deputy in table.deputies
        ),
        delta_v_m_s=math.nan,
        lower_bound_m_s=None,
        min_separation_m=math.nan,
        final_error_m=math.nan,
        solver=SolverReport(**table.solver.model_dump()),
    )


def _discrepancies(table: _PlanTable, fresh: Plan) -> list[str]:
    notes = []
    for key, tolerance in _FIGURE_TOLERANCES.items():
        stated, found = getattr(table, key), getattr(fresh, key)
        if stated is not None and not abs(stated - found) <= tolerance:
            notes.append(f"the file states {key} = {stated:.6g}, but it is {found:.6g}")
    try:
        scheduled_s = scheduled_switch_times(fresh.scenario)
    except ScenarioError as error:
        return [*notes, f"the scenario's own schedule is not valid: {error}"]
    times_s = fresh.switch_times_s
    if len(times_s) != len(scheduled_s) or np.abs(times_s - scheduled_s).max() > 0.01:
        notes.append("the plan's switch times are not those of its scenario's schedule")
    return notes
