"""Which way a cell stands."""

from olfbulb.anatomy.layers import surface
from olfbulb.anatomy.space import Vector
from olfbulb.circuit import Cells
from olfbulb.forms.points_3d import UP
from olfbulb.schema import Spec


def way_up(experiment: Spec, cells: Cells, gid: int) -> Vector:
    """The way to the surface. On a line or ring that is +y."""
    population = experiment.popParams[cells.population[gid]]
    if not (population.in_bulb and (bulb := experiment.bulb)):
        return UP
    place = Vector(*cells.positions_um[gid].tolist())
    return (place - surface(bulb, bulb.semi_axes_um.mitral_outer).centre).unit()
