"""Times `formation import`, start-up included, on a made-up catalogue in each of its formats."""

import csv
import gzip
import io
import json
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from sgp4 import exporter
from sgp4.api import WGS72, Satrec

from ground_tools import load_scenario

_OBJECTS, _DEPUTIES, _RUNS, _LIMIT_S = 14_000, 3, 5, 5.0
_EPOCH_DAYS = 27_836.5  # as SGP4 counts them: in March 2026


def _catalogue() -> list[tuple[str, Satrec]]:
    """Strangers in low orbits with epochs over three days, then a formation."""
    rng, satellites = np.random.default_rng(0), []
    for index in range(_OBJECTS):
        slot = index - (_OBJECTS - _DEPUTIES - 1)
        days, revolutions, tilt_deg = rng.uniform((-3, 14, 30), (0, 15.5, 100))
        perigee, anomaly, node = rng.uniform(0, math.tau, 3)
        if slot >= 0:
            days, revolutions, tilt_deg, perigee, anomaly, node = 0, 15.1, 97.5, 1, 1e-4 * slot, 2
        record = Satrec()
        record.sgp4init(
            *(WGS72, "i", 10_000 + index, _EPOCH_DAYS + days, 1e-4, 0, 0, 1e-3, perigee),
            *(math.radians(tilt_deg), anomaly, revolutions * math.tau / 1440, node),
        )
        record.intldesg = f"{10 + index // 999:02}{1 + index % 999:03}A"
        # Names repeat, as those of debris do.
        satellites.append((f"KITE {slot}" if slot >= 0 else f"OBJECT {index % 9000}", record))
    return satellites


def _texts() -> dict[str, str]:
    satellites = _catalogue()
    rows = [exporter.export_omm(record, name) for name, record in satellites]
    pairs = ("".join(f"{key} = {value}\n" for key, value in row.items()) for row in rows)
    table = io.StringIO()
    writer = csv.DictWriter(table, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    elements = ("".join(f"<{key}>{value}</{key}>\n" for key, value in row.items()) for row in rows)
    messages = "".join(f"<omm><body><segment>{text}</segment></body></omm>\n" for text in elements)
    return {
        "tle": "".join("\n".join([n, *exporter.export_tle(r), ""]) for n, r in satellites),
        "csv": table.getvalue(),
        "json": json.dumps(rows),
        "kvn": "".join(f"CCSDS_OMM_VERS = 2.0\n{text}" for text in pairs),
        "xml": f"<ndm>{messages}</ndm>",
    }


def _import_s(path: Path) -> float:
    out = path.with_suffix(".toml")
    command = ["import", str(path), "--chief", "KITE 0", "--out", str(out), "--force"]
    started_s = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "ground_tools", *command], check=True, capture_output=True
    )
    elapsed_s = time.perf_counter() - started_s
    if len(load_scenario(out).deputies) != _DEPUTIES:
        raise RuntimeError(f"{path.name} gave another formation")
    return elapsed_s


def main() -> int:
    files = {f"catalogue.{kind}": text.encode() for kind, text in _texts().items()}
    files["catalogue.tle.gz"] = gzip.compress(files["catalogue.tle"])
    print(f"| File of {_OBJECTS} objects | MB | Least of {_RUNS} (s) |\n|---|---|---|")
    worst_s = 0.0
    with tempfile.TemporaryDirectory() as folder:
        for name, data in files.items():
            (path := Path(folder) / name).write_bytes(data)
            least_s = min(_import_s(path) for _ in range(_RUNS))
            worst_s = max(worst_s, least_s)
            print(f"| {name} | {len(data) / 1e6:.1f} | {least_s:.2f} |", flush=True)
    return int(worst_s > _LIMIT_S)


if __name__ == "__main__":
    sys.exit(main())
