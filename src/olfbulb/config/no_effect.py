"""Values that are valid, but that a run makes no use of. It warns of each, and records it."""

from collections.abc import Iterator

from olfbulb.config.resolve import resolve
from olfbulb.errors import InputError
from olfbulb.readers import catalog
from olfbulb.schema.cells import SOMA, Membrane
from olfbulb.schema.experiment import Spec
from olfbulb.schema.fields import as_list
from olfbulb.schema.glomerular_layer import SATURATION
from olfbulb.schema.network import HALVES
from olfbulb.schema.odors import NO_ODOR
from olfbulb.schema.stimuli import NetStim, Sniffs, Switched, Timed, Waveform
from olfbulb.schema.synapse_checks import KEYS
from olfbulb.schema.waveforms import columns_of

Found = Iterator[tuple[str, str]]


def built_in_of(experiment: Spec) -> Spec | None:
    """The built-in experiment or model that this one is, or that its file extends."""
    name = experiment.based_on or experiment.name
    if name not in catalog.experiments() | catalog.models():
        return None
    try:
        return resolve(name)
    except InputError:  # it needs measured data that are not here
        return None


def without_effect(experiment: Spec, earlier: Spec | None = None) -> dict[str, str]:
    """Return why a value has no effect, by its key. `earlier` has learned `weights_from`.

    A table of weights has none, and the synapses that it leaves out do take the initial values.
    """
    built_in = built_in_of(experiment)
    found = dict(_initial_values(experiment, built_in, earlier))
    return (
        found
        | dict(_late_stimuli(experiment, built_in))
        | dict(_odor(experiment))
        | dict(_manipulations(experiment))
        | dict(_absent_channels(experiment))
        | dict(_ignored_by_netpyne(experiment))
    )


def _initial_values(experiment: Spec, built_in: Spec | None, earlier: Spec | None) -> Found:
    learned = "the synapses start with the weights of weights_from"
    for label, rule in experiment.rules.items():
        for name in HALVES:
            half, key = rule.half(name), f"connParams.{label}.{name}"
            # Every model has an initial state, so only one of the user's own is worth a word.
            usual = built_in.rules.get(label) if built_in else None
            own_state = half.initial_state != (usual.half(name).initial_state if usual else 0)
            if experiment.synapse(rule, name).learning.is_fixed:
                if half.initial_weight or own_state:
                    which = "initial_weight" if half.initial_weight else "initial_state"
                    yield f"{key}.{which}", "a synapse without 'learning' is at full strength"
            elif earlier and not any(experiment.lesions("renew")):
                before = earlier.rules.get(label)
                # A synapse that was absent in the earlier run does start in the initial state.
                adds_synapses = before and before.half(name).within_um not in (None, half.within_um)
                if half.initial_weight:
                    yield f"{key}.initial_weight", learned
                if own_state and not adds_synapses:
                    yield f"{key}.initial_state", learned
            elif half.initial_weight and own_state:
                yield f"{key}.initial_state", "initial_weight takes its place"


def _late_stimuli(experiment: Spec, built_in: Spec | None) -> Found:
    ends = f"the run ends at {experiment.duration} ms"
    for label, source in experiment.stimSourceParams.items():
        key = f"stimSourceParams.{label}"
        if isinstance(source, Timed | NetStim):
            start_ms = source.start if isinstance(source, NetStim) else source.start_ms or 0
            if isinstance(source, Waveform):
                start_ms = float(start_ms) + columns_of(source.points)[0][0]
            if not isinstance(start_ms, str) and start_ms >= experiment.duration:
                yield key, f"it starts at {start_ms:g} ms, and {ends}"
        elif isinstance(source, Sniffs) and source.times_ms:
            if (first := source.start_ms + source.times_ms[0]) >= experiment.duration:
                yield key, f"its first sniff is at {first:g} ms, and {ends}"
        elif isinstance(source, Sniffs):
            yield from _late_sniffs(experiment, key, source)
        else:
            # A model's own background is expected to miss a very short run.
            is_own = built_in is None or source != built_in.stimSourceParams.get(label)
            if is_own and (first := source.pace.shortest_ms) >= experiment.duration:
                yield key, f"its first event comes after {first:g} ms or more, and {ends}"


