"""What a bulb needs on many ranks. docs/scaling.md has the figures.

It wires the whole network, and prints the balance and the exchange that follow. Then it deals out
all shares, and really builds and steps the first.
"""

import argparse
import json
import os
import time
from pathlib import Path

import numpy as np
import one_share

from olfbulb.config import resolve
from olfbulb.disk import temporary_folder
from olfbulb.engine.balance import cell_costs, cell_ranks, dealt, evenness, most_ranks
from olfbulb.engine.launch import run_workers
from olfbulb.engine.worker import peak_memory_mb, prepare
from olfbulb.forms import Form
from olfbulb.results.folder import Workspace
from olfbulb.results.handover import hand_over
from olfbulb.schema.steps import with_step

RANKS = (64, 256, 1024, 2048, 4096)


def distinct(numbers: np.ndarray) -> np.ndarray:
    """Return `np.unique`, whose table of hashes would take a minute for a whole bulb."""
    ordered = np.sort(numbers)
    return ordered[np.diff(ordered, prepend=-1) > 0]


def print_exchange(form: Form) -> None:
    """Print the balance, and the spikes that the busiest rank receives in a simulated second."""
    costs, projections = cell_costs(form), form.projections.values()
    source, pre = (
        np.concatenate([getattr(p, key) for p in projections]) for key in ("source", "pre")
    )
    post = np.concatenate([each.target.cell for each in projections])
    everyone = len(distinct(source)) * one_share.RATE_HZ
    print("| Ranks | Balance | All-gather | Multisend | Ranks to a spike |")
    for size in RANKS:
        ranks = cell_ranks(form, costs, size)
        balance = evenness(np.bincount(ranks, costs, size).tolist())
        apart = (pre >= 0) & (ranks[pre] != ranks[post])  # a phantom is on its spine's rank
        routes = distinct(source[apart] * size + ranks[post[apart]])
        busiest = np.bincount(routes % size).max() * one_share.RATE_HZ
        fan = len(routes) / len(distinct(routes // size))
        print(f"| {size:,} | {balance:.3f} | {everyone:,.0f} | {busiest:,.0f} | {fan:.2f} |")
    print(f"Whole cells cap the balance at {most_ranks(form):,} ranks.", flush=True)


def megabytes(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 2**20


def measure(name: str, ranks: int | None, workspace: Workspace) -> None:
    experiment, began = with_step(resolve(name)), time.process_time()
    form = prepare(experiment)
    circuit, wired = form.circuit, time.process_time()
    print(f"{name}: {circuit.cells.sizes}, {len(circuit.synapses):,} synapses")
    print(f"Growing, wiring and drawing the input took {wired - began:.0f} core-seconds.")
    if ranks:
        hand_over(workspace, experiment, circuit, dealt(form, ranks))
        print(
            f"Dealing out {ranks} shares of {form.compartments.sum():,} compartments took "
            f"{time.process_time() - wired:.0f} s, {peak_memory_mb():,.0f} MB of memory "
            f"and {megabytes(workspace.path):,.0f} MB of disk."
        )
    print_exchange(form)
    if ranks:
        os.environ["PYTHONPATH"] = str(Path(__file__).parent)
        run_workers(workspace, 1, lambda time_ms: None, one_share.step)
        print("The first share:", json.loads(workspace.measurements.read_text()))
        print(f"Its checkpoint has {megabytes(workspace.states):.0f} MB.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("experiment")
    parser.add_argument("--share-of", type=int, metavar="RANKS", help="step one share of as many")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="for the shares")
    arguments = parser.parse_args()
    with temporary_folder() as folder:
        place = Workspace((arguments.keep or folder).resolve())
        measure(arguments.experiment, arguments.share_of, place)
