"""The folder that a simulation writes: CSV logs as it runs, then its summary."""

import dataclasses
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from ground_tools.formats.numbering import SIMULATION_FORMAT
from ground_tools.formats.plan_file import save_plan
from ground_tools.formats.summaries import passive_summary
from ground_tools.text import CsvWriter, json_text, replacing, write_text
from guidance import Scenario
from guidance.arrays import Floats
from guidance.dynamics import orbit
from guidance.mission import roe_frame_of
from guidance.onboard import Command, Estimate, Event
from hil_sim import Recorder, SimulationResult
from hil_sim.link.packets import Housekeeping

ROE_HEADINGS = ("da_m", "dlambda_m", "dex_m", "dey_m", "dix_m", "diy_m")
POSITION_HEADINGS = ("radial_m", "transversal_m", "normal_m")
_LOGS = {
    "telemetry": Housekeeping._fields,
    "events": ("time_s", "number", "event", "text"),
    "commands": (
        *("sent_s", "deputy", "burn", "slew_start_s", "burn_start_s", "burn_end_s"),
        *("direction_r", "direction_t", "direction_n", "acceleration_m_s2"),
        *("own_r", "own_t", "own_n"),
    ),
    "truth": ("time_s", "deputy", *POSITION_HEADINGS, *ROE_HEADINGS),
    "estimates": (
        *("time_s", "deputy", *ROE_HEADINGS),
        *("position_sigma_m", "drag_m_s2", "thrust_efficiency", "delta_v_m_s"),
    ),
}


class _CsvRecorder(Recorder):
    def __init__(self, scenario: Scenario, logs: dict[str, CsvWriter]) -> None:
        self._names = [deputy.name for deputy in scenario.deputies]
        self._logs, self._frame = logs, roe_frame_of(scenario.chief)

    def event(self, event: Event) -> None:
        self._logs["events"].row(event.time_s, event.id.value, event.id, event.text)

    def command(self, time_s: float, command: Command) -> None:
        name = self._name(command.deputy)
        times_s = command.slew_start_s, command.burn_start_s, command.burn_end_s
        thrust = *command.direction_rtn, command.acceleration_m_s2
        # A flight computer of an earlier release sends none.
        own = command.direction_own_rtn or (None,) * 3
        self._logs["commands"].row(time_s, name, command.burn, *times_s, *thrust, *own)

    def telemetry(self, housekeeping: Housekeeping) -> None:
        self._logs["telemetry"].row(*housekeeping)

    def estimate(self, estimate: Estimate) -> None:
        self._logs["estimates"].row(
            estimate.time_s,
            self._name(estimate.deputy),
            *(round(value_m, 4) for value_m in (*estimate.roe_m, estimate.position_sigma_m)),
            float(f"{estimate.drag_m_s2:.5g}"),
            round(estimate.thrust_efficiency, 5),
            round(estimate.delta_v_m_s, 7),
        )

    def truth(self, time_s: float, states: Floats) -> None:
        positions_m = orbit.relative_positions(states).round(4).tolist()
        roe_m = self._frame.mean_formation(states)[1].round(4).tolist()
        for name, position, elements in zip(self._names, positions_m, roe_m, strict=True):
            self._logs["truth"].row(time_s, name, *position, *elements)

    def _name(self, deputy: int) -> str | int:
        """Someone else's board may name a deputy that there is not."""
        return self._names[deputy] if deputy < len(self._names) else deputy


@contextmanager
def recording(folder: Path, scenario: Scenario) -> Iterator[Recorder]:
    """The logs take their names only if the block ends normally."""
    with ExitStack() as files:
        logs = {
            name: CsvWriter(files.enter_context(replacing(folder / f"{name}.csv", "w")), headings)
            for name, headings in _LOGS.items()
        }
        yield _CsvRecorder(scenario, logs)


def simulation_summary(result: SimulationResult, **context: Any) -> dict[str, Any]:
    figures = {key: value for key, value in vars(result).items() if key != "flown"}
    content = {
        "name": result.flown.scenario.name,
        **figures,
        "final_mode": result.final_mode.name,
        "deputies": [dataclasses.asdict(deputy) for deputy in result.deputies],
        "manoeuvres": [dataclasses.asdict(manoeuvre) for manoeuvre in result.manoeuvres],
        "keep_out_m": result.flown.scenario.keep_out_m,
        "backend": result.flown.solver.backend,
        "passive_safety": passive_summary(result.flown),
        **context,
    }
    return SIMULATION_FORMAT.numbered(content)


def save_simulation(folder: Path, result: SimulationResult, summary: dict[str, Any]) -> None:
    save_plan(result.flown, folder / "flown.json")
    write_text(folder / "summary.json", json_text(summary))
