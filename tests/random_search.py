"""What must hold for any circuit. `make test-random` checks it on 300 of random_circuits.py.

The defaults are compared with the reference form at a fine step. They may err twice as much as
the reference form does at the published step: either typically, which is TYPICAL_ERRORS, or on the
circuit at hand.

Never loosen this to make a circuit pass. Mend the product.
"""

import argparse
import hashlib
import pickle
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from forked_runs import forked
from random_circuits import changed, draw

import olfbulb
from olfbulb.errors import SimulationError

FINE = {"form": "reference", "dt": 0.005}
PUBLISHED = {"form": "reference", "dt": 0.025}
# The 90th percentile of the published step's errors on the circuits of CALIBRATION.
TYPICAL_ERRORS = {
    "spikes of a cell": 1,
    "mean spike time in ms": 0.695,
    "releases at a synapse": 1,
    "mean voltage in mV": 0.948,
}
CALIBRATION = range(1000, 1040)
TIMES_THE_PUBLISHED_ERROR = 2
ROUNDING_MV = 0.001  # between voltages that should be the same
REVERSALS_MV = {"mitral": 50, "granule": 60, "tufted": 40, "cortex": 60}  # of sodium
POTASSIUM_MV, OVERSHOOT_MV = -90, 0.1
FARTHEST_MS = 5  # a spike with no partner counts as this far off


class Outcome(NamedTuple):
    populations: pd.Series
    spikes: pd.DataFrame
    voltages: pd.DataFrame
    releases: np.ndarray  # of each half of each reciprocal synapse
    step: str


def _outcome(results):
    releases = results.synapses[["excitatory_spikes", "inhibitory_spikes"]].to_numpy()
    step = "{form} at {dt} ms".format(**results.summary)
    return Outcome(results.cells.population, results.spikes, results.voltages, releases, step)


def simulated(circuit, kept=None):
    """Return its outcome, from the folder `kept` if it is there."""
    if not kept:
        return forked(_outcome, circuit)
    content = circuit.model_dump_json(exclude_defaults=True)
    file = kept / f"{hashlib.sha256(content.encode()).hexdigest()[:20]}.pickle"
    if not file.exists():
        file.with_suffix(".part").write_bytes(pickle.dumps(tuple(forked(_outcome, circuit))))
        file.with_suffix(".part").replace(file)
    return Outcome(*pickle.loads(file.read_bytes()))


def errors(ours, true):
    """Return how far two outcomes of a circuit are apart, in four ways."""
    counts, offsets = [], []
    for cell in true.populations.index:
        one, other = (
            each.spikes.time_ms[each.spikes.cell == cell].to_numpy() for each in (ours, true)
        )
        counts.append(abs(len(one) - len(other)))
        apart = np.abs(one[:, None] - other)
        offsets += [*apart.min(0, initial=FARTHEST_MS), *apart.min(1, initial=FARTHEST_MS)]
    return pd.Series(
        {
            "spikes of a cell": max(counts),
            "mean spike time in ms": np.mean(offsets or [0]),
            "releases at a synapse": np.abs(ours.releases - true.releases).max(initial=0),
            "mean voltage in mV": (ours.voltages.mean() - true.voltages.mean()).abs().max(),
        }
    )


def published_errors(circuit, true, kept):
    return errors(simulated(changed(circuit, PUBLISHED), kept), true)


def disagreements(circuit, ours, kept=None):
    """Yield each way in which `ours` is too far from the reference form at a fine step."""
    true = simulated(changed(circuit, FINE), kept)
    found, yardstick = errors(ours, true), pd.Series(TYPICAL_ERRORS)
    if (found > TIMES_THE_PUBLISHED_ERROR * yardstick).any():
        yardstick = np.maximum(yardstick, published_errors(circuit, true, kept))
    for name, allowed in (TIMES_THE_PUBLISHED_ERROR * yardstick).items():
        if not found[name] <= allowed:
            yield f"{name}: off by {found[name]:.3g}, where {allowed:.3g} is allowed"


def beyond_reversals(circuit, ours):
    """Yield each voltage that conductances alone could not have reached."""
    if "current" in circuit.stimSourceParams:
        return
    for (cell, site), trace in ours.voltages.items():
        low, high = POTASSIUM_MV, REVERSALS_MV[ours.populations[cell]]
        if not trace.between(low - OVERSHOOT_MV, high + OVERSHOOT_MV).all():
            yield f"{site} of cell {cell} goes from {trace.min():.1f} to {trace.max():.1f} mV"


