"""How close a deputy would come to anyone if its thruster died."""

from dataclasses import dataclass

from guidance.dynamics import orbit
from guidance.mission import Plan
from guidance.verification.verifier import thrust_of, transfer_of


@dataclass(frozen=True, kw_only=True)
class PassiveSafety:
    """A lower bound over every instant of failure, and its case. `other` is None for the chief.

    `both_stop` says that the other deputy's thrust stops at the same instant.
    """

    min_separation_m: float
    deputy: str
    other: str | None
    failure_time_s: float
    closest_time_s: float
    both_stop: bool = False


def passive_safety(plan: Plan) -> PassiveSafety:
    """Let each thruster die at any instant, and watch for the scenario's `passive_orbits`.

    The passes that count are those that `passive_against` names. With no `passive_keep_out_m`,
    the other deputies count too, as they fly on.
    """
    scenario, transfer = plan.scenario, transfer_of(plan)
    against_all = scenario.passive_against == "all"
    worst = orbit.worst_stop(
        transfer.manoeuvre(thrust_of(plan)),
        scenario.passive_orbits * transfer.model.orbit_s,
        others_fly_on=against_all or transfer.passive is None,
        all_stop=against_all,
    )
    other_name, name = transfer.pair_of(worst.other_body, worst.body)
    return PassiveSafety(
        min_separation_m=worst.distance_m,
        deputy=name,
        other=other_name,
        failure_time_s=worst.stop_s,
        closest_time_s=worst.pass_s,
        both_stop=worst.both_stop,
    )
