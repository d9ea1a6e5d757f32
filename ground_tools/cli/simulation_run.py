"""Carries out `formation simulate`: connects the two sides, flies, and writes the results."""

import dataclasses
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from rich import box
from rich.table import Table

import guidance
from ground_tools import InputError, write_report
from ground_tools.cli import terminal
from ground_tools.cli.onboard import Onboard
from ground_tools.formats import passive_words, recording, save_simulation, simulation_summary
from ground_tools.report import simulation_verdict
from ground_tools.text import json_text
from hil_sim import SimulationResult, SimulationSettings
from hil_sim.computer import BUDGETS_S, EmbeddedComputer, Mission
from hil_sim.link import LinkError, Listener, Port
from hil_sim.simulation import ClosedLoop, Pacing, fly_open_loop

_CHILD_EXIT_S = 2.0


class Request(NamedTuple):
    onboard: Onboard
    plant: str
    seed: int
    two_processes: bool = False
    link: str | None = None
    pace: float | None = None
    settings: SimulationSettings | None = None  # in place of the file's


def run(request: Request, out: Path, report: Path | None, *, as_json: bool) -> bool:
    """True if the run was flown to its end, held the keep-out and arrived."""
    if request.two_processes and (request.link or "").startswith("serial:"):
        raise InputError(
            "--two-processes uses a socket; start `formation flight-computer` yourself"
        )
    if request.onboard.solves_remotely and request.link and not request.two_processes:
        raise InputError("with --link, give the solver's options to `formation flight-computer`")
    mission = request.onboard.mission()
    if request.settings is not None:
        mission = mission._replace(settings=request.settings)
    terminal.prepare_folder(out)
    try:
        with (
            terminal.progress_line("Simulating") as progress,
            recording(out, mission.scenario) as logs,
        ):
            loop = ClosedLoop(mission, request.plant, request.seed, logs, progress)
            with _flight_computer(request, mission, progress) as port:
                result = loop.fly(port, Pacing(request.pace, request.onboard.link_timeout_s))
    except LinkError as error:
        terminal.tell(f"failed: {error}")
        return False
    if request.onboard.solves_remotely:
        solver = dataclasses.replace(result.flown.solver, backend="remote")
        result = dataclasses.replace(result, flown=dataclasses.replace(result.flown, solver=solver))
    summary = _summary(request, mission, result)
    save_simulation(out, result, summary)
    if as_json:
        print(json_text(summary), end="")
    else:
        _show(summary)
    for problem in result.problems:
        terminal.tell(f"failed: {problem}")
    terminal.tell(f"Wrote the summary and logs to {out}")
    if report is not None and result.completed:
        write_report(out, report)
        terminal.tell(f"Wrote the report {report}")
    return not result.problems


@contextmanager
def _flight_computer(
    request: Request, mission: Mission, progress: Callable[[str], None]
) -> Iterator[Port]:
    if request.link is None and not request.two_processes:
        with request.onboard.with_its_solvers(mission) as loaded:
            yield EmbeddedComputer(loaded, progress)
        return
    listener = Listener(
        request.link or "tcp://127.0.0.1:0", "flight computer", request.onboard.link_timeout_s
    )
    if not request.two_processes:
        terminal.tell(f"Waiting for a flight computer at {listener.address}")
        yield listener.accept()
        return
    options = [*request.onboard.arguments(), "--link", listener.address]
    child = subprocess.Popen(
        [sys.executable, "-P", "-m", "ground_tools", "flight-computer", *options]
    )
    try:
        yield listener.accept()
    finally:
        with suppress(subprocess.TimeoutExpired):
            child.wait(_CHILD_EXIT_S)
        child.kill()
        child.wait()


def _summary(request: Request, mission: Mission, result: SimulationResult) -> dict[str, Any]:
    plan = guidance.plan(mission.scenario, formulation=mission.formulation, solvers=mission.solvers)
    is_safe = plan.status is guidance.Status.SAFE
    open_loop = None
    # The scenario's plan says nothing of a flight that was sent elsewhere.
    is_safe &= len(result.manoeuvres) == 1
    if is_safe and result.completed:
        open_loop = dataclasses.asdict(
            fly_open_loop(plan, mission.settings, request.plant, request.seed)
        )
    return simulation_summary(
        result,
        plant=request.plant,
        seed=request.seed,
        clock=mission.settings.clock,
        budgets_s={**BUDGETS_S, "guidance": mission.settings.guidance_budget_s},
        planned_delta_v_m_s=plan.delta_v_m_s if is_safe else None,
        open_loop=open_loop,
    )


def _show(summary: dict[str, Any]) -> None:
    screen = terminal.console()
    verdict = simulation_verdict(summary)
    colour = "red" if summary["problems"] else "green"
    screen.print(f"{summary['name']}: {verdict}", style=f"bold {colour}", soft_wrap=True)
    if not summary["completed"]:
        return
    table = Table(
        f"In the {summary['plant']} plant", "Closed loop", "Open loop", box=box.SIMPLE_HEAD
    )
    for title, key, form in (
        (f"Closest approach (m; keep-out {summary['keep_out_m']:g})", "min_separation_m", ".2f"),
        ("Final error (m)", "final_error_m", ".2f"),
        ("Delta-v (m/s)", "delta_v_m_s", ".4f"),
    ):
        beside = format(summary["open_loop"][key], form) if summary["open_loop"] else "-"
        table.add_row(title, format(summary[key], form), beside)
    screen.print(table)
    screen.print(
        f"{'Arrived' if summary['arrived'] else 'Not arrived'}: {summary['end_error_m']:.2f} m "
        f"from target at the end (limit {summary['arrival_m']:g} m)"
    )
    screen.print(f"Passive safety: {passive_words(summary['passive_safety'])}")
    if summary["hold_error_m"] is not None:
        screen.print(
            f"Hold: within {summary['hold_error_m']:.2f} m, "
            f"on {summary['hold_delta_v_m_s']:.4f} m/s in {summary['hold_firings']} firings, "
            f"which is {summary['hold_delta_v_m_s_per_day']:.4f} m/s a day"
        )
    if summary["commands_accepted"] or summary["commands_rejected"]:
        _show_commands(summary)
    counts = ", ".join(
        f"{summary[key]} {key}" for key in ("replans", "overruns", "slips", "reboots")
    )
    screen.print(f"{counts}; {summary['simulated_s'] / summary['wall_s']:.0f} times real time")


def _show_commands(summary: dict[str, Any]) -> None:
    screen = terminal.console()
    reasons = "; events.csv says why" if summary["commands_rejected"] else ""
    screen.print(
        f"Commands: {summary['commands_accepted']} accepted, "
        f"{summary['commands_rejected']} rejected{reasons}"
    )
    headings = "Manoeuvre of", "From (s)", "To (s)", "Delta-v (m/s)", "Final error (m)"
    table = Table(*headings, box=box.SIMPLE_HEAD)
    for each in summary["manoeuvres"]:
        table.add_row(
            f"command {each['telecommand']}" if each["telecommand"] else "the scenario",
            f"{each['start_s']:.0f}",
            f"{each['arrival_s']:.0f}",
            f"{each['delta_v_m_s']:.4f}",
            "changed midway" if each["final_error_m"] is None else f"{each['final_error_m']:.2f}",
        )
    screen.print(table)
