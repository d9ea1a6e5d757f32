"""Flies the 30-day mission in one process and in two, and compares logs and memory."""

import filecmp
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

SCENARIO = Path(__file__).parent.parent / "examples" / "mission_30_days.toml"
# Of the run's time. Before the first, modules are still being loaded.
_SHARES = (0.1, 0.5, 0.95)


def fly(out: Path, *options: str) -> list[float]:
    """Gives the resident memory in MB, sampled every half second."""
    command = [sys.executable, "-m", "ground_tools", "simulate", str(SCENARIO), "--out", str(out)]
    sizes_mb = []
    with subprocess.Popen([*command, *options], stderr=subprocess.DEVNULL) as process:
        watched = psutil.Process(process.pid)
        while process.poll() is None:
            sizes_mb.append(watched.memory_info().rss / 1e6)
            time.sleep(0.5)
    if process.returncode:
        sys.exit(f"the simulation exited with {process.returncode}")
    return sizes_mb


def compare(folder: Path) -> None:
    sizes_mb = fly(folder / "one")
    summary = json.loads((folder / "one" / "summary.json").read_text())
    print(f"Flew {summary['simulated_s'] / 86_400:.1f} days.")
    for share in _SHARES:
        print(f"Memory at {share:.0%} of the run: {sizes_mb[int(share * len(sizes_mb))]:.1f} MB")
    sys.stdout.flush()
    fly(folder / "two", "--two-processes")
    logs = sorted(path.name for path in (folder / "one").glob("*.csv"))
    same, *others = filecmp.cmpfiles(folder / "one", folder / "two", logs, shallow=False)
    print(f"The same in two processes: {', '.join(same)}")
    if any(others):
        sys.exit(f"these differ or are missing: {others}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        compare(Path(sys.argv[1] if sys.argv[1:] else scratch))
