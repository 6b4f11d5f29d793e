"""Measure what our matrix functions gain over CoreNEURON's own, and print Markdown.

Times are CPU times, which other work disturbs less. Exits with 1 if the gain is under a tenth.
"""

import argparse
import os
import shlex
import sys
import tempfile
from pathlib import Path

from reporting import report

from olfbulb.config import resolve
from olfbulb.config.resolve import Setting
from olfbulb.execution.plan import Options
from olfbulb.execution.runner import run_experiment
from olfbulb.mechanisms.compiler import STOCK_SOLVER, compiler_command

NETWORKS = ("yu2013/demo", "migliore2014/glomerulus")
COMPILER = shlex.join(compiler_command())
COMPILERS = {"olfbulb": COMPILER, "coreneuron": f"{COMPILER} {STOCK_SOLVER}"}


def cpu_seconds(network: str, solver: str, duration_ms: int) -> float:
    os.environ["CXX"] = COMPILERS[solver]
    experiment = resolve(network, [Setting("duration", duration_ms, "--duration")])
    with tempfile.TemporaryDirectory() as folder:
        options = Options(Path(folder), ranks=1, with_report=False)
        summary = run_experiment(experiment, options).summary
    if summary["solver"] != solver:
        sys.exit(f"{solver}'s matrix functions were to run, and {summary['solver']}'s did")
    return float(summary["load_balance"]["cpu_seconds"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--duration", type=int, default=300, help="ms of each run")
    parser.add_argument("--repeats", type=int, default=3, help="the least time counts")
    arguments = parser.parse_args()
    met = []
    for network in NETWORKS:
        seconds: dict[str, list[float]] = {solver: [] for solver in COMPILERS}
        for _ in range(arguments.repeats):  # in turns, so that a slow spell hits both alike
            for solver, own in seconds.items():
                own.append(cpu_seconds(network, solver, arguments.duration))
        print(network, seconds, file=sys.stderr, flush=True)
        ours, theirs = (min(own) for own in seconds.values())
        met.append(report(f"{network}, our solver's time over CoreNEURON's", ours / theirs, 0.9))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
