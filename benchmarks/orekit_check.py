"""Orekit flies the exported OPMs and interpolates the OEMs; both are held against our own flight.

It needs Java and the `orekit` extra: run `make check-orekit`.
"""

import sys
import tempfile
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

import guidance
from benchmarks.orekit import Orekit
from ground_tools import export_plan
from ground_tools.bench.cases import case
from guidance.verification import thrust_of, transfer_of

_EPOCH = datetime(2026, 3, 18, 12, tzinfo=UTC)
_FLOWN_LIMIT_M, _INTERPOLATED_LIMIT_M = 2.0, 0.01
_EVEN_TIMES, _BESIDE_SWITCH_S = 500, (-3.0, -0.1, 0.1, 3.0)
_OUR_STEP_S, _MASS_KG = 5.0, 20.0


def _stretched(scenario: guidance.Scenario, scale: float) -> guidance.Scenario:
    deputies = [
        replace(
            deputy,
            initial_roe_m=np.multiply(scale, deputy.initial_roe_m).tolist(),
            target_roe_m=np.multiply(scale, deputy.target_roe_m).tolist(),
            max_acceleration_m_s2=scale * deputy.max_acceleration_m_s2,
        )
        for deputy in scenario.deputies
    ]
    return replace(scenario, deputies=deputies)


def _cases() -> dict[str, tuple[guidance.Scenario, float | None]]:
    """Each with its specific impulse."""
    study = case("coplanar_to_pco")
    study = replace(study, deputies=[replace(d, mass_kg=_MASS_KG) for d in study.deputies])
    a, b, c, d = study.deputies
    mixed = [
        replace(a, max_acceleration_m_s2=1e-3, thruster="on_off", min_firing_s=0.5),
        replace(b, thruster="on_off", drag_acceleration_m_s2=-2e-7),
        replace(c, min_acceleration_m_s2=2e-5, min_firing_s=30.0),
        replace(d, drag_acceleration_m_s2=1e-7),
    ]
    return {
        "Case study": (study, None),
        "Stretched to a ring 18 km across": (_stretched(study, 30), None),
        "Stretched to a ring 36 km across": (_stretched(study, 60), None),
        "On/off and throttled, with drag and mass loss": (replace(study, deputies=mixed), 60.0),
    }


def _misses_m(orekit: Orekit, plan: guidance.Plan, folder: Path) -> tuple[float, float]:
    """The worst relative position as flown, and the worst position as interpolated."""
    transfer, thrust, end_s = transfer_of(plan), thrust_of(plan), plan.switch_times_s[-1]
    beside_s = np.add.outer(transfer.firings(thrust).times_s.ravel(), _BESIDE_SWITCH_S)
    times_s = np.unique(
        np.append(beside_s, np.linspace(0, end_s, _EVEN_TIMES)).clip(0, end_s - 1e-6)
    )
    turn = orekit.from_true_of_date(f"{_EPOCH:%Y-%m-%dT%H:%M:%S}")
    # With its own long steps, our propagator moves the whole formation 0.2 m along the orbit.
    fine_s = np.union1d(times_s, np.arange(0, end_s, _OUR_STEP_S))
    ours_m = transfer.states_at(thrust, fine_s)[np.searchsorted(fine_s, times_s), :, :3] @ turn.T
    chief_m = orekit.flown(folder / "chief.oem", times_s)[:, :3]
    flown, interpolated = (
        [],
        [orekit.interpolated(folder / "chief.oem", times_s)[:, :3] - ours_m[:, 0]],
    )
    for body, deputy in enumerate(plan.scenario.deputies, 1):
        opm, oem = (folder / f"{deputy.name}.{kind}" for kind in ("opm", "oem"))
        own_m = orekit.flown(opm, times_s, deputy.drag_acceleration_m_s2)[:, :3]
        flown.append((own_m - chief_m) - (ours_m[:, body] - ours_m[:, 0]))
        interpolated.append(orekit.interpolated(oem, times_s)[:, :3] - ours_m[:, body])
    return np.linalg.norm(flown, axis=-1).max(), np.linalg.norm(interpolated, axis=-1).max()


def main() -> int:
    orekit, has_failed = Orekit(), False
    print("| Case | Firings | Manoeuvres | Flown (m) | Interpolated (mm) |\n|---|---|---|---|---|")
    for name, (scenario, impulse_s) in _cases().items():
        plan = guidance.plan(scenario)
        with tempfile.TemporaryDirectory() as folder:
            paths = export_plan(plan, folder, epoch=_EPOCH, specific_impulse_s=impulse_s)
            firings = len(paths[0].read_text().splitlines()) - 1
            parts = sum(path.read_text().count("MAN_EPOCH_IGNITION =") for path in paths)
            flown_m, interpolated_m = _misses_m(orekit, plan, Path(folder))
        print(
            f"| {name} | {firings} | {parts} | {flown_m:.3f} | {1e3 * interpolated_m:.2f} |",
            flush=True,
        )
        has_failed |= not (flown_m <= _FLOWN_LIMIT_M and interpolated_m <= _INTERPOLATED_LIMIT_M)
    return int(has_failed)


if __name__ == "__main__":
    sys.exit(main())
