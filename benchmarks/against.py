"""Compare the cost of the full ring and the full bulb with that of another installation.

The two run side by side, a core each, so that both meet the same load. It takes about ten minutes
and 16 GB. Exits with 1 if ours costs over 5 % more, or misses --at-most.
"""

import argparse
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
    found = {key: summary[key] for key in ("spikes", "peak_memory_mb")}
    return found | {
        "simulation's CPU seconds": summary["load_balance"]["cpu_seconds"],
        "all CPU seconds": usage.ru_utime + usage.ru_stime,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="the other installation's")
    parser.add_argument("--only", choices=NETWORKS)
    parser.add_argument("--at-most", type=float, default=LIMIT, help="the simulation's ratio")
    arguments = parser.parse_args()
    pythons, met = (sys.executable, os.path.abspath(arguments.python)), []
    limits = {"simulation's CPU seconds": arguments.at_most}
    limits |= {"all CPU seconds": LIMIT, "peak_memory_mb": LIMIT}
    for python in pythons:  # so that compiling is no part of the cost
        for small in ("yu2013/small", "migliore2014/glomerulus"):
            costs(python, small, {"duration": 1})
    for name in [arguments.only] if arguments.only else NETWORKS:
        with ThreadPoolExecutor() as pool:
            runs = [pool.submit(costs, python, name, NETWORKS[name]) for python in pythons]
        ours, theirs = (run.result() for run in runs)
        for key, value in ours.items():
            print(f"- {name}, {key}: {value:,.6g}, and the other's {theirs[key]:,.6g}", flush=True)
        for key, limit in limits.items():
            met.append(report(f"{name}, {key} over the other's", ours[key] / theirs[key], limit))
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
