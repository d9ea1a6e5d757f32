"""The paper's scenarios, its published figures, and families of scenarios that grow."""

from dataclasses import replace

from ground_tools.authoring import shape_roe_m
from ground_tools.formats import load_scenario
from guidance import Scenario, Schedule
from guidance.installation import DATA_FOLDER

CASE_STUDY = "coplanar_to_pco"
SWARM = "swarm_20"
# Total delta-v in m/s, from the benchmark table of Mahfouz et al.
PUBLISHED_DELTA_V_M_S = {
    "pendulum_to_pco": {"qcqp": 1.18, "socp": 1.03, "lp": 1.05},
    "pco_to_cartwheel": {"qcqp": 3.04, "socp": 2.66, "lp": 2.76},
    "cartwheel_to_helix": {"qcqp": 1.32, "socp": 1.25, "lp": 1.31},
    "helix_to_pendulum": {"qcqp": 4.77, "socp": 4.30, "lp": 4.50},
}
PAPER_CASES = (CASE_STUDY, *PUBLISHED_DELTA_V_M_S)

_LINE_SPACING_M = 200.0
_PAPER_RADIUS_M, _RADIUS_PER_DEPUTY_M = 500.0, 25.0
# Long enough for 100 deputies to reach their 2.5 km ring with thrust to spare.
LONG_SCHEDULE = Schedule(duration_orbits=40, burns=128, coast_s=100)


def case(name: str) -> Scenario:
    return load_scenario(DATA_FOLDER / "examples" / f"{name}.toml")


def line_to_ring(count: int, schedule: Schedule | None = None) -> Scenario:
    """The paper's scaling case. Past 20 deputies, the ring grows to keep their spacing."""
    swarm = case(SWARM)
    radius_m = max(_PAPER_RADIUS_M, _RADIUS_PER_DEPUTY_M * count)
    starts_m = shape_roe_m("trailing", count, _LINE_SPACING_M)
    targets_m = shape_roe_m("projected-circular", count, radius_m)
    deputies = [
        replace(swarm.deputies[0], name=f"D{index + 1}", initial_roe_m=start, target_roe_m=target)
        for index, (start, target) in enumerate(
            zip(starts_m.tolist(), targets_m.tolist(), strict=True)
        )
    ]
    return replace(
        swarm, name=f"{count} deputies", deputies=deputies, schedule=schedule or swarm.schedule
    )


def with_more_burns(scenario: Scenario, factor: int, *, longer: bool) -> Scenario:
    """More cycles of the same length; or the same time, cut finer, with slews to match."""
    given = scenario.schedule
    if not (given.duration_orbits and given.burns and given.coast_s):
        raise ValueError("the schedule must give duration_orbits, burns and coast_s")
    finer = 1 if longer else factor
    schedule = Schedule(
        duration_orbits=given.duration_orbits * factor / finer,
        burns=given.burns * factor,
        coast_s=given.coast_s / finer,
    )
    deputies = [
        replace(deputy, max_slew_rate_rad_s=deputy.max_slew_rate_rad_s * finer)
        for deputy in scenario.deputies
    ]
    return replace(scenario, schedule=schedule, deputies=deputies)
