"""A second opinion on a plan, sharing no code with the planner or its verifier.

It reads a plan file's content, integrates with SciPy's DOP853, and takes Brouwer's terms in
classical elements: (a, e, i, Ω, ω, M). It follows docs/method.md in how they are added.
"""

import itertools
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy import cos, sin
from numpy.typing import NDArray
from scipy.integrate import DOP853
from scipy.spatial.transform import Rotation

Array = NDArray[np.float64]
MU, RADIUS, J2 = 3.986004418e14, 6378137.0, 1.08262668e-3
# Samples in each of the integrator's steps: in a low orbit, one every 2 s or so, and every 10 s.
_SAMPLES, _STOP_SAMPLES = 40, 8
_HORIZON_GRID_S = 10.0


def wrapped(angle: Any) -> Any:
    return (angle + np.pi) % (2 * np.pi) - np.pi


def _true_anomaly(e: float, anomaly: float) -> float:
    eccentric = anomaly + 0.85 * e * np.sign(sin(anomaly))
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
    node = np.array([cos(raan), sin(raan), 0.0])
    latitude = np.arctan2(np.cross(node, r) @ h / np.linalg.norm(h), r @ node)
    f = np.arctan2(np.sqrt(1 - e * e) * sin(eccentric), cos(eccentric) - e)
    return np.array([a, e, i, raan, latitude - f, eccentric - e_sin])


def _terms(mean: Array) -> tuple[float, ...]:
    """The changes of a, e, i and Ω; then of ω + M; then e times that of M."""
    a, e, i, _, w, anomaly = mean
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
    return da, de, di, d_raan, du, e_dm


def _regular(elements: Array) -> Array:
    a, e, i, raan, w, anomaly = elements
    return np.array([a, w + anomaly, e * cos(w), e * sin(w), i, raan])


def _from_regular(regular: Array) -> Array:
    a, u, ex, ey, i, raan = regular
    w = np.arctan2(ey, ex)
    return np.array([a, np.hypot(ex, ey), i, raan, w, u - w])


def osculating(mean: Array, *, equatorial: bool = False) -> Array:
    a, e, i, raan, w, anomaly = mean
    da, de, di, d_raan, du, e_dm = _terms(mean)
    if not equatorial:
        apse = (e + de + 1j * (e * du - e_dm)) * np.exp(1j * w)
        regular = [a + da, w + anomaly + du, apse.real, apse.imag, i + di, raan + d_raan]
        return _from_regular(np.array(regular))
    sense, pole = (1, 0.0) if i < np.pi / 2 else (-1, np.pi)
    d_longitude = du + sense * d_raan
    apse = e + de + 1j * (e * d_longitude - e_dm)
    plane = sense * (i + di - pole) + 1j * sense * (i - pole) * d_raan
    new_w = w + np.angle(apse) - sense * np.angle(plane)
    new_anomaly = anomaly + d_longitude - np.angle(apse)
    tilt = pole + sense * abs(plane)
    return np.array([a + da, abs(apse), tilt, raan + np.angle(plane), new_w, new_anomaly])


def mean(elements: Array, *, equatorial: bool = False) -> Array:
    """By iteration on the state, which is regular for every orbit."""
    wanted = guess = cartesian(elements)
    for _ in range(10):
        guess = guess + (
            error := wanted - cartesian(osculating(classical(guess), equatorial=equatorial))
        )
        if np.abs(error).max() < 1e-5:
            break
    return classical(guess)


