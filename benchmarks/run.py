"""Measure both forms against the yardstick, and print Markdown. Leave the machine idle meanwhile.

Costs are processor times. The peers need `pip install arbor`.
Exits with 1 if a target of docs/performance.md is missed.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from reporting import report

import olfbulb

HALVES = ("excitatory", "inhibitory")
# A synthetic start, partly potentiated. --learned times a network that has really learned.
POTENTIATED = {f"connParams.reciprocal.{half}.initial_state": 22 for half in HALVES}


def part_of_ring(mitral: int) -> dict[str, Any]:
    """A ring so short that a granule cell still reaches 50 mitral cells, if there are as many."""
    return POTENTIATED | {
        "popParams.mitral": {"numCells": mitral, "glomeruli": mitral, "span_um": [0, 3000]},
        "popParams.granule": {"numCells": 20 * mitral, "span_um": [0, 3000]},
        "connParams.reciprocal.circumference_um": 3000,
        "connParams.reciprocal.contacts_per_granule": 50,
        "odors.octanal": [{"level": 4, "glomeruli": list(range(max(1, mitral // 8)))}],
    }


# name: experiment, settings, ms of the fast form, ms of the reference form
NETWORKS: dict[str, tuple[str, dict[str, Any], int, int]] = {
    "small": ("yu2013/small", {}, 2000, 0),
    "hundredth": ("yu2013/full", part_of_ring(5), 1500, 100),
    "tenth": ("yu2013/full", part_of_ring(50), 1500, 10),
    "whole": ("yu2013/full", {}, 1500, 0),  # with a checkpoint at 1000
}


@dataclass
class Measured:
    summary: dict[str, Any]
    dendritic_hz: float  # spikes that a half synapse gets in a second
    yardstick_ns: float = 0

    def __getitem__(self, key: str) -> Any:
        return self.summary[key]

    @property
    def compartments(self) -> int:
        """Without spines, so that both forms are counted alike."""
        spines = self["synapses"] if self["form"] == "reference" else 0
        return int(self["compartments"] - 2 * spines)

    @property
    def ns(self) -> float:
        """For each compartment and 0.025 ms, so that a longer step counts in a run's favour."""
        steps = self["duration_ms"] / 0.025
        seconds = self["load_balance"]["cpu_seconds"] * self["ranks"]  # a rank spins as it waits
        return float(seconds / steps / self.compartments * 1e9)

    @property
    def cost(self) -> float:
        return self.ns / self.yardstick_ns


def yardstick_ns(compartments: int, simulator: str = "neuron") -> float:
    """Return the median of three runs of that simulator's hh."""
    script = str(Path(__file__).with_name("yardstick.py"))
    command = [sys.executable, script, str(compartments), simulator]
    answers = [subprocess.check_output(command, text=True) for _ in range(3)]
    return float(np.median([float(answer.split()[-1]) for answer in answers]))


def simulate(name: str, **options: Any) -> Measured:
    experiment, settings, fast_ms, _ = NETWORKS[name]
    options = {"duration": fast_ms, "settings": settings, "progress": False} | options
    with tempfile.TemporaryDirectory() as folder:
        results = olfbulb.run(experiment, out=folder, **options)
        spikes = np.mean([results.synapses[f"{half}_spikes"].mean() for half in HALVES])
        return Measured(results.summary, spikes / options["duration"] * 1000)


def row(label: str, name: str, **options: Any) -> Measured:
    run = simulate(name, **options)
    run.yardstick_ns = yardstick_ns(run.compartments)
    print(
        f"| {label} | {run['form']} | {run['dt']} | {run['ranks']} | {run.compartments:,} "
        f"| {run['synapses']:,} "
        f"| {run['duration_ms']} | {run.dendritic_hz:.0f} | {run.ns:.1f} | {run.yardstick_ns:.0f} "
        f"| {run.cost:.3f} | {run['build_seconds']:.1f} | {run['peak_memory_mb']} |",
        flush=True,
    )
    return run


