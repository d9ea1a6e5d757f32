"""A second opinion on a plan, sharing no code with the planner or its verifier.

It reads a plan file's content, integrates with SciPy's DOP853, and maps mean elements by the
Brouwer-Lyddane recipe in classical elements: (a, e, i, Ω, ω, M).
"""

import itertools
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy import cos, sin
from numpy.typing import NDArray
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation

Array = NDArray[np.float64]
MU, RADIUS, J2 = 3.986004418e14, 6378137.0, 1.08262668e-3
_SAMPLE_S, _STOP_SAMPLE_S = 2.0, 10.0


def wrapped(angle: Any) -> Any:
    return (angle + np.pi) % (2 * np.pi) - np.pi


def _true_anomaly(e: float, anomaly: float) -> float:
    eccentric = anomaly
    for _ in range(12):
        eccentric -= (eccentric - e * sin(eccentric) - anomaly) / (1 - e * cos(eccentric))
    return np.arctan2(np.sqrt(1 - e * e) * sin(eccentric), cos(eccentric) - e)


def cartesian(elements: Array) -> Array:
    a, e, i, raan, perigee, anomaly = elements
    f, p = _true_anomaly(e, anomaly), a * (1 - e * e)
    position = p / (1 + e * cos(f)) * np.array([cos(f), sin(f), 0])
    velocity = np.sqrt(MU / p) * np.array([-sin(f), e + cos(f), 0])
    return Rotation.from_euler("ZXZ", [raan, i, perigee]).apply([position, velocity]).ravel()


def classical(state: Array) -> Array:
    r, v = state[:3], state[3:]
    radius, h = np.linalg.norm(r), np.cross(r, v)
    a = 1 / (2 / radius - v @ v / MU)
    e_cos, e_sin = 1 - radius / a, r @ v / np.sqrt(MU * a)
    e, eccentric = np.hypot(e_cos, e_sin), np.arctan2(e_sin, e_cos)
    i, raan = np.arctan2(np.hypot(h[0], h[1]), h[2]), np.arctan2(h[0], -h[1])
    latitude = np.arctan2(r[2] / sin(i), r[0] * cos(raan) + r[1] * sin(raan))
    f = np.arctan2(np.sqrt(1 - e * e) * sin(eccentric), cos(eccentric) - e)
    return np.array([a, e, i, raan, latitude - f, eccentric - e_sin])


def osculating(mean: Array) -> Array:
    a, e, i, raan, w, anomaly = mean
    eta, c, f = np.sqrt(1 - e * e), cos(i), _true_anomaly(e, anomaly)
    g = J2 / 2 * (RADIUS / a) ** 2
    gp, ar = g / eta**4, (1 + e * cos(f)) / eta**2
    centre = wrapped(f - anomaly) + e * sin(f)
    s1, s2, s3 = (sin(2 * w + k * f) for k in (1, 2, 3))
    c1, c2, c3 = (cos(2 * w + k * f) for k in (1, 2, 3))
    powers = 3 * cos(f) + 3 * e * cos(f) ** 2 + e**2 * cos(f) ** 3
    q = (ar * eta) ** 2 + ar

    da = a * g * ((3 * c * c - 1) * (ar**3 - eta**-3) + 3 * (1 - c * c) * ar**3 * c2)
    de = (3 * c * c - 1) * (e * eta + e / (1 + eta) + powers) + 3 * (1 - c * c) * (e + powers) * c2
    de = eta**2 / 2 * (g / eta**6 * de - gp * (1 - c * c) * (3 * c1 + c3))
    di = gp / 2 * c * sin(i) * (3 * c2 + 3 * e * c1 + e * c3)
    d_raan = -gp / 2 * c * (6 * centre - 3 * s2 - 3 * e * s1 - e * s3)
    x = 2 * (3 * c * c - 1) * (q + 1) * sin(f) + 3 * (1 - c * c) * ((1 - q) * s1 + (q + 1 / 3) * s3)
    e_dm = -gp / 4 * eta**3 * x
    du = -6 * (1 - 5 * c * c) * centre + (3 - 5 * c * c) * (3 * s2 + 3 * e * s1 + e * s3)
    du = gp / 4 * (du + x * e * eta**2 / (1 + eta))

    apse = (e + de + 1j * e_dm) * np.exp(1j * anomaly)
    new_anomaly = np.angle(apse)
    new_w = anomaly + w + du - new_anomaly
    return np.array([a + da, abs(apse), i + di, raan + d_raan, new_w, new_anomaly])


def _regular(elements: Array) -> Array:
    a, e, i, raan, w, anomaly = elements
    return np.array([a, w + anomaly, e * cos(w), e * sin(w), i, raan])


def _from_regular(regular: Array) -> Array:
    a, u, ex, ey, i, raan = regular
    w = np.arctan2(ey, ex)
    return np.array([a, np.hypot(ex, ey), i, raan, w, u - w])


