"""Compare the cost of the full ring and the full bulb with that of another installation.

Usage: python against.py OTHER_PYTHON. The two run side by side, a core each, so that both meet the
same load. It takes about ten minutes and 16 GB. Exits with 1 if ours costs over 5 % more.
"""

import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from reporting import report

LIMIT = 1.05
# Synthetic, partly potentiated states, so that granule cells fire from the start.
NETWORKS = {
    "yu2013/full": {
        "duration": 1000,
        "connParams.reciprocal.excitatory.initial_state": 22,
        "connParams.reciprocal.inhibitory.initial_state": 15,
    },
    "migliore2014/full": {
        "duration": 1000,
        "connParams.reciprocal.excitatory.initial_state": 70,
        "synMechParams.excitatory.peak_ns": 0.1,
        "synMechParams.inhibitory.peak_ns": 5,
    },
}


def costs(python: str, name: str, settings: dict[str, float]) -> dict[str, float]:
    """Return what a run took, by its summary and in processor time from start to end."""
    with tempfile.TemporaryDirectory() as folder:
        command = [python, "-m", "olfbulb", "run", name, "--ranks", "1", "--out", "run"]
        command += [f"--set={key}={value}" for key, value in settings.items()]
        log = Path(folder, "log")
        with log.open("w") as file:
            process = subprocess.Popen(command, cwd=folder, stdout=file, stderr=file)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(log.read_text())
        summary = json.loads(Path(folder, "run", "summary.json").read_bytes())
    found = {key: summary[key] for key in ("build_seconds", "simulate_seconds", "peak_memory_mb")}
    return found | {
        "processor_seconds": usage.ru_utime + usage.ru_stime,
        "spikes": summary["spikes"],
    }


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    pythons, met = (sys.executable, os.path.abspath(sys.argv[1])), []
    for python in pythons:  # so that compiling is no part of the cost
        for small in ("yu2013/small", "migliore2014/glomerulus"):
            costs(python, small, {"duration": 1})
    for name, settings in NETWORKS.items():
        with ThreadPoolExecutor() as pool:
            runs = [pool.submit(costs, python, name, settings) for python in pythons]
        ours, theirs = (run.result() for run in runs)
        for key, value in ours.items():
            print(f"- {name}, {key}: {value:,.6g}, and the other's {theirs[key]:,.6g}", flush=True)
        for key in ("simulate_seconds", "processor_seconds", "peak_memory_mb"):
            met.append(report(f"{name}, {key} over the other's", ours[key] / theirs[key], LIMIT))
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
