"""Checks that the bulb, the recipe, the morphologies and the wiring rules belong together."""

import math

from olfbulb.schema.bulb import MAX_MITRAL_CELLS, Bulb
from olfbulb.schema.cells import TUFT
from olfbulb.schema.experiment import Spec
from olfbulb.schema.fields import Mistake, pick
from olfbulb.schema.network import GLOMERULAR, Rule
from olfbulb.schema.recipe import check_fit
from olfbulb.schema.sizes import MAX_GRID_SITES


def check_shapes(experiment: Spec) -> None:
    if experiment.recipe:
        check_fit(experiment.recipe, experiment.bulb)
    for label, cell in experiment.cellParams.items():
        path, shape = ("cellParams", label, "morphology"), cell.morphology
        if shape and not (shape.files or shape.recipe or experiment.recipe):
            raise Mistake("needs 'files', or a 'recipe' to grow by", *path)
        if shape and shape.recipe:
            check_fit(shape.recipe, experiment.bulb, *path)
    for name, population in experiment.popParams.items():
        if population.in_bulb:
            _in_bulb(experiment, name)
    for label, rule in experiment.rules.items():
        check = _glomerular if rule.connFunc == GLOMERULAR else _wiring
        check(experiment, rule, "connParams", label, "connFunc")


def _glomerular(experiment: Spec, rule: Rule, *path: str) -> None:
    if not experiment.popParams[rule.spine_pop].at_glomeruli:
        raise Mistake(f"needs {rule.spine_pop} cells with 'per_glomerulus', not 'in_bulb'", *path)
    for name in rule.pops:
        cell = experiment.cell(name)
        if cell.morphology and not experiment.popParams[name].in_bulb:
            raise Mistake(f"cannot wire {name} cells with a morphology and no 'in_bulb'", *path)
        if name != rule.spine_pop and not (TUFT in cell.secs and experiment.has_glomeruli(name)):
            raise Mistake(f"needs {name} cells with glomeruli and a section '{TUFT}'", *path)


def _wiring(experiment: Spec, rule: Rule, *path: str) -> None:
    geometric = rule.connFunc == "geometric"
    for name in (rule.dendrite_pop, rule.spine_pop):
        if experiment.popParams[name].in_bulb != geometric:
            raise Mistake("cells in a bulb need 'geometric', and others 'line' or 'ring'", *path)
        needs_shape = geometric and name == rule.dendrite_pop
        if needs_shape and not experiment.cell(name).morphology:
            raise Mistake(f"needs {name} cells with a 'morphology', to find their dendrites", *path)
        if experiment.cell(name).morphology and not needs_shape:
            raise Mistake(
                f"cannot wire {name} cells that have a morphology; only the cells of 'preConds' "
                "in a bulb, as in migliore2014, may have one",
                *path,
            )


def _in_bulb(experiment: Spec, name: str) -> None:
    # A population stands under the glomeruli if its cells have a morphology, else on a grid.
    population, path = experiment.popParams[name], ("popParams", name)
    if experiment.bulb is None:
        raise Mistake("needs 'bulb' and 'recipe'", *path, "in_bulb")
    if not experiment.cell(name).morphology:
        _on_grid(experiment, experiment.bulb, name)
        return
    if experiment.recipe_of(name) is None:
        raise Mistake("needs a 'recipe', which says where somata are", *path, "in_bulb")
    for key in ("grid_um", "radial", "depth"):
        if getattr(population, key):
            raise Mistake("is only for cells on the grid, which have no morphology", *path, key)
    if (cells := experiment.size(name)) > MAX_MITRAL_CELLS:
        raise Mistake(f"would have {cells:,} cells; the limit is {MAX_MITRAL_CELLS:,}", *path)


def _on_grid(experiment: Spec, bulb: Bulb, name: str) -> None:
    population, path = experiment.popParams[name], ("popParams", name)
    if not population.grid_um:
        why = "is missing. In a bulb, cells stand on a grid unless they have a 'morphology'"
        raise Mistake(why, *path, "grid_um")
    if population.per_glomerulus:
        raise Mistake("is only for cells with a morphology", *path, "per_glomerulus")
    points = math.prod(2 * axis / population.grid_um for axis in bulb.semi_axes_um.mitral_inner)
    if points > MAX_GRID_SITES:
        raise Mistake(f"makes a grid of more than {MAX_GRID_SITES:,} points", *path, "grid_um")
    if radial := population.radial:
        secs = experiment.cell(name).secs
        radial.sec = pick("section", radial.sec, secs, *path, "radial", "sec")
        if secs[radial.sec].geom.L is None:
            raise Mistake("should be a cylinder, with 'L' and 'diam'", *path, "radial", "sec")
