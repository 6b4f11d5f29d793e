"""Checks across the blocks of an experiment. Names are put into their defined spelling."""

import math

from pydantic import ValidationError

from olfbulb.errors import same_name
from olfbulb.schema.bulb_checks import check_shapes
from olfbulb.schema.cells import TUFT
from olfbulb.schema.conditions import Conditions
from olfbulb.schema.drugs import check_drugs
from olfbulb.schema.experiment import Spec
from olfbulb.schema.fields import KeyPath, Mistake, listed, pick
from olfbulb.schema.input_checks import check_inputs
from olfbulb.schema.membrane_checks import check_membranes
from olfbulb.schema.netpyne_only import Pattern, refusal
from olfbulb.schema.network import GLOMERULAR
from olfbulb.schema.odor_checks import check_odors
from olfbulb.schema.recording import ALL_CELLS
from olfbulb.schema.recording_checks import check_recordings
from olfbulb.schema.release_checks import check_own_synapse
from olfbulb.schema.rule_checks import check_rules
from olfbulb.schema.sizes import check_sizes
from olfbulb.schema.synapses import BUILT_IN, OwnSynapse
from olfbulb.schema.variation_checks import check_variation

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
    check_variation(experiment)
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
        why = "should divide 1 ms evenly, as 0.025 or 0.01 do"
        raise Mistake(f"{why}. {refusal(Pattern.STEP)}", "dt")
    step = experiment.recordStep
    if step and not math.isclose(step, experiment.steps_per_sample * dt):
        raise Mistake(f"should be a multiple of dt ({dt:g}). {refusal(Pattern.STEP)}", "recordStep")


def _populations(experiment: Spec) -> None:
    for name, population in experiment.popParams.items():
        if name in ALL_CELLS:
            raise Mistake("means every cell in recordCells: choose another name", "popParams", name)
        if name.endswith(_ENDINGS):
            raise Mistake(
                "has an ending that summaries use: choose another name", "popParams", name
            )
        key = "cellRule" if population.cellRule else "cellType"
        label = pick("cell type", population.rule, experiment.cellParams, "popParams", name, key)
        setattr(population, key, label)
        try:
            experiment.popParams[name] = population.counted(experiment.box_um)
        except ValidationError:
            why = "gives too many cells, or a number that does not divide among the glomeruli"
            raise Mistake(why, "popParams", name, "density") from None


def _selections(experiment: Spec) -> None:
    for label, rule in experiment.rules.items():
        for name in (*rule.preConds.pops, *rule.postConds.pops):
            if not same_name(name, experiment.popParams):
                raise Mistake(
                    f"needs {name} cells: define them, or set this rule to null. There are "
                    f"{', '.join(experiment.popParams) or 'none'}",
                    *("connParams", label),
                )
    for kind in ("ablate", "renew"):
        for path, _, conds in experiment.lesions(kind):
            if not (conds.pop or conds.cellType or conds.cellModel):
                raise Mistake("is missing", *path, "pop")
    for rule in experiment.rules.values():
        conds = rule.preConds
        if rule.connFunc == GLOMERULAR and not (conds.pop or conds.cellType or conds.cellModel):
            conds.pop = [n for n in experiment.popParams if TUFT in experiment.cell(n).secs] or None
    for path, conds in experiment.selections():
        _name_populations(experiment, conds, path)
        entry = experiment.connParams[path[1]] if path[0] == "connParams" else None
        is_counted = conds.cellList is not None or getattr(entry, "connList", None)
        if is_counted and conds.pops != [n for n in experiment.popParams if n in conds.pops]:
            why = f"list the populations in the order {', '.join(conds.pops)} in popParams"
            raise Mistake(f"{why}. {refusal(Pattern.ORDER)}", *path)
    for label, rule in experiment.rules.items():
        pre, post = rule.preConds.pops, rule.postConds.pops
        if (len(pre) != 1 and rule.connFunc != GLOMERULAR) or len(post) != 1 or post[0] in pre:
            raise Mistake(
                "'preConds' must name the one population with the dendrites, and 'postConds' "
                "another, which gets the spines",
                *("connParams", label),
            )


def _name_populations(experiment: Spec, conds: Conditions, path: KeyPath) -> None:
    names = [pick("population", name, experiment.popParams, *path, "pop") for name in conds.pops]
    names = [name for name in experiment.populations if name in names or not names]
    populations = experiment.popParams
    for key, kind, others in (
        ("cellType", "cell type", experiment.cellParams),
        ("cellModel", "cell model", {}),
    ):
        known = dict.fromkeys(
            [*others, *filter(None, (getattr(p, key) for p in populations.values()))]
        )
        if tags := [pick(kind, tag, known, *path, key) for tag in listed(getattr(conds, key))]:
            names = [name for name in names if getattr(populations[name], key) in tags]
            if not names:
                raise Mistake(f"none of those populations has cells of this {kind[5:]}", *path, key)
    conds.pop = names[0] if len(names) == 1 else names


def _glomeruli(experiment: Spec) -> None:
    count = experiment.glomeruli
    for name, population in experiment.popParams.items():
        if population.at_glomeruli and not count:
            raise Mistake("needs other cells that have glomeruli", "popParams", name)
    for name in experiment.principal_populations:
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
        check_own_synapse(synapse, mods[synapse.mod], path)
