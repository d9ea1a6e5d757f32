"""A plant whose motion is Basilisk's: its spacecraft, gravity, atmosphere, drag and thrusters.

Thrust changes between any fixed rate's ticks, so the modules are stepped by hand, to each change.
Attitude control is ideal: at each step, every body is set to the chief's RTN frame.
"""

import math
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np
from Basilisk.architecture import messaging
from Basilisk.simulation import (
    dragDynamicEffector,
    extForceTorque,
    gravityEffector,
    msisAtmosphere,
    spacecraft,
    sphericalHarmonicsGravityModel,
    thrusterDynamicEffector,
)
from Basilisk.utilities import RigidBodyKinematics

from guidance import MissionTime, Scenario
from guidance.arrays import Floats
from guidance.dynamics import EARTH_RATE_RAD_S, frames, orbit
from guidance.mission import Transfer
from hil_sim.plant.actuator import Firing
from hil_sim.plant.base import Plant
from hil_sim.plant.forces import DEFAULT_EPOCH, GRAVITY_DEGREE, jgm3
from hil_sim.settings import SimulationSettings

# Of Basilisk's fourth-order Runge-Kutta. Its error is nearly the same for every satellite.
_STEP_S = 10.0
# Only accelerations matter, so every satellite has this mass.
_MASS_KG = 100.0
# Moderate activity: the 21 values of Ap that NRLMSISE-00 reads, then the two of F10.7.
_SPACE_WEATHER = (8.0,) * 21 + (150.0,) * 2
# A valve stays open until it is told to close.
_OPEN_S = 1e9


class BasiliskPlant(Plant):
    def __init__(
        self, scenario: Scenario, transfer: Transfer, settings: SimulationSettings, seed: int
    ) -> None:
        super().__init__(scenario, transfer, settings, seed)
        self._epoch = scenario.epoch or DEFAULT_EPOCH
        self._world: _World | None = None
        self._firings: list[Firing] = []
        self._time_s = 0.0

    def rewind(self, start_s: float) -> None:
        """Basilisk cannot go back, so J2 does. Other forces then move the start by centimetres."""
        self._states = np.array([frames.coasted(state, start_s) for state in self._states])
        self._time_s = start_s

    def states_at(self, time_s: float) -> Floats:
        if self._world is None:
            start = self._epoch + timedelta(seconds=self._time_s)
            self._world = _World(start, self._states, self._ballistic_m2_kg, self._drag_rtn)
        while time_s > self._time_s:
            start_s, before = self._time_s, self._states
            end_s = min(time_s, start_s + _STEP_S, self._next_change_s())
            thrust_rtn = np.zeros((len(before), 3))
            for firing in self._firing_now():
                thrust_rtn[firing.deputy + 1] += firing.acceleration
            self._time_s, self._states = end_s, self._world.step(end_s - start_s, thrust_rtn)
            if end_s > 0:
                positions_m = np.array([before[:, :3], self._states[:, :3]])
                self.approaches.watch(np.array([start_s, end_s]), positions_m)
        return self._states

    def _fire(self, firing: Firing) -> None:
        self._firings.append(firing)

    def _next_change_s(self) -> float:
        self._firings = [firing for firing in self._firings if firing.end_s > self._time_s]
        changes_s = (t for f in self._firings for t in (f.start_s, f.end_s) if t > self._time_s)
        return min(changes_s, default=math.inf)

    def _firing_now(self) -> list[Firing]:
        return [firing for firing in self._firings if firing.start_s <= self._time_s < firing.end_s]


class _World:
    """Basilisk's clock starts at `start`. Its inertial frame is our true-of-date one."""

    def __init__(
        self, start: datetime, states: Floats, ballistic_m2_kg: Floats, push_rtn: Floats
    ) -> None:
        self._times, self._time_s, self._states = MissionTime(start), 0.0, states
        self._planet_message = messaging.SpicePlanetStateMsg()
        self._turn_earth()
        self._satellites = [
            _Satellite(_earth(self._planet_message), *each)
            for each in zip(states, ballistic_m2_kg, push_rtn, strict=True)
        ]
        self._air = air = msisAtmosphere.MsisAtmosphere()
        air.planetPosInMsg.subscribeTo(self._planet_message)
        self._constants = [_epoch_message(start)]
        air.epochInMsg.subscribeTo(self._constants[0])
        for index, value in enumerate(_SPACE_WEATHER):
            payload = messaging.SwDataMsgPayload(dataValue=value)
            self._constants.append(messaging.SwDataMsg().write(payload))
            air.swDataInMsgs[index].subscribeTo(self._constants[-1])
        for index, satellite in enumerate(self._satellites):
            air.addSpacecraftToModel(satellite.body.scStateOutMsg)
            satellite.drag.atmoDensInMsg.subscribeTo(air.envOutMsgs[index])
        for module in [air, *(module for each in self._satellites for module in each.modules)]:
            module.SelfInit()
            module.Reset(0)
        for satellite in self._satellites:
            satellite.body.UpdateState(0)

    def step(self, duration_s: float, thrust_rtn: Floats) -> Floats:
        start_ns, end_ns = _nanoseconds(self._time_s), _nanoseconds(self._time_s + duration_s)
        if end_ns > start_ns:
            attitude = RigidBodyKinematics.C2MRP(orbit.rtn_axes(self._states[0])).tolist()
            rate_rad_s = [0.0, 0.0, frames.rtn_rate_rad_s(self._states[0])]
            self._turn_earth()
            self._air.UpdateState(start_ns)
            for satellite, thrust in zip(self._satellites, thrust_rtn.tolist(), strict=True):
                satellite.point(attitude, rate_rad_s)
                satellite.fire(thrust, start_ns)
                satellite.drag.UpdateState(start_ns)
                satellite.body.UpdateState(end_ns)
            self._states = np.array([satellite.state() for satellite in self._satellites])
        self._time_s += duration_s
        return self._states

    def _turn_earth(self) -> None:
        angle_rad = self._times.sidereal_angle_rad(self._time_s)
        c, s = math.cos(angle_rad), math.sin(angle_rad)
        dc, ds = -EARTH_RATE_RAD_S * s, EARTH_RATE_RAD_S * c
        payload = messaging.SpicePlanetStateMsgPayload()
        payload.J20002Pfix = [[c, s, 0.0], [-s, c, 0.0], [0.0, 0.0, 1.0]]
        payload.J20002Pfix_dot = [[dc, ds, 0.0], [-ds, dc, 0.0], [0.0, 0.0, 0.0]]
        self._planet_message.write(payload, _nanoseconds(self._time_s))