def _late_sniffs(experiment: Spec, key: str, source: Sniffs) -> Found:
    """Yield the source, or each phase, that ends before its first sniff."""
    first_ms = source.start_ms + source.latency_ms[0]
    with_odor = [period for period in experiment.timeline if period.odor != NO_ODOR]
    missed = [
        period
        for period in with_odor
        if period.start_ms + source.start_ms >= period.end_ms
        or period.start_ms + first_ms >= experiment.duration
    ]
    if missed and not experiment.protocol_ms:
        yield key, f"it starts at {first_ms:g} ms, and the run ends at {experiment.duration} ms"
    elif missed and missed == with_odor:
        part = "trial" if experiment.trials else "phase"
        yield key, f"it starts {first_ms:g} ms into a {part}, and each with an odor is over by then"
    else:
        for period in (each for each in missed if each.start_ms < experiment.phases_ms):
            index, length = experiment.timeline.index(period), period.end_ms - period.start_ms
            reason = f"that phase lasts {length} ms, and {key} starts {first_ms:g} ms into it"
            yield f"phases.{index}.odor", reason
        if (trials := experiment.trials) and trials.duration <= source.start_ms:
            reason = f"a trial lasts {trials.duration} ms, and {key} starts {first_ms:g} ms into it"
            yield "trials.odors", reason


def _absent_channels(experiment: Spec) -> Found:
    membranes: list[Membrane] = [
        sec for name in experiment.popParams for sec in experiment.cell(name).secs.values()
    ]
    membranes += [part for rule in experiment.rules.values() for part in rule.spine.parts.values()]
    for path, shares in experiment.channel_blocks():
        for name in shares:
            if not any(name.partition(".")[0] in each.mechs for each in membranes):
                yield ".".join((*path, name)), "no cell has that channel"


def _ignored_by_netpyne(experiment: Spec) -> Found:
    rules = {f"connParams.{label}": rule for label, rule in experiment.connections.items()}
    inputs = {f"stimTargetParams.{k}": target for k, target in experiment.stimTargetParams.items()}
    for path, entry in (rules | inputs).items():
        for key in KEYS:
            factor, given = f"synMech{key.title()}Factor", getattr(entry, key)
            values = as_list(given) if getattr(entry, "connList", None) else [given]
            are_lists = all(isinstance(value, list) for value in values)
            if getattr(entry, factor) and (are_lists or len(entry.synMechs) == 1):
                yield f"{path}.{factor}", f"NetPyNE applies it to one {key} for several synMechs"
        if getattr(entry, "threshold", None) not in (None, experiment.defaultThreshold):
            yield f"{path}.threshold", "NetPyNE takes the soma's, or defaultThreshold"
    for label, cell in experiment.cellParams.items():
        for name, section in cell.secs.items():
            if name != SOMA and section.threshold is not None:
                yield f"cellParams.{label}.secs.{name}.threshold", "spikes are the soma's"
    used = {target.source for target in experiment.stimTargetParams.values()}
    for label in sorted(experiment.stimSourceParams.keys() - used):
        yield f"stimSourceParams.{label}", "no entry of stimTargetParams uses it"


def _odor(experiment: Spec) -> Found:
    sniffs = any(isinstance(each, Sniffs) for each in experiment.stimSourceParams.values())
    if experiment.presented and not sniffs:
        yield "odor", "no source of the type Sniffs brings it to a cell"
    if not experiment.presented and experiment.concentration not in (1, SATURATION):
        yield "concentration", "there is no odor"


def _manipulations(experiment: Spec) -> Found:
    for label, target in experiment.stimTargetParams.items():
        source = experiment.stimSourceParams[target.source]
        if target.phases and isinstance(source, Switched):
            lengths = [period.end_ms - period.start_ms for period in experiment.periods_of(target)]
            if lengths and float(source.start_ms or 0) >= max(lengths):
                yield f"stimTargetParams.{label}", "its phases end before 'del' is over"
    if experiment.renew and not experiment.weights_from:
        yield "renew", "the synapses start naive anyway, without weights_from"
    wired = {name for rule in experiment.rules.values() for name in rule.pops}
    for each in (rule for rule in experiment.connections.values() if rule.learning):
        wired.update(each.preConds.pops, each.postConds.pops)
    for path, _, conds in experiment.lesions("renew"):
        if not wired.intersection(conds.pops):
            yield ".".join(path), "those cells have no synapses that learn"
