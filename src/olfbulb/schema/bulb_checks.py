"""Checks that the bulb, the recipe, the morphologies and the wiring rules belong together."""

import math

from olfbulb.schema.experiment import Experiment
from olfbulb.schema.fields import Mistake, pick
from olfbulb.schema.network import GRANULE, MITRAL
from olfbulb.schema.recipe import check_fit
from olfbulb.schema.sizes import MAX_GRID_SITES


def check_shapes(experiment: Experiment) -> None:
    if experiment.recipe:
        check_fit(experiment.recipe, experiment.bulb)
    for label, cell in experiment.cellParams.items():
        if cell.morphology and not cell.morphology.files and not experiment.recipe:
            raise Mistake(
                "needs 'files', or a 'recipe' to grow by", "cellParams", label, "morphology"
            )
    if experiment.in_bulb:
        _bulb(experiment)
    for label, rule in experiment.connParams.items():
        path = ("connParams", label, "connFunc")
        if (rule.connFunc == "geometric") != experiment.in_bulb:
            raise Mistake("cells in a bulb need 'geometric', and others 'line' or 'ring'", *path)
        for name in experiment.popParams:
            if experiment.cell(name).morphology and not (name == MITRAL and experiment.in_bulb):
                raise Mistake(
                    f"cannot wire {name} cells that have a morphology; only the mitral cells of a "
                    "bulb, as in migliore2014, may have one",
                    *path,
                )


def _bulb(experiment: Experiment) -> None:
    bulb, populations = experiment.bulb, experiment.popParams
    for name, population in populations.items():
        if not population.in_bulb or bulb is None or experiment.recipe is None:
            raise Mistake(
                "needs to be true of all cells or of none, and needs 'bulb' and 'recipe'",
                *("popParams", name, "in_bulb"),
            )
    assert bulb
    if MITRAL not in populations or not experiment.cell(MITRAL).morphology:
        raise Mistake("a bulb needs mitral cells with a 'morphology'", "popParams", MITRAL)
    for key in ("grid_um", "radial"):
        if getattr(populations[MITRAL], key):
            raise Mistake("is only for granule cells", "popParams", MITRAL, key)
    if granule := populations.get(GRANULE):
        if not granule.grid_um:
            raise Mistake("is missing", "popParams", GRANULE, "grid_um")
        if (
            math.prod(2 * a / granule.grid_um for a in bulb.semi_axes_um.mitral_inner)
            > MAX_GRID_SITES
        ):
            raise Mistake(
                f"makes a grid of more than {MAX_GRID_SITES:,} points",
                "popParams",
                GRANULE,
                "grid_um",
            )
        if granule.radial:
            path, secs = ("popParams", GRANULE, "radial", "sec"), experiment.cell(GRANULE).secs
            granule.radial.sec = pick("section", granule.radial.sec, secs, *path)
            if secs[granule.radial.sec].geom.L is None:
                raise Mistake("should be a cylinder, with 'L' and 'diam'", *path)
