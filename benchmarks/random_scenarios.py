"""Seeded random scenarios, meant to be awkward. Each depends on the seed and its index alone."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from guidance import Chief, Deputy, Scenario, Schedule, limits
from guidance.arrays import Floats
from guidance.dynamics import LinearModel, orbit
from guidance.mission import chief_mean_elements, roe_frame_of

SHAPES = ("trailing", "pendulum", "circle", "cartwheel", "helix", "scattered")
MOVES = ("reshape", "reshape", "mirror", "shuffle")
FLEETS = ("throttled", "on/off", "mixed")
# What may set a formation apart from a close one on a low, inclined, near-circular orbit. One that
# is "far" keeps together a long way from the chief, and one that is "closing" travels a long way.
ORBITS = ("equatorial", "eccentric", "high", "far", "closing", "wide")
_SLOWEST_SLEW_DEG_S = 1.0
_SHORTEST_COAST_S = 180 / _SLOWEST_SLEW_DEG_S


class Ranges(NamedTuple):
    """What the scenarios are drawn from."""

    perigee_altitude_m: tuple[float, float] = (350e3, 1500e3)
    max_eccentricity: float = limits.NEAR_CIRCULAR_ECCENTRICITY
    max_deputies: int = 12
    keep_out_m: tuple[float, float] = (5.0, 500.0)
    least_acceleration_m_s2: float = 0.0
    orbits: tuple[float, float] = (3.0, 12.0)
    # Any of ORBITS.
    kinds: frozenset[str] = frozenset()


_WIDEST = Ranges()


def _chief(rng: np.random.Generator, ranges: Ranges) -> Chief:
    tilt = limits.EQUATORIAL_TILT_DEG
    special = rng.choice([63.4349, 116.5651, 90.0, 98.0, tilt, 180 - tilt])
    eccentricity = rng.choice([0.0, 0.001, rng.uniform(0, ranges.max_eccentricity)])
    # Exactly 0 and ±180° are where element conversions tend to break.
    angles = [rng.choice([0.0, math.pi, *rng.uniform(-math.pi, math.tau, 4)]) for _ in range(3)]
    return Chief(
        elements="mean" if rng.random() < 0.5 else "osculating",
        semi_major_axis_m=(orbit.EARTH_RADIUS_M + rng.uniform(*ranges.perigee_altitude_m))
        / (1 - eccentricity),
        eccentricity=eccentricity,
        inclination_rad=math.radians(
            special if rng.random() < 0.4 else rng.uniform(tilt, 180 - tilt)
        ),
        raan_rad=angles[0],
        arg_perigee_rad=angles[1],
        mean_anomaly_rad=angles[2],
    )


def _moved(rng: np.random.Generator, chief: Chief, kinds: frozenset[str]) -> Chief:
    perigee_m, eccentricity = chief.semi_major_axis_m * (1 - chief.eccentricity), chief.eccentricity
    if "eccentric" in kinds:
        eccentricity = rng.choice(
            [rng.uniform(0.05, limits.MAX_ECCENTRICITY), rng.uniform(0.7, limits.MAX_ECCENTRICITY)]
        )
    highest_m = limits.MAX_SEMI_MAJOR_AXIS_M * (1 - eccentricity)
    if "high" in kinds:
        perigee_m = rng.choice([rng.uniform(0.5, 1.0), 0.8433]) * highest_m
    perigee_m = min(max(perigee_m, orbit.EARTH_RADIUS_M + 350e3), 0.999 * highest_m)
    chief = replace(
        chief, semi_major_axis_m=perigee_m / (1 - eccentricity), eccentricity=eccentricity
    )
    if "equatorial" in kinds:
        tilt_deg = rng.choice([0.0, 0.05, rng.uniform(0, limits.EQUATORIAL_TILT_DEG)])
        chief = replace(chief, inclination_rad=math.radians(rng.choice([tilt_deg, 180 - tilt_deg])))
    return chief


def _spread_out(
    rng: np.random.Generator, ends_m: tuple[Floats, Floats], kinds: frozenset[str]
) -> None:
    """Add the same large offsets to every deputy, which leaves their own spacing much as it was."""
    along_m = (
        rng.choice([-1, 1])
        * limits.MAX_ALONG_TRACK_M
        * rng.choice([0.97, 25 ** rng.uniform(-1, 0) * 0.97])
    )
    across_m = 0.85 * limits.MAX_ROE_M * rng.uniform(-1, 1, 4) * ("wide" in kinds)
    moves = rng.integers(2) if "closing" in kinds else None
    for end, roe_m in enumerate(ends_m):
        roe_m[:, 1] += along_m * (bool(kinds & {"far", "closing"}) and end != moves)
        roe_m[:, 2:] += across_m * (rng.uniform(0.9, 1.0) if end else 1.0)


def _unit_shape(rng: np.random.Generator, shape: str, count: int) -> Floats:
    line = np.array([(index // 2 + 1) * (-1) ** index for index in range(count)], dtype=float)
    phase = rng.uniform(0, math.tau)
    c, s = math.cos(phase), math.sin(phase)
    if shape == "circle":
        turn = phase + math.tau * np.arange(count) / count
        cos, sin, zero = np.cos(turn), np.sin(turn), np.zeros(count)
        return np.column_stack([zero, zero, -sin / 2, -cos / 2, cos, -sin])
    if shape == "scattered":
        return rng.normal(size=(count, 6)) * [0, 2, 1, 1, 1, 1]
    steps: dict[str, list[float]] = {
        "trailing": [0, 1, 0, 0, 0, 0],
        "pendulum": [0, 1, 0, 0, c, s],
        "cartwheel": [0, 0, c, s, 0, 0],
        "helix": [0, 0, c, s, c, s],
    }
    return np.outer(line, steps[shape])


def _closest_in_drift(chief: Chief, roe_m: Floats, duration_s: float) -> float:
    """In true distance, which eccentricity moves well away from the linear map's."""
    states = roe_frame_of(chief).formation_states(chief_mean_elements(chief), roe_m)
    no_thrust = np.zeros((len(roe_m), 1, 3))
    positions = orbit.propagate(
        states, [0.0, 0.0, duration_s], no_thrust, np.linspace(0, duration_s, 360)
    )[..., :3]
    first, second = np.triu_indices(len(states), 1)
    return float(np.linalg.norm(positions[:, first] - positions[:, second], axis=-1).min())