def with_idle_parts(circuit):
    """Return it with parts of no strength, and four identical cells of which three are joined."""
    mitral, granule, twins = ({"pop": name} for name in ("mitral", "granule", "twins"))
    joined = twins | {"cellList": [0, 1, 2]}
    lit = {"type": "Light", "del": 3, "dur": 140}
    strength = circuit.junctions["junctions"].weight or 0.01
    settings = {
        "popParams.twins": {"cellType": "granule", "numCells": 4},
        "stimSourceParams.on_twins": lit | {"peak_ns": 1.5},
        "stimTargetParams.on_twins": {"source": "on_twins", "conds": twins},
        "connParams.twins": {"preConds": joined, "postConds": joined, "weight": strength},
        "connParams.closed": {"preConds": mitral, "postConds": granule, "weight": 0},
        "connParams.twins.gapJunction": True,
        "connParams.closed.gapJunction": True,
        "connParams.mute": {"preConds": mitral, "postConds": granule, "weight": 0},
        "connParams.mute.synMech": "odor",
        "stimSourceParams.dark": lit | {"peak_ns": 0},
        "stimTargetParams.dark": {"source": "dark", "conds": granule},
        "stimSourceParams.off": {"type": "IClamp", "del": 10, "dur": 30, "amp": 0},
        "stimTargetParams.off": {"source": "off", "conds": mitral},
    }
    return changed(circuit, settings)


def effects_of_nothing(circuit, ours):
    """Yield what parts of no strength change, and how identical cells come apart."""
    idle = simulated(with_idle_parts(circuit))
    if (
        not (change := (idle.voltages[ours.voltages.columns] - ours.voltages).abs().max().max())
        <= ROUNDING_MV
    ):
        yield f"parts of no strength change a voltage by {change:.3g} mV, in {idle.step}"
    twins = idle.voltages[idle.populations.index[idle.populations == "twins"]]
    if not (spread := np.ptp(twins.to_numpy(), axis=1).max()) <= ROUNDING_MV:
        yield f"identical cells come {spread:.3g} mV apart"


def faults(circuit, kept=None):
    """Return the step that the circuit takes by default, and all that is wrong with the result."""
    try:
        ours = simulated(circuit)
        found = [*beyond_reversals(circuit, ours), *effects_of_nothing(circuit, ours)]
        return ours.step, [*found, *disagreements(circuit, ours, kept)]
    except SimulationError as error:
        return "failed", [str(error)]


def _digest_of_code():
    files = [*Path(olfbulb.__file__).parent.rglob("*"), *Path(__file__).parent.glob("random_*.py")]
    texts = [
        file.read_bytes() for file in sorted(files) if file.is_file() and file.suffix != ".pyc"
    ]
    return hashlib.sha256(b"".join(texts)).hexdigest()[:12]


def search(seeds, folder):
    """Check each circuit that has not yet passed with this code, and return those that fail."""
    passed, failed = folder / f"passed-{_digest_of_code()}", []
    passed.mkdir(exist_ok=True)
    for seed in seeds:
        if not (passed / str(seed)).exists():
            step, found = faults(draw(seed), folder)
            print(f"{seed}: {step}: {'; '.join(found) or 'agrees'}", flush=True)
            if found:
                failed.append(seed)
            else:
                (passed / str(seed)).touch()
    return failed


def calibrate(folder):
    """Return the published step's errors, with a row for each circuit."""
    rows = []
    for circuit in map(draw, CALIBRATION):
        rows.append(published_errors(circuit, simulated(changed(circuit, FINE), folder), folder))
    return pd.DataFrame(rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="keeps the reference runs, and what has passed")
    parser.add_argument("seeds", type=int, nargs="*", default=range(300))
    parser.add_argument(
        "--calibrate", action="store_true", help="print the published step's errors"
    )
    asked = parser.parse_args()
    asked.folder.mkdir(parents=True, exist_ok=True)
    if asked.calibrate:
        print(calibrate(asked.folder).quantile([0.5, 0.9, 1], interpolation="higher").T)
    elif failed := search(asked.seeds, asked.folder):
        sys.exit(f"{len(failed)} of {len(asked.seeds)} circuits fail: {' '.join(map(str, failed))}")
    else:
        print(f"All {len(asked.seeds)} circuits agree.")
