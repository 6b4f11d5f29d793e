"""Loading what `weights_from` names: a shipped network, a weight file, a table or a run."""

from pathlib import Path

from olfbulb.circuit.learned import Learned, LearnedInRun, Stage
from olfbulb.circuit.weight_table import LearnedInTable
from olfbulb.disk import staged
from olfbulb.errors import InputError, suffix_of
from olfbulb.migrations import runs
from olfbulb.readers import catalog
from olfbulb.readers.synapse_table import TABLE_SUFFIXES, read_synapse_table
from olfbulb.results.reader import StoredRun, load_layout, open_run, states_at
from olfbulb.results.weight_file import SUFFIX, read_weights, write_weights
from olfbulb.schema.network import HALVES


def load_learned(source: str) -> Learned:
    path = catalog.learned().get(source, Path(source))
    suffix = suffix_of(path)
    if path.is_dir():
        return learned_in_run(source)
    if suffix == SUFFIX:
        return read_weights(path, source)
    if suffix in TABLE_SUFFIXES:
        return LearnedInTable(source, read_synapse_table(path))
    if path.exists():
        raise InputError(
            f"{path}: weights come from a run's folder, a weight file ({SUFFIX}) "
            f"or a table ({', '.join(TABLE_SUFFIXES)})"
        )
    raise InputError(f"{path}: there is no such folder")


def learned_in_run(folder: str) -> LearnedInRun:
    """Return the network as the run in `folder` left it."""
    results = open_run(folder)
    experiment = results.spec
    return LearnedInRun(
        folder,
        experiment,
        [*runs.learned_before(results.summary, experiment), _stage(results)],
        states_at(results.folder, None),
        load_layout(results.folder, experiment),
    )


def _stage(results: StoredRun) -> Stage:
    """Return how the run itself learned."""
    experiment, synapses = results.spec, results.synapses
    return {
        "experiment": experiment.name,
        "seed": experiment.seed,
        "phases": [
            {"duration_ms": period.end_ms - period.start_ms}
            | {key: getattr(period, key) for key in ("odor", "concentration", "plasticity")}
            for period in experiment.timeline
        ],
        "synthetic": experiment.synthetic,
        "ablated": any(experiment.lesions("ablate")),
        "peaks_ns": {
            label: {half: experiment.synapse(rule, half).peak_ns for half in HALVES}
            for label, rule in experiment.rules.items()
        },
        "synaptic_spikes": {half: int(synapses[f"{half}_spikes"].sum()) for half in HALVES},
        "mean_weights": results.summary["mean_weights"],
        "olfbulb": results.summary["versions"]["olfbulb"],
    }


def export_weights(results: StoredRun, path: Path, overwrite: bool) -> None:
    if suffix_of(path) != SUFFIX or path.is_dir():
        raise InputError(f"{path}: should be a file whose name ends in {SUFFIX}")
    learned = learned_in_run(str(results.folder))
    with staged(path.parent, overwrite) as staging:
        write_weights(learned, staging / path.name)
