"""A campaign's runs, each of which depends only on the seed and its index."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from guidance import Scenario, ScenarioError, SolverSet
from guidance import field_checks as check
from guidance.errors import MissingExtraError
from guidance.mission import scheduled_switch_times
from guidance.solvers import BACKENDS, chosen_solvers
from hil_sim.plant import PLANTS
from hil_sim.script import FAULT_KINDS, THRUSTER_FAULTS, Fault
from hil_sim.settings import SimulationSettings, check_faults, check_settings
from hil_sim.simulation import MAX_SEED, simulate

DEFAULT_ERRORS = SimulationSettings(
    position_noise_m=0.1,
    velocity_noise_m_s=1e-4,
    thrust_error=0.02,
    pointing_error_rad=math.radians(1),
    initial_error_m=1.0,
    differential_drag_m_s2=2e-8,
)
_WEAK_FACTORS = (0.5, 0.95)
# A spreadsheet keeps 15 digits.
_RUN_SEEDS = 10**15

SolversFor = Callable[[Scenario], SolverSet]


@dataclass(frozen=True, kw_only=True)
class Campaign:
    """A Monte Carlo study: a scenario, and the errors and faults that its runs draw from.

    `cpu_spread` is the deviation of the slowdown's logarithm. A run draws at most one fault.
    """

    scenario: Scenario
    settings: SimulationSettings = DEFAULT_ERRORS
    cpu_spread: float = 0.3
    fault_chance: float = 0.0
    fault_kinds: Sequence[str] = FAULT_KINDS
    plant: str = "j2"
    formulation: str = "socp"
    seed: int = 0
    backend: str = "generated"

    def __post_init__(self) -> None:
        check.store(self, check.non_negative, "cpu_spread", "fault_chance")
        check.whole("seed", self.seed, 0, MAX_SEED)
        check.one_of("plant", self.plant, PLANTS)
        check.one_of("formulation", self.formulation, ("socp", "lp"))
        check.one_of("backend", self.backend, BACKENDS)
        check_faults(self.scenario, self.settings)
        check_settings(self.scenario, self.settings)
        object.__setattr__(self, "fault_kinds", tuple(self.fault_kinds))
        for kind in self.fault_kinds or [""]:
            check.one_of("fault_kinds", kind, FAULT_KINDS)
        for key in ("cpu_spread", "fault_chance"):
            if getattr(self, key) > 1:
                raise ScenarioError(key, "must be at most 1")
        if self.settings.clock != "model":
            raise ScenarioError("clock", 'must be "model" in a campaign, so that runs repeat')

    def drawn(self, index: int) -> tuple[SimulationSettings, int]:
        """The settings and the seed with which `simulate` flies this run."""
        random = np.random.default_rng([index, self.seed])
        seed = int(random.integers(_RUN_SEEDS))
        slowdown = self.settings.cpu_slowdown * math.exp(self.cpu_spread * random.normal())
        faults = [*self.settings.faults]
        if random.random() < self.fault_chance:
            faults.append(self._fault(random))
        return replace(self.settings, cpu_slowdown=slowdown, faults=faults), seed

    def _fault(self, random: np.random.Generator) -> Fault:
        kind = self.fault_kinds[int(random.integers(len(self.fault_kinds)))]
        deputy = self.scenario.deputies[int(random.integers(len(self.scenario.deputies)))]
        return Fault(
            kind=kind,
            time_s=round(random.uniform(0, scheduled_switch_times(self.scenario)[-1])),
            deputy=deputy.name if kind in THRUSTER_FAULTS else None,
            factor=random.uniform(*_WEAK_FACTORS) if kind == "thruster_weak" else None,
        )


class Run(NamedTuple):
    """`outcome` is held, violated or failed. A figure that was not reached is None.

    So is `arrived` for a run flown by release 0.1, which did not judge it.
    """

    run: int
    seed: int
    faults: str
    cpu_slowdown: float
    outcome: str
    min_separation_m: float | None = None
    closest_time_s: float | None = None
    final_error_m: float | None = None
    delta_v_m_s: float | None = None
    overruns: int | None = None
    reboots: int | None = None
    problem: str = ""
    arrived: bool | None = None


def failed_run(campaign: Campaign, index: int, problem: str) -> Run:
    settings, seed = campaign.drawn(index)
    faults = " ".join(sorted({fault.kind for fault in settings.faults}))
    return Run(index, seed, faults, settings.cpu_slowdown, "failed", problem=problem)


def fly_run(campaign: Campaign, index: int, solvers_for: SolversFor | None) -> Run:
    """A run that crashes has failed. A worker that has no solvers raises: no run is to blame."""
    settings, seed = campaign.drawn(index)
    solvers = chosen_solvers(solvers_for and solvers_for(campaign.scenario), campaign.backend)
    try:
        result = simulate(
            campaign.scenario,
            settings,
            plant=campaign.plant,
            seed=seed,
            formulation=campaign.formulation,
            solvers=solvers,
        )
    except MissingExtraError:
        raise
    except Exception as error:
        return failed_run(campaign, index, f"crashed: {error!r}")
    run = failed_run(campaign, index, "; ".join(result.problems))
    if not result.completed:
        return run
    figures = {key: getattr(result, key) for key in Run._field_defaults if key != "problem"}
    return run._replace(outcome="held" if result.keep_out_held else "violated", **figures)