def _formation(rng: np.random.Generator, chief: Chief, count: int, keep_out_m: float) -> Floats:
    """A shape whose closest pair, left to drift for an orbit, stays 1.2 to 4 keep-outs apart."""
    orbit_s = orbit.period_s(chief_mean_elements(chief))
    while True:
        shape = keep_out_m * _unit_shape(rng, str(rng.choice(SHAPES)), count)
        spacing_m = keep_out_m * math.exp(rng.uniform(math.log(1.2), math.log(4)))
        roe_m = shape * spacing_m / _closest_in_drift(chief, shape, orbit_s)
        if np.abs(roe_m).max() < min(40 * keep_out_m / (1 - chief.eccentricity) ** 2, 10e3):
            return roe_m


def _schedule(rng: np.random.Generator, orbit_s: float, ranges: Ranges) -> Schedule:
    orbits = rng.uniform(*ranges.orbits)
    if rng.random() < 0.6:
        return Schedule(duration_orbits=orbits, burn_orbits=rng.uniform(0.12, 0.3))
    times_s = [0.0]
    while times_s[-1] < orbits * orbit_s or len(times_s) < 17:
        long_coast_s = rng.uniform(0.3, 1.2) * orbit_s if rng.random() < 0.15 else 0.0
        times_s.append(times_s[-1] + rng.uniform(0.04, 0.35) * orbit_s)
        times_s.append(times_s[-1] + _SHORTEST_COAST_S + rng.uniform(0, 200) + long_coast_s)
    return Schedule(switch_times_s=times_s)


