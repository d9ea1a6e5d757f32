"""Puts thrust and its verification together as a `Plan`."""

import numpy as np

from guidance.arrays import Floats
from guidance.mission import DeputyPlan, Firings, Plan, Scenario, SolverReport, Status, Transfer
from guidance.verification import Verification


def assemble_plan(
    scenario: Scenario,
    transfer: Transfer,
    thrust: Floats,
    verification: Verification,
    solver: SolverReport,
    *,
    status: Status,
    lower_bound_m_s: float | None,
    problems: tuple[str, ...],
    notes: tuple[str, ...] = (),
) -> Plan:
    """Every figure in the plan but the lower bound is the verifier's."""
    delta_v_m_s = transfer.delta_v_m_s(thrust)
    firings = transfer.firings(thrust)
    rows = [_rows(transfer, firings, deputy) for deputy in range(len(thrust))]
    return Plan(
        status=status,
        scenario=scenario,
        switch_times_s=transfer.switch_times_s,
        deputies=tuple(
            DeputyPlan(
                name=name,
                delta_v_m_s=float(delta_v_m_s[index]),
                target_roe_m=transfer.target_roe_m[index],
                acceleration_rtn_m_s2=rows[index][0],
                firing_times_s=rows[index][1],
                roe_m=verification.roe_m[index],
            )
            for index, name in enumerate(transfer.names)
        ),
        delta_v_m_s=verification.delta_v_m_s,
        lower_bound_m_s=lower_bound_m_s,
        min_separation_m=verification.min_separation_m,
        final_error_m=verification.final_error_m,
        solver=solver,
        problems=problems,
        notes=notes,
    )


def _rows(transfer: Transfer, firings: Firings, deputy: int) -> tuple[Floats, Floats | None]:
    """A row for each burn if the deputy follows the switch times; else its firings, and when."""
    times_s, thrust = firings.times_s[deputy], firings.acceleration_m_s2[deputy]
    if (
        transfer.slots_s is None
        and not transfer.has_minimum[deputy]
        and not transfer.is_pulsed[deputy]
    ):
        return thrust, None
    burns_s, fired = transfer.switch_times_s[:-1].reshape(-1, 2), np.flatnonzero(thrust.any(axis=1))
    follows = (fired < len(burns_s)).all() and np.array_equal(times_s[fired], burns_s[fired])
    if not follows or transfer.is_on_off[deputy]:
        return thrust[fired], times_s[fired]
    rows = np.zeros((len(burns_s), 3))
    rows[: len(thrust)] = thrust[: len(rows)]
    return rows, None
