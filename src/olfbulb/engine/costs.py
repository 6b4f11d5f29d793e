"""What a network costs in time and memory. docs/performance.md says how this was measured."""

import math
from dataclasses import dataclass

import psutil

from olfbulb.circuit.size import Size, expected_size
from olfbulb.engine.limits import memory_left_bytes
from olfbulb.engine.schedulers import granted_bytes
from olfbulb.errors import InputError
from olfbulb.mechanisms.optional import LANES
from olfbulb.schema import Spec


@dataclass(frozen=True)
class UnitCosts:
    compartment_ns: float  # for one step
    process_ns: float  # for one step of a synapse's point process
    compartment_kb: float
    synapse_kb: float


COSTS = {
    "fast": UnitCosts(compartment_ns=17, process_ns=3.6, compartment_kb=1.5, synapse_kb=3.5),
    "reference": UnitCosts(compartment_ns=350, process_ns=70, compartment_kb=2, synapse_kb=4),
}
RANK_MB = 220  # Python, NEURON and NetPyNE
LAUNCHER_MB = 150
CIRCUIT_KB = 0.3  # for each synapse of the whole network, in every process
SPINE_KB = 10  # for the two sections of a spine that is not folded
EVENT_KB = 0.06  # for each input event, in every process
VALUE_KB = 0.02  # for each recorded number, with its copies
FIELD_KB = 0.08  # for each compartment, and each bundle of electrodes
LONGEST_STRETCH_MS = 1000  # what is recorded waits in memory for this long at most
BUILD_SECONDS_PER_SYNAPSE, BUILD_SECONDS_PER_COMPARTMENT = 7e-5, 5e-5


def seconds(
    experiment: Spec,
    compartments: float,
    synapses: float,
    ranks: int = 1,
    busiest: float | None = None,
) -> float:
    """Return the time to expect for building and simulating.

    `busiest` is the most work that a rank has, in compartments. Before the wiring tells that, the
    ranks share evenly, and a synapse has two point processes.
    """
    unit = COSTS[experiment.form]
    if busiest is None:
        busiest = (compartments + 2 * synapses * unit.process_ns / unit.compartment_ns) / ranks
    building = synapses * BUILD_SECONDS_PER_SYNAPSE + compartments * BUILD_SECONDS_PER_COMPARTMENT
    steps = experiment.duration / experiment.dt
    return building / ranks + busiest * unit.compartment_ns * 1e-9 * steps


def memory_mb(experiment: Spec, ranks: int, size: Size | None = None) -> float:
    """The peak to expect, over all processes."""
    unit, size = COSTS[experiment.form], size or expected_size(experiment)
    traces, steps = size.traces + len(experiment.electrodes), experiment.duration / experiment.dt
    simulating_kb = size.compartments * unit.compartment_kb
    simulating_kb += size.compartments * math.ceil(len(experiment.electrodes) / LANES) * FIELD_KB
    simulating_kb += size.input_events * EVENT_KB * (ranks + 1)
    simulating_kb += traces * min(steps, LONGEST_STRETCH_MS / experiment.dt) * VALUE_KB
    reporting_kb = traces * steps / experiment.steps_per_sample * VALUE_KB
    simulating_kb += size.connections * (unit.synapse_kb + CIRCUIT_KB * (ranks + 1))
    for rule, synapses in zip(experiment.rules.values(), size.synapses, strict=True):
        each = unit.synapse_kb + CIRCUIT_KB * (ranks + 1)
        if rule.spine.parts and (experiment.form == "reference" or not rule.spine.fold):
            each += SPINE_KB
        simulating_kb += synapses * each
        reporting_kb += synapses * experiment.duration / experiment.weights_every_ms * VALUE_KB
    return LAUNCHER_MB + ranks * RANK_MB + max(simulating_kb, reporting_kb) / 1024


def available_mb(processes: int = 1) -> float:
    """Return the memory that is free for so many processes, within a container's or job's limit."""
    limits = (psutil.virtual_memory().available, memory_left_bytes(), granted_bytes(processes))
    return float(min(limit for limit in limits if limit is not None)) / 2**20


def check_memory(experiment: Spec, ranks: int, size: Size) -> None:
    needed, free = memory_mb(experiment, ranks, size), available_mb(ranks + 1)
    if needed > free:
        raise InputError(
            f"{experiment.name} would need about {needed / 1024:.1f} GB of memory in the "
            f"{experiment.form} form on {ranks} rank(s), and {free / 1024:.1f} GB is free. "
            "Use fewer cells, contacts or recordings, "
            "or spread it over machines with mpiexec or srun."
        )