def random_scenario(seed: int, index: int, ranges: Ranges = _WIDEST) -> Scenario:
    """Unlike deputies, with anything from too little thrust to far more than enough."""
    rng = np.random.default_rng([seed, index])
    chief = _chief(rng, ranges)
    if ranges.kinds:
        chief = _moved(rng, chief, ranges.kinds)
    model = LinearModel(chief_mean_elements(chief))
    count = int(rng.integers(1, ranges.max_deputies + 1))
    least_m, most_m = ranges.keep_out_m
    keep_out_m = math.exp(rng.uniform(math.log(least_m), math.log(most_m)))
    initial = _formation(rng, chief, count, keep_out_m)
    move = str(rng.choice(MOVES))
    if move == "reshape":
        target = _formation(rng, chief, count, keep_out_m)
    else:
        target = -initial if move == "mirror" else rng.permutation(initial)
    if ranges.kinds:
        _spread_out(rng, (initial, target), ranges.kinds)
    schedule = _schedule(rng, model.orbit_s, ranges)

    times_s = schedule.switch_times_s
    burn_s = sum(times_s[1::2]) - sum(times_s[:-1:2]) if times_s else 0.0
    burn_s = burn_s or 0.85 * (schedule.duration_orbits or 0.0) * model.orbit_s
    change_m = np.linalg.norm((target - initial) * [1, 0.1, 0.5, 0.5, 1, 1], axis=1).max()
    acceleration = model.mean_motion_rad_s * max(change_m, 2 * keep_out_m) / burn_s
    acceleration *= math.exp(rng.uniform(math.log(1.5), math.log(5 if rng.random() < 0.8 else 200)))
    acceleration = max(acceleration, ranges.least_acceleration_m_s2)
    deputies = [
        Deputy(
            name=f"D{number}",
            initial_roe_m=initial[number].tolist(),
            target_roe_m=target[number].tolist(),
            max_acceleration_m_s2=acceleration * rng.uniform(0.85, 1.3),
            max_slew_rate_rad_s=math.radians(rng.uniform(_SLOWEST_SLEW_DEG_S, 3)),
        )
        for number in range(count)
    ]
    return Scenario(
        name=" ".join([*sorted(ranges.kinds), move, f"{seed}/{index}"]),
        chief=chief,
        deputies=deputies,
        schedule=schedule,
        keep_out_m=keep_out_m,
    )


def kinds_of_orbit(seed: int, index: int) -> frozenset[str]:
    """A fifth are ordinary. The others have one of ORBITS, and a quarter of the rest."""
    rng = np.random.default_rng([seed, index, 3])
    if rng.random() < 0.2:
        return frozenset()
    kinds = {str(rng.choice(ORBITS)), *(kind for kind in ORBITS if rng.random() < 0.25)}
    return frozenset(kinds - {"far"} if "closing" in kinds else kinds)


def with_valves(scenario: Scenario, seed: int, index: int) -> Scenario:
    """A third of fleets stay throttled, a third become on/off, and a third are mixed.

    A valve is up to a hundred times as strong, and its shortest firing moves an element by up to
    a hundredth of the keep-out.
    """
    rng, fleet = np.random.default_rng([seed, index, 2]), FLEETS[index % len(FLEETS)]
    mean_motion = LinearModel(chief_mean_elements(scenario.chief)).mean_motion_rad_s

    def refitted(deputy: Deputy) -> Deputy:
        kind = rng.integers(3) if fleet == "mixed" else FLEETS.index(fleet)
        if kind == 0:
            return deputy
        most_m_s2 = deputy.max_acceleration_m_s2 * 100 ** rng.uniform(0, 1)
        most_m_s2 = min(most_m_s2, limits.MAX_ACCELERATION_M_S2)
        least_m_s = mean_motion * scenario.keep_out_m / 200 * rng.choice([0, rng.uniform(0, 1)])
        return replace(
            deputy,
            max_acceleration_m_s2=most_m_s2,
            min_acceleration_m_s2=most_m_s2 * (1.0 if kind == 1 else rng.uniform(0.2, 0.8)),
            thruster="on_off" if kind == 1 else "throttled",
            min_firing_s=least_m_s / most_m_s2,
        )

    return replace(scenario, deputies=list(map(refitted, scenario.deputies)))