class _Satellite:
    def __init__(self, earth: Any, state: Floats, ballistic_m2_kg: float, push_rtn: Floats) -> None:
        self.body = body = spacecraft.Spacecraft()
        body.hub.mHub, body.hub.IHubPntBc_B = _MASS_KG, np.eye(3).tolist()
        body.hub.r_CN_NInit, body.hub.v_CN_NInit = state[:3].tolist(), state[3:].tolist()
        self._earth = earth  # Basilisk does not keep its own reference
        body.gravField.gravBodies = spacecraft.GravBodyVector([earth])

        self.drag = drag = dragDynamicEffector.DragDynamicEffector()
        drag.coreParams.dragCoeff, drag.coreParams.projectedArea = 1.0, ballistic_m2_kg * _MASS_KG
        push = extForceTorque.ExtForceTorque()
        self._nozzle = thrusterDynamicEffector.THRSimConfig()
        self._nozzle.thrLoc_B, self._nozzle.thrDir_B = [0.0, 0.0, 0.0], [0.0, 1.0, 0.0]
        self._thruster = thrusterDynamicEffector.ThrusterDynamicEffector()
        self._thruster.addThruster(self._nozzle)
        self._valve, self._thrust = messaging.THRArrayOnTimeCmdMsg(), [0.0, 0.0, 0.0]
        self._thruster.cmdsInMsg.subscribeTo(self._valve)
        push.extForce_B = (_MASS_KG * push_rtn).tolist()
        for effector in (drag, push, self._thruster):
            body.addDynamicEffector(effector)
        self.modules = [body, drag, push, self._thruster]

    def point(self, attitude: list[float], rate_rad_s: list[float]) -> None:
        hub, states = self.body.hub, self.body.dynManager
        states.getStateObject(hub.nameOfHubSigma).setState(attitude)
        states.getStateObject(hub.nameOfHubOmega).setState(rate_rad_s)

    def fire(self, thrust_m_s2: list[float], now_ns: int) -> None:
        if thrust_m_s2 == self._thrust:
            return
        self._thrust, size = thrust_m_s2, math.hypot(*thrust_m_s2)
        if size:
            self._nozzle.MaxThrust = _MASS_KG * size
            self._nozzle.thrDir_B = [part / size for part in thrust_m_s2]
        payload = messaging.THRArrayOnTimeCmdMsgPayload(OnTimeRequest=[_OPEN_S if size else 0.0])
        self._valve.write(payload, now_ns)
        self._thruster.UpdateState(now_ns)

    def state(self) -> list[float]:
        payload = self.body.scStateOutMsg.read()
        return [*payload.r_BN_N, *payload.v_BN_N]


def _earth(orientation: Any) -> Any:
    """Basilisk would download its coefficients, so it is given those of JGM-3, which brahe has."""
    mu_m3_s2, radius_m, cosines, sines = jgm3()
    field = sphericalHarmonicsGravityModel.SphericalHarmonicsGravityModel()
    field.muBody, field.radEquator, field.maxDeg = mu_m3_s2, radius_m, GRAVITY_DEGREE
    field.cBar, field.sBar = cosines, sines
    earth = gravityEffector.GravBodyData()
    earth.planetName, earth.isCentralBody = "earth", True
    earth.mu, earth.radEquator, earth.gravityModel = mu_m3_s2, radius_m, field
    earth.planetBodyInMsg.subscribeTo(orientation)
    return earth


def _epoch_message(moment: datetime) -> Any:
    year, month, day, hours, minutes, seconds, *_ = moment.astimezone(UTC).timetuple()
    payload = messaging.EpochMsgPayload(
        year=year, month=month, day=day, hours=hours, minutes=minutes, seconds=seconds
    )
    return messaging.EpochMsg().write(payload)


def _nanoseconds(time_s: float) -> int:
    return round(time_s * 1e9)