def memory_bandwidth_gb_s() -> float:
    """Bytes read and written in a second by one core, in an array far larger than any cache."""
    array, fastest = np.ones(50_000_000), np.inf
    for _ in range(5):
        began = time.perf_counter()
        array *= 1.0000001
        fastest = min(fastest, time.perf_counter() - began)
    return float(2 * array.nbytes / fastest / 1e9)


def judge_one_rank(one: Measured, tenth: Measured | None) -> list[bool]:
    for peer in ("coreneuron", "arbor"):
        ns = yardstick_ns(one.compartments, peer)
        print(f"- {peer}'s hh: {ns:.1f} ns, {ns / one.yardstick_ns:.3f} of the yardstick")
    met = [
        report("whole ring over the yardstick, one rank", one.cost, 0.03),
        report("peak memory of one rank, GB", one["peak_memory_mb"] / 1024, 2),
    ]
    if tenth:
        for key, most in (("simulate_seconds", 13), ("build_seconds", 13), ("peak_memory_mb", 11)):
            met.append(report(f"whole over tenth, {key}", one[key] / tenth[key], most))
    return met


def judge_two_ranks(one: Measured, two: Measured) -> list[bool]:
    gain = one["simulate_seconds"] / two["simulate_seconds"]
    scales = gain >= 1.7
    print(f"- two ranks are {gain:.2f} times as fast as one")
    if not scales:  # the cores of a shared machine can slow each other down
        with ThreadPoolExecutor(2) as pool:
            pair = list(pool.map(lambda _: simulate("whole", ranks=1), range(2)))
        possible = sum(one["simulate_seconds"] / run["simulate_seconds"] for run in pair)
        scales = gain >= 0.9 * possible
        print(f"- two independent processes get {possible:.2f}{'' if scales else ', MISSED'}")
    ten_seconds = two["simulate_seconds"] * 10_000 / two["duration_ms"]
    return [
        scales,
        report("build over a 10 s run, extrapolated", two["build_seconds"] / ten_seconds, 0.1),
        report("peak memory of two ranks, GB", two["peak_memory_mb"] / 1024, 4),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("networks", nargs="*", help=f"of {', '.join(NETWORKS)}; default: all")
    parser.add_argument("--learned", metavar="RUN", help="also time this trained full ring")
    parser.add_argument("--one-rank", action="store_true", help="leave out the runs on two")
    arguments = parser.parse_args()
    if not find_spec("arbor"):
        parser.error("Arbor is one of the peers: pip install arbor")
    if unknown := set(arguments.networks) - set(NETWORKS):
        parser.error(f"unknown network {unknown.pop()}; choose from {', '.join(NETWORKS)}")
    print(
        "| Network | Form | Step | Ranks | Compartments | Synapses | ms | Dendritic Hz | ns "
        "| Yardstick ns | Cost | Build s | Peak MB |\n" + "| --- " * 13 + "|"
    )
    runs = {}
    for name in arguments.networks or NETWORKS:
        for ranks in (1,) if arguments.one_rank else (1, 2):
            runs[name, ranks] = row(name, name, ranks=ranks)
        if reference_ms := NETWORKS[name][3]:
            runs[name, 0] = row(name, name, ranks=1, form="reference", duration=reference_ms)
    if arguments.learned:
        learned = {"weights_from": arguments.learned}
        runs["learned", 2] = row("whole, learned", "whole", ranks=2, **learned)
    print()
    met = []
    if ("small", 2) in runs:
        met.append(
            report("yu2013/small over the yardstick, two ranks", runs["small", 2].cost, 0.06)
        )
    if ("learned", 2) in runs:
        met.append(
            report("learned ring over the yardstick, two ranks", runs["learned", 2].cost, 0.06)
        )
    if ("whole", 1) in runs:
        met += judge_one_rank(runs["whole", 1], runs.get(("tenth", 1)))
    if ("whole", 2) in runs:
        met += judge_two_ranks(runs["whole", 1], runs["whole", 2])
    if reference := runs.get(("tenth", 0)):
        hours = reference.ns * 10 * reference.compartments * 400_000 / 3.6e12
        print(f"- reference, whole ring, 10 s: {hours:.0f} core-hours, extrapolated from the tenth")
    print(f"- memory bandwidth of one core: {memory_bandwidth_gb_s():.0f} GB/s")
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
