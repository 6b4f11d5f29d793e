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
from olfbulb.schema.network import GLOMERULAR, HALVES


@dataclass(frozen=True)
class UnitCosts:
    compartment_ns: float  # for one step
    process_ns: float  # for one step of a synapse's point process
    compartment_kb: float
    synapse_kb: float


COSTS = {
    "fast": UnitCosts(compartment_ns=7.3, process_ns=1.55, compartment_kb=1.5, synapse_kb=3.8),
    "reference": UnitCosts(compartment_ns=350, process_ns=70, compartment_kb=2, synapse_kb=4.3),
}
USUAL_GATES = 5  # in a membrane of the networks that were timed
RANK_MB = 220  # Python, NEURON and NetPyNE
LAUNCHER_MB = 150
CIRCUIT_KB = 0.45  # for each synapse, in the process that deals out the shares, until it has
CELL_KB = 0.12  # for each cell of the whole network, in every rank
SPINE_KB = 10  # for the two sections of a spine that is not folded
EVENT_KB = 0.12  # for each input event
VALUE_KB = 0.02  # for each recorded number, with its copies
FIELD_KB = 0.08  # for each compartment, and each bundle of electrodes
LONGEST_STRETCH_MS = 10_000  # between pauses; a run notices a fault only at one
BUILD_SECONDS_PER_SYNAPSE, BUILD_SECONDS_PER_COMPARTMENT = 3e-5, 2e-5
LOCKSTEP, GRADED_NS = 1.8, 37  # graded release: a factor on any step, and its own time a synapse
DEALING_SECONDS_PER_SYNAPSE = 4e-6  # one process does this for all


def pauses_every_ms(experiment: Spec) -> tuple[int, ...]:
    """Return the intervals at which a run pauses. What is recorded waits in memory until then."""
    return LONGEST_STRETCH_MS, experiment.weights_every_ms, experiment.checkpoint_every_ms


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
    building = building / ranks + synapses * DEALING_SECONDS_PER_SYNAPSE
    step_ns = busiest * unit.compartment_ns * max(1, _most_gates(experiment) / USUAL_GATES)
    rules = experiment.rules.values()
    if graded := [r for r in rules for half in HALVES if experiment.synapse(r, half).presynaptic]:
        share = sum(rule.connFunc != GLOMERULAR for rule in graded) / len(rules)  # those are few
        step_ns = LOCKSTEP * step_ns + GRADED_NS * share * synapses / ranks
    return building + step_ns * 1e-9 * steps


def _most_gates(experiment: Spec) -> int:
    return max(
        sum(len(channel.gates) for _, channel in experiment.channels_in(membrane))
        for _, membrane, _ in experiment.membranes()
    )


def real_spines(experiment: Spec, size: Size) -> float:
    """Return how many synapses have a spine that is not folded."""
    counts = zip(experiment.rules.values(), size.synapses, strict=True)
    folds = experiment.form != "reference"
    return sum(n for rule, n in counts if rule.spine.parts and not (folds and rule.spine.fold))


def memory_mb(experiment: Spec, ranks: int, size: Size | None = None) -> float:
    """Return the peak to expect, over all processes."""
    size = size or expected_size(experiment)
    shared_kb = max(_simulating_kb(experiment, size), _leading_kb(experiment, size))
    return LAUNCHER_MB + ranks * _bare_rank_mb(size) + shared_kb / 1024


def first_rank_mb(experiment: Spec, ranks: int, size: Size) -> float:
    """Return the peak to expect of rank 0 under a launcher, which also plans and concludes."""
    own_kb = _simulating_kb(experiment, size) / ranks + _leading_kb(experiment, size)
    return LAUNCHER_MB + _bare_rank_mb(size) + own_kb / 1024


def _bare_rank_mb(size: Size) -> float:
    return RANK_MB + len(size.cells) * CELL_KB / 1024


def _simulating_kb(experiment: Spec, size: Size) -> float:
    unit, traces = COSTS[experiment.form], size.traces + len(experiment.electrodes)
    bundles = math.ceil(len(experiment.electrodes) / LANES)
    return (
        size.compartments * (unit.compartment_kb + bundles * FIELD_KB)
        + (sum(size.synapses) + size.connections) * unit.synapse_kb
        + real_spines(experiment, size) * SPINE_KB
        + size.input_events * EVENT_KB
        + traces * min(experiment.duration, *pauses_every_ms(experiment)) / experiment.dt * VALUE_KB
    )


def _leading_kb(experiment: Spec, size: Size) -> float:
    """Return what one process needs to deal out the circuit, or to report on the run."""
    synapses, traces = sum(size.synapses), size.traces + len(experiment.electrodes)
    values = traces * experiment.duration / experiment.dt / experiment.steps_per_sample
    dealing = (synapses + size.connections) * CIRCUIT_KB + size.input_events * EVENT_KB
    return max(dealing, values * VALUE_KB)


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
