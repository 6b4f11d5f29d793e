"""Measure what each optional part costs, on against off, and print Markdown.

Times are CPU times, which other work disturbs less. Exits with 1 if a target is missed.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

from reporting import report

from olfbulb.circuit import build_circuit
from olfbulb.config import resolve
from olfbulb.config.resolve import Setting
from olfbulb.execution.plan import Options
from olfbulb.execution.runner import run_experiment
from olfbulb.forms import derive
from olfbulb.mechanisms import compiled
from olfbulb.schema import Spec
from olfbulb.schema.steps import with_step

BASE, OFF = "migliore2014/glomerulus", "all off"
SHANK = [[905 - 50 * n, 1016 + 5 * n, 818 - 35 * n] for n in range(16)]  # down through the layers

# By name, the keys of an experiment file that turn the part on. `extends` goes after BASE.
PARTS: dict[str, dict[str, Any]] = {
    OFF: {},
    "gap junctions": {"extends": ["parts/gap-junctions"]},
    "tufted cells": {"extends": ["parts/tufted"]},
    "cortical feedback": {"extends": ["parts/feedback"]},
    "field at 16 electrodes": {"recordLFP": SHANK},
}
AT_MOST = {"field at 16 electrodes": 1.3}  # times the simulation with all off
NOISE = 0.1  # by which CPU times vary on a shared machine


class Cost(NamedTuple):
    simulate_seconds: float
    other_seconds: float  # of the worker: starting, and building the network
    memory_mb: float


def experiment_with(part: str, duration_ms: int, folder: Path) -> Spec:
    keys = PARTS[part] | {"duration": duration_ms}
    file = folder / "part.yaml"
    file.write_text(f"extends: [{', '.join([BASE, *keys.pop('extends', [])])}]")
    return resolve(file, [Setting(key, value, part) for key, value in keys.items()])


def compiled_files(experiment: Spec) -> set[str]:
    """Their names. Compiling them here keeps that out of what is timed."""
    form = derive(with_step(experiment), build_circuit(experiment))
    compiled(form.mod_files(), form.coreneuron)
    return set(form.mod_files())


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(experiment: Spec, folder: Path) -> Cost:
    before = children_seconds()
    options = Options(folder / "run", ranks=1, overwrite=True, with_report=False)
    summary = run_experiment(experiment, options).summary
    simulating = summary["load_balance"]["cpu_seconds"]
    return Cost(simulating, children_seconds() - before - simulating, summary["peak_memory_mb"])


def seconds_by(python: str, duration_ms: int, folder: Path) -> float:
    """Return the CPU time that an installation takes for BASE, less that of a run of 1 ms."""
    seconds = []
    for duration in (1, duration_ms):
        before = children_seconds()
        command = [python, "-m", "olfbulb", "run", BASE, "--duration", str(duration)]
        command += ["--ranks", "1", "--out", "run", "--overwrite"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        seconds.append(children_seconds() - before)
    return seconds[1] - seconds[0]


def off_against(other: str, duration_ms: int, repeats: int) -> bool:
    """Compare all parts off with an installation that has none, and say if that costs nothing."""
    seconds: dict[str, list[float]] = {sys.executable: [], str(Path(other).absolute()): []}
    with tempfile.TemporaryDirectory() as folder:
        for python in seconds:
            seconds_by(python, 1, Path(folder))  # it may have to compile
        for _ in range(repeats):
            for python, own in seconds.items():
                own.append(seconds_by(python, duration_ms, Path(folder)))
                print(python, own[-1], file=sys.stderr, flush=True)
    ours, theirs = (min(own) for own in seconds.values())
    return report("all off, over an installation without the parts", ours / theirs, 1 + NOISE)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--duration", type=int, default=2000, help="ms of each run")
    parser.add_argument("--repeats", type=int, default=3, help="the least of each cost counts")
    parser.add_argument("--without", metavar="PYTHON", help="of an olfbulb that has no parts")
    arguments = parser.parse_args()
    if arguments.without:
        return 0 if off_against(arguments.without, arguments.duration, arguments.repeats) else 1
    runs: dict[str, list[Cost]] = {part: [] for part in PARTS}
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        experiments = {part: experiment_with(part, arguments.duration, folder) for part in PARTS}
        files = {part: compiled_files(each) for part, each in experiments.items()}
        for _ in range(arguments.repeats):  # in turns, so that a slow spell hits all alike
            for part, experiment in experiments.items():
                runs[part].append(measure(experiment, folder))
                print(part, runs[part][-1], file=sys.stderr, flush=True)
    costs = {part: Cost(*map(min, zip(*own, strict=True))) for part, own in runs.items()}
    print(f"{BASE}, {arguments.duration} ms on one rank\n")
    print("| Part | Simulating, s | Starting and building, s | Memory, MB | More to compile |")
    print("| --- | --- | --- | --- | --- |")
    for part, cost in costs.items():
        figures = [f"{on:.1f} ({on / off:.2f})" for on, off in zip(cost, costs[OFF], strict=True)]
        added = ", ".join(sorted(files[part] - files[OFF]))
        print(f"| {' | '.join([part, *figures, added])} |")
    print()
    off = costs[OFF].simulate_seconds
    met = [
        report(f"{part}, over all off", costs[part].simulate_seconds / off, limit)
        for part, limit in AT_MOST.items()
    ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
