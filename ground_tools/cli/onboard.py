"""What the command line says about the flight computer, whichever process runs it."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

import codegen
from ground_tools import InputError, load_scenario, load_simulation_settings
from ground_tools.cli import terminal
from hil_sim.computer import Mission
from hil_sim.link import ProcessPort, connect, remote_solvers


class Onboard(NamedTuple):
    scenario_path: Path
    formulation: str
    solver_command: str | None = None
    solver_link: str | None = None
    link_timeout_s: float = 30.0
    backend: str = "generated"

    @property
    def solves_remotely(self) -> bool:
        return self.solver_command is not None or self.solver_link is not None

    def mission(self) -> Mission:
        """With this machine's own solvers."""
        scenario, settings = (
            load_scenario(self.scenario_path),
            load_simulation_settings(self.scenario_path),
        )
        if self.solver_command is not None and self.solver_link is not None:
            raise InputError("give either --solver-command or --solver-link")
        if self.solves_remotely and settings.clock == "measured":
            raise InputError(
                f"{self.scenario_path}: simulation.clock: a remote solver's CPU time cannot be "
                'measured from here; use "model"'
            )
        solvers = codegen.solvers_for(
            scenario, formulation=self.formulation, announce=terminal.tell, backend=self.backend
        )
        return Mission(scenario, settings, solvers, self.formulation)

    @contextmanager
    def with_its_solvers(self, mission: Mission) -> Iterator[Mission]:
        if not self.solves_remotely:
            yield mission
            return
        open_port = connect if self.solver_command is None else ProcessPort
        where = self.solver_command or self.solver_link or ""
        with closing(open_port(where, "solver", self.link_timeout_s)) as port:
            yield mission._replace(solvers=remote_solvers(port, self.link_timeout_s))

    def arguments(self) -> list[str]:
        """The same again, for `formation flight-computer`."""
        given = {key: value for key, value in self._asdict().items() if value is not None}
        path = str(given.pop("scenario_path").resolve())
        return [path, *(f"--{key.replace('_', '-')}={value}" for key, value in given.items())]