def mean(elements: Array) -> Array:
    wanted = guess = _regular(elements)
    for _ in range(6):
        error = wanted - _regular(osculating(_from_regular(guess)))
        error[1:] = wrapped(error[1:])
        guess = guess + error
    return _from_regular(guess)


def deputy_elements(chief: Array, roe_m: Array) -> Array:
    da, dl, dex, dey, dix, diy = np.array(roe_m) / chief[0]
    d_raan = diy / sin(chief[2])
    offset = [da * chief[0], dl - d_raan * cos(chief[2]), dex, dey, dix, d_raan]
    return _from_regular(_regular(chief) + offset)


def relative_elements(chief: Array, deputy: Array) -> Array:
    da, du, dex, dey, di, d_raan = _regular(deputy) - _regular(chief)
    du, d_raan, i = wrapped(du), wrapped(d_raan), chief[2]
    return chief[0] * np.array([da / chief[0], du + d_raan * cos(i), dex, dey, di, d_raan * sin(i)])


def _rates(_: float, flat: Array, thrust_rtn: Array) -> Array:
    states = flat.reshape(-1, 6)
    r = states[:, :3]
    r2 = (r * r).sum(axis=1, keepdims=True)
    oblate = 1.5 * J2 * RADIUS**2 / r2 * (np.array([1, 1, 3]) - 5 * r[:, 2:] ** 2 / r2)
    acceleration = -MU * r / r2**1.5 * (1 + oblate)
    if thrust_rtn.any():
        x, y, z = radial = r[0] / np.sqrt(r2[0])
        along = states[0, 3:] - (states[0, 3:] @ radial) * radial
        along /= np.sqrt(along @ along)
        normal = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]]) @ along
        acceleration[1:] += thrust_rtn @ [radial, along, normal]
    return np.hstack([states[:, 3:], acceleration]).ravel()


def closest_distance(positions: Array) -> float:
    """Over [time, body, axis], joining the samples by straight lines."""
    first, second = np.triu_indices(positions.shape[1], 1)
    return _shortest(positions[:, second] - positions[:, first])


def _shortest(gaps: Array) -> float:
    start, chord = gaps[:-1], np.diff(gaps, axis=0)
    along = -(start * chord).sum(-1) / np.maximum((chord * chord).sum(-1), 1e-30)
    return float(
        np.linalg.norm(start + along.clip(0, 1)[..., None] * chord, axis=-1).min(initial=np.inf)
    )


@dataclass(frozen=True)
class Flight:
    min_separation_m: float
    final_error_m: float
    final_roe_m: Array
    final_states: Array
    peak_throttle: float
    # No firing is too weak or too short, and there is time to turn before each.
    can_fire: bool


def _firings(deputy: dict[str, Any], switch_times_s: list[float]) -> tuple[Array, Array]:
    """Rows of start and end, and of acceleration."""
    spans_s = np.reshape(deputy.get("firing_times_s", switch_times_s[:-1]), (-1, 2))
    rows = np.reshape(deputy["acceleration_rtn_m_s2"], (-1, 3))
    return spans_s[rows.any(axis=1)], rows[rows.any(axis=1)]


def _can_fire(deputy: dict[str, Any], firings: tuple[Array, Array]) -> bool:
    spans_s, rows = firings
    sizes = np.linalg.norm(rows, axis=1)
    is_on_off = deputy.get("thruster") == "on_off"
    least = deputy["max_acceleration_m_s2"] if is_on_off else deputy.get("min_acceleration_m_s2", 0)
    cosines = (rows[1:] * rows[:-1]).sum(axis=1) / (sizes[1:] * sizes[:-1])
    turns_s = np.degrees(np.arccos(cosines.clip(-1, 1))) / deputy["max_slew_rate_deg_s"]
    return bool(
        (sizes >= least * (1 - 1e-9)).all()
        and (spans_s[:, 1] - spans_s[:, 0] >= deputy.get("min_firing_s", 0) - 1e-6).all()
        and (spans_s[1:, 0] - spans_s[:-1, 1] >= turns_s - 1e-6).all()
    )


