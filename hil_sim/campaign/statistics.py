"""What a campaign's runs add up to."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np

from hil_sim.campaign.runs import Run

FIGURES = ("min_separation_m", "final_error_m", "delta_v_m_s")
CONFIDENCE = 0.95
_PERCENTILES = {"min": 0, "p1": 1, "p5": 5, "p50": 50, "p95": 95, "p99": 99, "max": 100}
_WORST_KEPT = 5


def upper_bound(events: int, trials: int) -> float:
    """Clopper and Pearson's exact one-sided bound on a rate."""
    from scipy.special import betaincinv

    return float(betaincinv(events + 1, trials - events, CONFIDENCE)) if events < trials else 1.0


class Tally:
    """Keeps three numbers a run."""

    def __init__(self) -> None:
        self._outcomes: Counter[str] = Counter()
        self._misses = 0
        self.figures = {key: array("d") for key in FIGURES}

    def add(self, run: Run) -> None:
        self._outcomes[run.outcome] += 1
        self._misses += run.arrived is False
        if run.outcome != "failed":
            for key, values in self.figures.items():
                values.append(getattr(run, key))

    def summary(self) -> dict[str, Any]:
        runs = self._outcomes.total()
        violated, failed = self._outcomes["violated"], self._outcomes["failed"]
        return {
            "runs": runs,
            "keep_out_violations": violated,
            "failed_runs": failed,
            "missed_targets": self._misses,
            # A failed run did not show that the keep-out holds.
            "violation_rate_upper_95": upper_bound(violated + failed, runs),
            "percentiles": {
                key: {name: float(np.percentile(values, p)) for name, p in _PERCENTILES.items()}
                for key, values in self.figures.items()
                if values
            },
        }


def tallied(runs: Iterable[Run]) -> tuple[Tally, dict[str, Any]]:
    """All the runs together; and their summary, with those that had faults apart."""
    everything, by_faults = Tally(), defaultdict[str, Tally](Tally)
    worst: dict[str, list[Run]] = {key: [] for key in ("failed", *FIGURES)}
    for run in runs:
        everything.add(run)
        by_faults[run.faults or "none"].add(run)
        if run.outcome == "failed":
            worst["failed"] = [*worst["failed"], run][:_WORST_KEPT]
            continue
        for key, sign in zip(FIGURES, (1, -1, -1), strict=True):
            ranked = sorted((sign * getattr(kept, key), kept) for kept in (*worst[key], run))
            worst[key] = [kept for _, kept in ranked[:_WORST_KEPT]]
    return everything, {
        **everything.summary(),
        "by_faults": {
            name: by_faults[name].summary()
            for name in sorted(by_faults, key=lambda n: (n != "none", n))
        },
        "worst_runs": {key: [run._asdict() for run in kept] for key, kept in worst.items()},
    }
