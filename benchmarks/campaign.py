"""A campaign's speed on two workers over one, and its coordinator's memory at ten times the runs.

python -m benchmarks.campaign
python -m benchmarks.campaign --against OTHER/bin/python [--runs 40]

The second compares runs a minute, on one worker, with those of another installed release.
"""

import argparse
import os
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


def measured(runs: int, workers: int, python: str = sys.executable) -> tuple[float, int]:
    """Wall time in seconds, start-up included, and the coordinator's peak memory."""
    with tempfile.TemporaryDirectory() as folder:
        started_s = time.monotonic()
        arguments = map(str, (_CASE, runs, folder, workers))
        # Not from this checkout, whose packages would hide another release's.
        peak = subprocess.check_output([python, "-c", _COORDINATOR, *arguments], cwd=folder)
        return time.monotonic() - started_s, int(peak)


def compare(other_python: str, runs: int) -> None:
    """CPU time is given too, because a busy machine spoils the wall time."""
    rates = []
    for python in (sys.executable, other_python):
        before, wall_s, after = os.times(), measured(runs, 1, python)[0], os.times()
        cpu_s = after.children_user - before.children_user
        cpu_s += after.children_system - before.children_system
        rates.append((60 * runs / wall_s, 60 * runs / cpu_s))
    for unit, ours, theirs in zip(("minute", "CPU-minute"), *rates, strict=True):
        print(f"{ours:.1f} runs a {unit} against {theirs:.1f}: {ours / theirs:.2f} times as many")


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--against", metavar="PYTHON")
    parser.add_argument("--runs", type=int, default=_RUNS)
    options = parser.parse_args()
    runs = options.runs
    if options.against:
        return compare(str(Path(options.against).absolute()), runs)
    (alone_s, _), (paired_s, peak), (_, small_peak) = (
        measured(runs, 1),
        measured(runs, 2),
        measured(max(runs // 10, 1), 2),
    )
    print(f"{runs} runs: two workers are {alone_s / paired_s:.2f} times as fast as one")
    print(f"The coordinator's memory is {peak / small_peak:.2f} times that for a tenth of the runs")


if __name__ == "__main__":
    main()
