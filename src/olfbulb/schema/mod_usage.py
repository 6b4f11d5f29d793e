"""How an experiment uses its mod files: where, with which values, and which have no effect."""

from collections.abc import Iterable, Iterator

from olfbulb.schema.cells import CALCIUM, Ion, Membrane, Section
from olfbulb.schema.experiment import Spec
from olfbulb.schema.mod_files import ModFile
from olfbulb.schema.nmodl import BRANCHES, OF_SHAPE, ion_keys
from olfbulb.schema.synapses import OwnHalf, OwnSynapse


def mods_in(membrane: Membrane, experiment: Spec) -> dict[str, ModFile]:
    return {name: mod for name, mod in experiment.mod_files.items() if name in membrane.mechs}


def ions_of(mods: Iterable[ModFile]) -> set[str]:
    return {ion for mod in mods for ion in mod.declared.ions}


def membranes_with(experiment: Spec, name: str) -> list[Membrane]:
    return [membrane for _, membrane, _ in experiment.membranes() if name in membrane.mechs]


def synapses_with(experiment: Spec, name: str) -> list[OwnSynapse]:
    """The entries of synMechParams whose `mod` is this file."""
    own = (each for each in experiment.synMechParams.values() if isinstance(each, OwnSynapse))
    return [synapse for synapse in own if synapse.mod == name]


def graded_inputs(experiment: Spec, name: str) -> set[str]:
    """Return the variables of a graded mod file that a run keeps up to date."""
    graded = [
        s for s in synapses_with(experiment, name) if isinstance(s, OwnHalf) and s.presynaptic
    ]
    return {key for synapse in graded for key in (*synapse.presynaptic, synapse.weight_variable)}


def is_used(experiment: Spec, name: str) -> bool:
    return bool(membranes_with(experiment, name) or synapses_with(experiment, name))


def reads_one_branch(experiment: Spec, name: str) -> bool:
    """Whether the file's `diam` or `area` has to be divided among a section's `branches`."""
    mod = experiment.mod_files[name]
    is_branched = any(_branches(each) > 1 for each in membranes_with(experiment, name))
    return bool(mod.declared.used & OF_SHAPE) and is_branched and not mod.summed_branches


def _branches(membrane: Membrane) -> int:
    return membrane.branches if isinstance(membrane, Section) else 1


def without_checkpoints(experiment: Spec) -> list[str]:
    """The mod files of synapses whose state no checkpoint can hold."""
    return [
        name
        for name, mod in experiment.mod_files.items()
        if synapses_with(experiment, name) and mod.declared.sends_events
    ]


def varying_parameters(experiment: Spec, name: str) -> set[str]:
    """Return the parameters of a mod file that differ among the sections that have it."""
    if synapses := synapses_with(experiment, name):  # each is given its own values
        return {key for synapse in synapses for key in synapse.values}
    given = [membrane.mechs[name] for membrane in membranes_with(experiment, name)]
    defaults = experiment.mod_files[name].declared.parameters
    return {key for key in defaults if len({each.get(key, defaults[key]) for each in given}) > 1}


def global_values(experiment: Spec, name: str) -> dict[str, float]:
    """The GLOBAL parameters that are set alike everywhere, and so can stay GLOBAL."""
    declared = experiment.mod_files[name].declared
    per_section = {*declared.after("RANGE"), *varying_parameters(experiment, name)}
    return {
        key: value
        for membrane in membranes_with(experiment, name)
        for key, value in membrane.mechs[name].items()
        if key not in per_section
    }


def section_values(experiment: Spec, name: str, membrane: Membrane) -> dict[str, float]:
    """Return those of a mod file's values in this membrane that are not GLOBAL."""
    values, ranges = membrane.mechs[name], experiment.mod_files[name].declared.after("RANGE")
    everywhere = {} if values.keys() <= set(ranges) else global_values(experiment, name)
    own = {key: value for key, value in values.items() if key not in everywhere}
    return own | {BRANCHES: _branches(membrane)} if reads_one_branch(experiment, name) else own


def doubts(experiment: Spec) -> list[str]:
    """A sentence on each value that a run would ignore, or take from NEURON unasked."""
    told = [each for name in experiment.mod_files for each in _about_file(experiment, name)]
    stated, heeded = [], []
    for _, membrane, _ in experiment.membranes():
        mods = mods_in(membrane, experiment).values()
        by_nernst = _concentrations_used(mods)
        if membrane.calcium:
            by_nernst |= ions_of(mods) & {CALCIUM}
        for mod in mods:
            told += _about_ions(mod, membrane, by_nernst)
        for name, ion in membrane.ions.items():
            keys = [f"ions.{name}.{key}" for key in "io" if getattr(ion, key) is not None]
            stated += keys
            heeded += keys if name in by_nernst else []
            own = [c.reversal_mv for _, c in experiment.channels_in(membrane) if c.ion == name]
            if ion.e is not None and own and None not in own and name not in ions_of(mods):
                told.append(f"ions.{name}.e has no effect on channels with their own reversal_mv")
    for key in stated:
        if key not in heeded:
            told.append(f"{key} has no effect: no mod file there uses this ion's concentrations")
    return list(dict.fromkeys(told))


def _concentrations_used(mods: Iterable[ModFile]) -> set[str]:
    """The ions whose reversal potential NEURON works out by Nernst's equation."""
    return {
        ion
        for mod in mods
        for ion in mod.declared.ions
        if {f"{ion}i", f"{ion}o"}.intersection(mod.declared.ion_variables)
    }


def _about_file(experiment: Spec, name: str) -> Iterator[str]:
    mod, membranes = experiment.mod_files[name], membranes_with(experiment, name)
    declared, where = mod.declared, f"mod_files.{name}"
    if declared.is_point_process and not synapses_with(experiment, name):
        yield f"{where} has no effect: it is a point process, and no synMech has it as its mod"
    elif name in without_checkpoints(experiment):
        yield (
            f"{where}: {mod.label} sends itself events, which a checkpoint cannot hold. So this "
            "run has no checkpoints, and --resume starts it again"
        )
    elif not is_used(experiment, name):
        yield f"{where} has no effect: no section has '{name}' in its mechs"
    if mod.summed_branches:
        yield f"{where}: with summed_branches, {mod.label} reads the shape of all branches added up"
    for membrane in membranes:
        for key in membrane.mechs[name]:
            if key in declared.assigned_to or key in declared.ion_variables:
                yield f"{where}: {mod.label} overwrites the value that is given for '{key}'"


def _about_ions(mod: ModFile, membrane: Membrane, by_nernst: set[str]) -> Iterator[str]:
    for name in mod.declared.ions:
        ion, variables = membrane.ions.get(name, Ion()), ion_keys(name)
        if name in by_nernst and ion.e is not None:
            yield (
                f"ions.{name}.e has no effect where a mod file uses {name}i or {name}o, or stands "
                "beside their pool: NEURON "
                f"works it out from those, which ions.{name}.i and ions.{name}.o set"
            )
        if name not in by_nernst and ion.e is None and variables["e"] in mod.declared.after("READ"):
            yield (
                f"{mod.label} reads {variables['e']} in a section without ions.{name}.e, and gets "
                "NEURON's default there, whatever value the file gives it"
            )
        for key in "io":
            if getattr(ion, key) is not None and variables[key] in mod.declared.initialised:
                yield f"{mod.label} overwrites ions.{name}.{key} in its INITIAL block"