class _Plan:
    """The content of a plan file."""

    def __init__(self, content: dict[str, Any]) -> None:
        self.scenario, self.times_s = content["scenario"], content["switch_times_s"]
        given, deputies = self.scenario["chief"], self.scenario["deputy"]
        keys = ("inclination", "raan", "arg_perigee", "mean_anomaly")
        angles = np.radians([given[f"{key}_deg"] for key in keys])
        chief = np.array([given["semi_major_axis_km"] * 1e3, given["eccentricity"], *angles])
        if given["elements"] == "osculating":
            chief = mean(chief)
        self.orbit_s = 2 * np.pi * np.sqrt(chief[0] ** 3 / MU)
        means = [chief, *(deputy_elements(chief, item["initial_roe_m"]) for item in deputies)]
        self.states = np.array([cartesian(osculating(elements)) for elements in means])
        self.firings = [_firings(item, self.times_s) for item in content["deputies"]]
        self.drag = np.outer(
            [item.get("drag_acceleration_m_s2", 0) for item in deputies], [0, 1, 0]
        )
        self.edges_s = np.concatenate([self.times_s, *(s.ravel() for s, _ in self.firings)])

    def thrust_from(self, time_s: float) -> Array:
        return np.array([((s[:, 0] <= time_s) & (time_s < s[:, 1])) @ f for s, f in self.firings])


def _path(states: Array, span_s: tuple[float, float], push: Array, sample_s: float) -> Array:
    """[time, body, state]."""
    samples_s = np.linspace(span_s[0], span_s[1], int((span_s[1] - span_s[0]) / sample_s) + 2)
    return solve_ivp(
        _rates,
        span_s,
        states.ravel(),
        "DOP853",
        samples_s,
        rtol=1e-12,
        atol=1e-9,
        args=(push,),
        first_step=min(50, span_s[1] - span_s[0]),
    ).y.T.reshape(len(samples_s), -1, 6)


def fly(content: dict[str, Any]) -> Flight:
    """Fly the content of a plan file, open loop."""
    plan, closest_m = _Plan(content), np.inf
    deputies, states = plan.scenario["deputy"], plan.states
    for span_s in itertools.pairwise(np.unique(plan.edges_s)):
        path = _path(states, span_s, plan.thrust_from(span_s[0]) + plan.drag, _SAMPLE_S)
        closest_m = min(closest_m, closest_distance(path[..., :3]))
        states = path[-1]

    final = [mean(classical(state)) for state in states]
    roe_m = np.array([relative_elements(final[0], elements) for elements in final[1:]])
    error_m = np.abs(roe_m - [item["target_roe_m"] for item in deputies]).max()
    peaks = [np.linalg.norm(rows, axis=1).max(initial=0.0) for _, rows in plan.firings]
    throttle = float(np.divide(peaks, [item["max_acceleration_m_s2"] for item in deputies]).max())
    can_fire = all(map(_can_fire, deputies, plan.firings))
    return Flight(closest_m, float(error_m), roe_m, states, throttle, can_fire)


class Stops(NamedTuple):
    """The closest passes found: of the chief, of a deputy that flies on, and of one that stops."""

    chief_m: float
    flying_m: float
    stopped_m: float


def stop(content: dict[str, Any], pieces: int = 8) -> Stops:
    """Stop each deputy at the start, at the end, and at the edges of equal pieces of every firing.

    Each stop is one more body in a single flight, with the chief and the deputies that fly on.
    """
    plan = _Plan(content)
    count = len(plan.firings)
    horizon_s = plan.scenario["safety"].get("passive_orbits", 2) * plan.orbit_s
    spans_s = np.unique(np.vstack([spans_s for spans_s, _ in plan.firings]), axis=0)
    within_s = np.linspace(spans_s[:, 0], spans_s[:, 1], pieces + 1).ravel()
    stops_s = np.unique([0.0, *within_s, plan.times_s[-1]])
    # A horizon ends a little early, so that rounding cannot count a pass beyond it.
    ends_s = np.floor((stops_s + horizon_s) / _STOP_SAMPLE_S) * _STOP_SAMPLE_S
    states, adrift, least_m = plan.states, np.empty(0, dtype=int), np.full(3, np.inf)
    first, second = np.triu_indices(count, 1)
    for span_s in itertools.pairwise(np.unique([*plan.edges_s, *stops_s, *ends_s])):
        stopped = states[1 + count :].reshape(-1, count, 6)[ends_s[adrift] > span_s[0]]
        adrift = adrift[ends_s[adrift] > span_s[0]]
        for new in np.flatnonzero(stops_s == span_s[0]):
            stopped, adrift = np.append(stopped, [states[1 : 1 + count]], 0), np.append(adrift, new)
        push = np.vstack([plan.thrust_from(span_s[0]) + plan.drag, *[plan.drag] * len(adrift)])
        path = _path(np.vstack([states[: 1 + count], *stopped]), span_s, push, _STOP_SAMPLE_S)
        states, positions = path[-1], path[..., :3]
        lost = positions[:, 1 + count :].reshape(len(path), -1, count, 3)
        flying = (lost[:, :, :, None] - positions[:, None, None, 1 : 1 + count])[
            :, :, ~np.eye(count, dtype=bool)
        ]
        gaps = (lost - positions[:, None, :1], flying, lost[:, :, first] - lost[:, :, second])
        least_m = np.minimum(least_m, list(map(_shortest, gaps)))
    return Stops(*least_m.tolist())
