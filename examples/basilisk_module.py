"""The guidance task as a module in your own Basilisk simulation. Needs the `basilisk` extra.

One deputy moves from 300 m behind the chief onto a helix. The scenario is built from the
spacecraft's own states, and the task starts from navigation alone.
"""

import math

import numpy as np
from Basilisk.architecture import messaging, sysModel
from Basilisk.simulation import (
    extForceTorque,
    gravityEffector,
    spacecraft,
    sphericalHarmonicsGravityModel,
)
from Basilisk.utilities import SimulationBaseClass, macros
from scipy.spatial.transform import Rotation

import guidance
from guidance.onboard import Fix, GuidanceTask

MASS_KG, STEP_S = 20.0, 2.0
TARGET_ROE_M = [0, -300, 0, -100, 0, -100]


class FormationGuidance(sysModel.SysModel):
    """Reads the chief's and the deputy's states, and writes the deputy's inertial force."""

    def __init__(self, scenario):
        super().__init__()
        self.chiefInMsg, self.deputyInMsg = (messaging.SCStatesMsgReader() for _ in range(2))
        self.forceOutMsg = messaging.CmdForceInertialMsg()
        self.now_s, self.commands = 0.0, {}
        self.task = GuidanceTask(scenario, clock=lambda: self.now_s)
        self.task.start_from_navigation()

    def UpdateState(self, now_ns):
        self.now_s = now_ns * macros.NANO2SEC
        if now_ns % macros.sec2nano(10) == 0:
            self.guide()
        force_n, middle_s = np.zeros(3), self.now_s + STEP_S / 2
        for command in self.commands.values():
            on_s = min(command.burn_end_s, self.now_s + STEP_S)
            on_s -= max(command.burn_start_s, self.now_s)
            if on_s > 0:
                age_s = middle_s - command.burn_start_s
                turn = Rotation.from_rotvec(np.multiply(command.turn_rate_inertial_rad_s, age_s))
                size_n = MASS_KG * command.acceleration_m_s2 * on_s / STEP_S
                force_n += size_n * turn.apply(command.direction_inertial)
        payload = messaging.CmdForceInertialMsgPayload(forceRequestInertial=force_n)
        self.forceOutMsg.write(payload, now_ns, self.moduleID)

    def guide(self):
        chief = Fix(time_s=self.now_s, state=state_of(self.chiefInMsg()))
        deputy = Fix(time_s=self.now_s, state=state_of(self.deputyInMsg()), deputy="A")
        self.task.accept_fixes([chief, deputy])
        self.commands |= {command.burn: command for command in self.task.commands()}
        self.task.check_health()
        while self.task.step_guidance():
            pass
        for event in self.task.drain_events():
            print(f"{event.time_s:7.0f} s  {event.id.name}: {event.text}")


def state_of(payload):
    return [*payload.r_BN_N, *payload.v_BN_N]


def earth_with_j2():
    field = sphericalHarmonicsGravityModel.SphericalHarmonicsGravityModel()
    field.muBody, field.radEquator, field.maxDeg = 3.986004418e14, 6378137.0, 2
    field.cBar = [[1.0], [0.0, 0.0], [-1.08262668e-3 / math.sqrt(5), 0.0, 0.0]]
    field.sBar = [[0.0], [0.0, 0.0], [0.0, 0.0, 0.0]]
    earth = gravityEffector.GravBodyData()
    earth.planetName, earth.isCentralBody, earth.gravityModel = "earth", True, field
    earth.mu, earth.radEquator = field.muBody, field.radEquator
    return earth


def main():
    chief_state = [6878e3, 0.0, 0.0, 0.0, -980.0, 7553.0]
    deputy_state = guidance.states_from_rtn(chief_state, [0, -300, 0, 0, 0, 0])
    deputy = guidance.Deputy(
        name="A",
        initial_roe_m=guidance.roe_from_states(chief_state, deputy_state),
        target_roe_m=TARGET_ROE_M,
        max_acceleration_m_s2=5e-5,
        max_slew_rate_rad_s=math.radians(2),
    )
    scenario = guidance.Scenario(
        name="In Basilisk",
        chief=guidance.chief_from_state(chief_state),
        deputies=[deputy],
        schedule=guidance.Schedule(duration_orbits=2, burns=10),
        keep_out_m=100,
    )

    simulation = SimulationBaseClass.SimBaseClass()
    task = simulation.CreateNewTask("flight", macros.sec2nano(STEP_S))
    simulation.CreateNewProcess("formation").addTask(task)
    earth, bodies = earth_with_j2(), [spacecraft.Spacecraft(), spacecraft.Spacecraft()]
    for body, state in zip(bodies, (chief_state, deputy_state), strict=True):
        body.hub.mHub, body.hub.r_CN_NInit, body.hub.v_CN_NInit = MASS_KG, state[:3], state[3:]
        body.gravField.gravBodies = spacecraft.GravBodyVector([earth])
    module, thruster = FormationGuidance(scenario), extForceTorque.ExtForceTorque()
    module.chiefInMsg.subscribeTo(bodies[0].scStateOutMsg)
    module.deputyInMsg.subscribeTo(bodies[1].scStateOutMsg)
    thruster.cmdForceInertialInMsg.subscribeTo(module.forceOutMsg)
    bodies[1].addDynamicEffector(thruster)
    for model in (*bodies, module, thruster):
        simulation.AddModelToTask("flight", model)

    simulation.InitializeSimulation()
    simulation.ConfigureStopTime(macros.sec2nano(12_000))
    simulation.ExecuteSimulation()
    roe_m = guidance.roe_from_states(*(state_of(body.scStateOutMsg.read()) for body in bodies))
    print(f"Final error: {np.abs(roe_m - TARGET_ROE_M).max():.2f} m")


if __name__ == "__main__":
    main()