class Axes:
    """Those of a scenario's relative elements."""

    def __init__(self, inclination: float, raan: float) -> None:
        self.equatorial = not 3 <= round(np.degrees(inclination), 9) <= 177
        angle = (np.pi / 2 - inclination) * self.equatorial
        self._turn = Rotation.from_rotvec(angle * np.array([cos(raan), sin(raan), 0.0]))

    def turned(self, elements: Array, *, back: bool = False) -> Array:
        if not self.equatorial:
            return elements
        return classical(self._turn.apply(cartesian(elements).reshape(2, 3), back).ravel())

    def states(self, chief: Array, roe_m: list[Array]) -> Array:
        """Of the chief with these mean elements, and of its deputies."""
        means = [self.turned(deputy_elements(self.turned(chief), row), back=True) for row in roe_m]
        return np.array(
            [cartesian(osculating(each, equatorial=self.equatorial)) for each in (chief, *means)]
        )

    def roe_m(self, states: Array) -> Array:
        means = [self.turned(mean(classical(each), equatorial=self.equatorial)) for each in states]
        return np.array([relative_elements(means[0], each) for each in means[1:]])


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
        self.axes = Axes(angles[0], angles[1])
        if given["elements"] == "osculating":
            chief = mean(chief, equatorial=self.axes.equatorial)
        self.orbit_s = 2 * np.pi * np.sqrt(chief[0] ** 3 / MU)
        self.states = self.axes.states(chief, [item["initial_roe_m"] for item in deputies])
        self.firings = [_firings(item, self.times_s) for item in content["deputies"]]
        self.drag = np.outer(
            [item.get("drag_acceleration_m_s2", 0) for item in deputies], [0, 1, 0]
        )
        self.edges_s = np.concatenate([self.times_s, *(s.ravel() for s, _ in self.firings)])

    def thrust_from(self, time_s: float) -> Array:
        return np.array([((s[:, 0] <= time_s) & (time_s < s[:, 1])) @ f for s, f in self.firings])


def _path(states: Array, span_s: tuple[float, float], push: Array, samples: int) -> Array:
    """[time, body, state]."""
    first_step_s = min(
        0.06 * np.linalg.norm(states[0, :3]) / np.linalg.norm(states[0, 3:]), span_s[1] - span_s[0]
    )
    solver = DOP853(
        partial(_rates, thrust_rtn=push),
        span_s[0],
        states.ravel(),
        span_s[1],
        rtol=1e-13 if classical(states[0])[1] > 0.1 else 1e-12,
        atol=1e-9,
        first_step=first_step_s,
    )
    parts, shares = [states.reshape(-1, 1)], np.arange(1, samples + 1) / samples
    while solver.status == "running":
        solver.step()
        parts.append(solver.dense_output()(solver.t_old + shares * solver.step_size))
    return np.hstack(parts).T.reshape(-1, *states.shape)


def fly(content: dict[str, Any]) -> Flight:
    """Fly the content of a plan file, open loop."""
    plan, closest_m = _Plan(content), np.inf
    deputies, states = plan.scenario["deputy"], plan.states
    for span_s in itertools.pairwise(np.unique(plan.edges_s)):
        path = _path(states, span_s, plan.thrust_from(span_s[0]) + plan.drag, _SAMPLES)
        closest_m = min(closest_m, closest_distance(path[..., :3]))
        states = path[-1]

    roe_m = plan.axes.roe_m(states)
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
    ends_s = np.floor((stops_s + horizon_s) / _HORIZON_GRID_S) * _HORIZON_GRID_S
    states, adrift, least_m = plan.states, np.empty(0, dtype=int), np.full(3, np.inf)
    first, second = np.triu_indices(count, 1)
    for span_s in itertools.pairwise(np.unique([*plan.edges_s, *stops_s, *ends_s])):
        stopped = states[1 + count :].reshape(-1, count, 6)[ends_s[adrift] > span_s[0]]
        adrift = adrift[ends_s[adrift] > span_s[0]]
        for new in np.flatnonzero(stops_s == span_s[0]):
            stopped, adrift = np.append(stopped, [states[1 : 1 + count]], 0), np.append(adrift, new)
        push = np.vstack([plan.thrust_from(span_s[0]) + plan.drag, *[plan.drag] * len(adrift)])
        path = _path(np.vstack([states[: 1 + count], *stopped]), span_s, push, _STOP_SAMPLES)
        states, positions = path[-1], path[..., :3]
        lost = positions[:, 1 + count :].reshape(len(path), -1, count, 3)
        flying = (lost[:, :, :, None] - positions[:, None, None, 1 : 1 + count])[
            :, :, ~np.eye(count, dtype=bool)
        ]
        gaps = (lost - positions[:, None, :1], flying, lost[:, :, first] - lost[:, :, second])
        least_m = np.minimum(least_m, list(map(_shortest, gaps)))
    return Stops(*least_m.tolist())
