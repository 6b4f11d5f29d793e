"""The statistics by which rings are compared.

As a program it stores those of the reference run that it is given, or else of the published step.
"""

import json
import sys

import numpy as np
from support import DATA, PUBLISHED_STEP, simulate_long

import olfbulb

STORED = DATA / "small_ring_reference.json"
STORED_STEP = DATA / "small_ring_published_step.json"
SEEDS = range(1, 11)


def statistics(results):
    """Rates over the last 2 s. Near and far are from the centre of octanal's group, 4550 µm."""
    cells, spikes = results.cells, results.spikes
    late = spikes.cell[spikes.time_ms > results.summary["duration_ms"] - 2000]
    rates = np.bincount(late, minlength=len(cells)) / 2
    away = np.abs((cells.x_um - 4550 + 2500) % 5000 - 2500)
    undriven = (cells.population == "mitral") & (cells.input == 0)
    return {
        "near_hz": rates[undriven & (away <= 1500)].mean(),
        "far_hz": rates[undriven & (away > 2000)].mean(),
        "level_4_hz": rates[cells.input == 4].mean(),
        "granule_hz": rates[cells.population == "granule"].mean(),
        "excitatory_weight": results.synapses.excitatory_weight.mean(),
        "inhibitory_weight": results.synapses.inhibitory_weight.mean(),
    }


def ring(label, settings, seed):
    return simulate_long("yu2013/small", f"small-{label}-{seed}", settings, seed=seed)


def as_stored(run):
    keys = ("name", "form", "seed", "model_hash", "duration_ms", "synapses", "versions")
    stored = {key: run.summary[key] for key in keys}
    stored["statistics"] = {key: round(float(value), 5) for key, value in statistics(run).items()}
    return stored


if __name__ == "__main__":
    if sys.argv[1:]:
        path, stored = STORED, as_stored(olfbulb.load(sys.argv[1]))
    else:
        path, stored = STORED_STEP, [as_stored(ring("published", PUBLISHED_STEP, s)) for s in SEEDS]
    path.write_text(json.dumps(stored, indent=2) + "\n")
