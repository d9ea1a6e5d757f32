"""`formation plan`."""

from collections.abc import Callable, Mapping
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

import codegen
import guidance
from ground_tools import InputError, load_scenario, save_plan, write_report
from ground_tools.cli import options, terminal
from ground_tools.cli.plan_summary import show_plan
from guidance.limits import MAX_THREADS
from guidance.mission import NO_PLAN

_PUBLISHED = "With --method published"


class Method(StrEnum):
    SWEEP = "sweep"
    PUBLISHED = "published"


class Formulation(StrEnum):
    SOCP = "socp"
    LP = "lp"
    QCQP = "qcqp"
    LP_UNSCALED = "lp-unscaled"


class FirstGuess(StrEnum):
    UNCONSTRAINED = "unconstrained"
    DRIFT = "drift"


def command(
    scenario_path: terminal.ScenarioArgument,
    out: Annotated[Path | None, typer.Option(metavar="PLAN", help="Write the plan here.")] = None,
    method: Annotated[
        Method, typer.Option(case_sensitive=False, help="Our planner, or the paper's.")
    ] = Method.SWEEP,
    formulation: Annotated[
        Formulation,
        typer.Option(case_sensitive=False, help="qcqp and lp-unscaled need --method published."),
    ] = Formulation.SOCP,
    directions: options.DirectionsOption = None,
    assign: Annotated[
        bool, typer.Option("--assign", help="Let the deputies swap targets, if that is cheaper.")
    ] = False,
    report: options.ReportOption = None,
    time_limit_s: Annotated[
        float | None, typer.Option(min=0, help="Stop searching after this many seconds.")
    ] = None,
    solver: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="ECOS, generated, ...", rich_help_panel=_PUBLISHED),
    ] = None,
    first_guess: Annotated[
        FirstGuess | None,
        typer.Option(help="What the first cuts go by.", rich_help_panel=_PUBLISHED),
    ] = None,
    converge: Annotated[
        bool,
        typer.Option(
            "--converge",
            help="Go on past the first collision-free plan.",
            rich_help_panel=_PUBLISHED,
        ),
    ] = False,
    tolerance_m: Annotated[
        float | None,
        typer.Option(help="Stop when no state moves more.", rich_help_panel=_PUBLISHED),
    ] = None,
    max_iterations: Annotated[
        int | None, typer.Option(min=0, help="Solves with cuts.", rich_help_panel=_PUBLISHED)
    ] = None,
    backend: options.BackendOption = options.Backend.GENERATED,
    threads: Annotated[
        int, typer.Option(min=1, max=MAX_THREADS, help="Work on so many deputies at once.")
    ] = 1,
    as_json: terminal.JsonOption = False,
) -> None:
    """Plan a reconfiguration, verify it, and print a summary."""
    terminal.refuse_overwriting(scenario_path, out, report)
    if assign and method is Method.PUBLISHED:
        raise InputError("--assign does not apply to --method published")
    if threads > 1 and method is Method.PUBLISHED:
        raise InputError("--threads does not apply to --method published")
    if backend is options.Backend.STRUCTURED and (method is Method.PUBLISHED or solver):
        raise InputError("--backend structured does not go with --method published or --solver")
    problem = {
        "formulation": formulation.value,
        "directions": options.polygon_directions(formulation, directions),
    }
    published = {
        "solver": solver,
        "first_guess": first_guess and first_guess.value,
        "converge": converge or None,
        "tolerance_m": tolerance_m,
        "max_iterations": max_iterations,
    }
    published = {key: value for key, value in published.items() if value is not None}
    _check_options_fit(method, formulation, published, time_limit_s)

    scenario = load_scenario(scenario_path)
    with terminal.progress_line("Planning") as progress:
        if method is Method.PUBLISHED:
            plan, accepted = _plan_published(scenario, {**problem, **published}, progress)
        else:
            problem["backend"] = backend.value
            search = {"assign": assign, "time_limit_s": time_limit_s, "threads": threads}
            plan, accepted = _plan_by_sweeps(scenario, problem, search, progress)
    if accepted and out is not None:
        save_plan(plan, out)
    show_plan(plan, as_json=as_json)
    if out is not None:
        terminal.tell(f"Wrote {out}" if accepted else f"{out} was not written")
    if report is not None and plan.status not in NO_PLAN:
        write_report(plan, report)
        terminal.tell(f"Wrote the report {report}")
    if not accepted:
        raise typer.Exit(terminal.EXIT_NOT_SAFE)


def _check_options_fit(
    method: Method,
    formulation: Formulation,
    published: Mapping[str, object],
    time_limit_s: float | None,
) -> None:
    if method is Method.PUBLISHED:
        if time_limit_s is not None:
            raise InputError("--time-limit-s does not apply to --method published")
    elif formulation not in (Formulation.SOCP, Formulation.LP):
        raise InputError(f"--formulation {formulation} needs --method published")
    # Our planner always runs on generated solvers, so asking for them is no mistake.
    elif published and published != {"solver": "generated"}:
        raise InputError(f"--{next(iter(published)).replace('_', '-')} needs --method published")


def _plan_by_sweeps(
    scenario: guidance.Scenario,
    problem: dict[str, Any],
    search: dict[str, Any],
    progress: Callable[[str], None],
) -> tuple[guidance.Plan, bool]:
    solvers = codegen.solvers_for(scenario, **problem, announce=terminal.tell)
    plan = guidance.plan(scenario, **problem, **search, solvers=solvers, progress=progress)
    return plan, plan.status is guidance.Status.SAFE


def _plan_published(
    scenario: guidance.Scenario, keywords: dict[str, Any], progress: Callable[[str], None]
) -> tuple[guidance.Plan, bool]:
    """The plan is accepted on the paper's own conditions, whatever our verifier says."""
    with terminal.solver_chatter_hidden():
        result = codegen.plan_published(
            scenario, **keywords, progress=progress, announce=terminal.tell
        )
    return result.plan, not result.unmet_conditions
