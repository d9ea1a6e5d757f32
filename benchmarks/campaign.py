"""A campaign's speed on two workers over one, and its coordinator's memory at ten times the runs.

python -m benchmarks.campaign
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

_CASE = Path(__file__).parent.parent / "examples" / "cartwheel_to_helix.toml"
_RUNS = 200
_COORDINATOR = """
import resource, sys
from ground_tools import load_campaign, run_campaign
case, runs, folder, workers = sys.argv[1:]
run_campaign(load_campaign(case), int(runs), folder, workers=int(workers))
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def measured(runs: int, workers: int) -> tuple[float, int]:
    """Wall time in seconds, start-up included, and the coordinator's peak memory."""
    with tempfile.TemporaryDirectory() as folder:
        started_s = time.monotonic()
        arguments = map(str, (_CASE, runs, folder, workers))
        peak = subprocess.check_output([sys.executable, "-c", _COORDINATOR, *arguments])
        return time.monotonic() - started_s, int(peak)


def main() -> None:
    (alone_s, _), (paired_s, peak), (_, small_peak) = (
        measured(_RUNS, 1),
        measured(_RUNS, 2),
        measured(_RUNS // 10, 2),
    )
    print(f"{_RUNS} runs: two workers are {alone_s / paired_s:.2f} times as fast as one")
    print(f"The coordinator's memory is {peak / small_peak:.2f} times that for a tenth of the runs")


if __name__ == "__main__":
    main()
