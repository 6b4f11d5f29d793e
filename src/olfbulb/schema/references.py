"""Checks across the blocks of an experiment. Names are put into their defined spelling."""

import math

from olfbulb.errors import same_name, unknown
from olfbulb.schema.bulb_checks import check_shapes
from olfbulb.schema.conditions import Conditions
from olfbulb.schema.drugs import check_drugs
from olfbulb.schema.experiment import Spec
from olfbulb.schema.fields import KeyPath, Mistake, listed, pick
from olfbulb.schema.input_checks import check_inputs
from olfbulb.schema.membrane_checks import check_membranes
from olfbulb.schema.odor_checks import check_odors
from olfbulb.schema.recording import ALL_CELLS
from olfbulb.schema.recording_checks import check_recordings
from olfbulb.schema.rule_checks import check_rules
from olfbulb.schema.sizes import check_sizes
from olfbulb.schema.synapses import BUILT_IN, OwnSynapse

_ENDINGS = ("_strongest", "_undriven", "_undriven_near", "_undriven_far")


def check_references(experiment: Spec) -> None:
    """Raise a Mistake at the first thing that names what is not there, or cannot be simulated."""
    _steps(experiment)
    _populations(experiment)
    for label, target in experiment.stimTargetParams.items():
        path = ("stimTargetParams", label, "source")
        target.source = pick("source", target.source, experiment.stimSourceParams, *path)
    _selections(experiment)
    check_shapes(experiment)
    _own_synapses(experiment)
    check_rules(experiment)
    check_membranes(experiment)
    check_inputs(experiment)
    _glomeruli(experiment)
    check_odors(experiment)
    check_recordings(experiment)
    check_drugs(experiment)
    if not experiment.in_bulb:
        sizes = {name: experiment.size(name) for name in experiment.popParams}
        compartments = sum(n * experiment.cell(name).compartments for name, n in sizes.items())
        check_sizes(experiment, sizes, compartments)


def _steps(experiment: Spec) -> None:
    dt = experiment.dt
    if not math.isclose(1 / dt, round(1 / dt)):
        raise Mistake("should divide 1 ms evenly, as 0.025 or 0.01 do", "dt")
    step = experiment.recordStep
    if step and not math.isclose(step, experiment.steps_per_sample * dt):
        raise Mistake(f"should be a multiple of dt ({dt:g})", "recordStep")


def _populations(experiment: Spec) -> None:
    for name, population in experiment.popParams.items():
        if name in ALL_CELLS:
            raise Mistake("means every cell in recordCells: choose another name", "popParams", name)
        if name.endswith(_ENDINGS):
            raise Mistake(
                "has an ending that summaries use: choose another name", "popParams", name
            )
        path = ("popParams", name, "cellType")
        population.cellType = pick("cell type", population.cellType, experiment.cellParams, *path)


def _selections(experiment: Spec) -> None:
    for label, rule in experiment.rules.items():
        for name in (*rule.preConds.pops, *rule.postConds.pops):
            if not same_name(name, experiment.popParams):
                raise Mistake(
                    f"needs {name} cells: define them, or set this rule to null. There are "
                    f"{', '.join(experiment.popParams) or 'none'}",
                    *("connParams", label),
                )
    for path, conds in experiment.selections():
        _name_populations(experiment, conds, path)
    for label, rule in experiment.rules.items():
        pre, post = rule.preConds.pops, rule.postConds.pops
        if len(pre) != 1 or len(post) != 1 or pre == post:
            raise Mistake(
                "'preConds' must name the one population with the dendrites, and 'postConds' "
                "another, which gets the spines",
                *("connParams", label),
            )


def _name_populations(experiment: Spec, conds: Conditions, path: KeyPath) -> None:
    names = [pick("population", name, experiment.popParams, *path, "pop") for name in conds.pops]
    names = [name for name in experiment.populations if name in names or not names]
    if conds.cellType:
        here = (*path, "cellType")
        types = [
            pick("cell type", each, experiment.cellParams, *here) for each in listed(conds.cellType)
        ]
        names = [name for name in names if experiment.popParams[name].cellType in types]
        if not names:
            raise Mistake("none of those populations has cells of this type", *here)
    conds.pop = names[0] if len(names) == 1 else names


def _glomeruli(experiment: Spec) -> None:
    count = experiment.glomeruli
    for name in filter(experiment.has_glomeruli, experiment.populations):
        population = experiment.popParams[name]
        own = population.glomeruli or population.size
        if not population.in_bulb and own != count:
            raise Mistake(
                f"would have {own:,} glomeruli to sniff with, and the model has {count:,}: "
                f"give it 'glomeruli: {count}', or send no sniffs to it",
                *("popParams", name),
            )
    for path, conds in experiment.selections():
        for name in conds.pops if conds.glomeruli is not None else ():
            if not experiment.has_glomeruli(name):
                raise Mistake(
                    f"{name} cells have none: choose them by x, y or z", *path, "glomeruli"
                )
        if conds.glomeruli and max(conds.glomeruli) >= count:
            raise Mistake(
                f"there is no glomerulus {max(conds.glomeruli)}: there are {count}, counted from 0",
                *(*path, "glomeruli"),
            )


def _own_synapses(experiment: Spec) -> None:
    mods = {
        name: mod for name, mod in experiment.mod_files.items() if mod.declared.is_point_process
    }
    for label, synapse in experiment.synMechParams.items():
        if not isinstance(synapse, OwnSynapse):
            continue
        path = ("synMechParams", label)
        synapse.mod = pick("mod", synapse.mod, [*BUILT_IN, *mods], *path, "mod")
        declared = mods[synapse.mod].declared
        if declared.keyword != "POINT_PROCESS" or not declared.receives_spikes:
            raise Mistake(
                f"{mods[synapse.mod].label} is no synapse: that is a POINT_PROCESS with a "
                "NET_RECEIVE block",
                *(*path, "mod"),
            )
        for key in synapse.values:
            if key not in declared.parameters:
                raise Mistake(unknown("parameter", key, declared.parameters), *path, key)
