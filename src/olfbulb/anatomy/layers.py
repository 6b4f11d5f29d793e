"""Places in the bulb: its surfaces, its glomeruli, and the sites of somata."""

import math
from dataclasses import dataclass

import numpy as np

from olfbulb.anatomy.space import GOLDEN_ANGLE, Ellipsoid, Vector
from olfbulb.arrays import Flags, Floats
from olfbulb.schema.bulb import Axes, Bulb
from olfbulb.schema.recipe import Soma


def surface(bulb: Bulb, axes: Axes) -> Ellipsoid:
    return Ellipsoid(Vector(*bulb.centre_um), Vector(*axes))


def level(bulb: Bulb, axes: Axes, points: Floats) -> Floats:
    """Return for each point 1 on the surface with these semi-axes, and less inside it."""
    return np.asarray((((points - bulb.centre_um) / axes) ** 2).sum(axis=-1))


def height_um(bulb: Bulb, axes: Axes, points: Floats) -> Floats:
    """How far each point is above a surface, along the line from the bulb's centre."""
    radius = np.linalg.norm(points - bulb.centre_um, axis=-1)
    return np.asarray(radius * (1 - 1 / np.sqrt(level(bulb, axes, points))))


def in_granule_layer(bulb: Bulb, points: Floats, depth: tuple[float, float] | None = None) -> Flags:
    """Return which points lie in the layer, or between these shares of its `depth`."""
    axes = bulb.semi_axes_um
    top, bottom = np.array(axes.mitral_inner), np.array(axes.granule_bottom)
    upper, lower = (tuple(top + share * (bottom - top)) for share in depth or (0, 1))
    return (level(bulb, upper, points) < 1) & (level(bulb, lower, points) > 1)


def glomeruli_um(bulb: Bulb) -> Floats:
    """Return the glomeruli's centres: as given, or as a sunflower around the dorsal pole."""
    if bulb.glomeruli.positions_um:
        return np.array(bulb.glomeruli.positions_um)
    axes, number = bulb.semi_axes_um.glomeruli, np.arange(bulb.glomeruli.count)
    turn = number * GOLDEN_ANGLE
    if area_mm2 := bulb.glomeruli.area_mm2:
        share = area_mm2 * 1e6 / (math.pi * axes[0] * axes[1])  # as seen from above
        out = np.sqrt(share * (number + 0.5) / len(number))
        up = np.sqrt(1 - out**2)
    else:  # down to the ventral pole, with equal areas of a sphere between them
        up = 1 - 2 * (number + 0.5) / len(number)
        out = np.sqrt(1 - up**2)
    on_sphere = np.column_stack([out * np.cos(turn), out * np.sin(turn), up])
    return np.asarray(bulb.centre_um + on_sphere * axes)


@dataclass(frozen=True)
class Home:
    """Where a cell grows."""

    soma: Vector
    normal: Vector
    glomerulus: Vector | None


def home_of(bulb: Bulb | None, index: int, soma: Soma, random: np.random.Generator) -> Home:
    """A place in the soma's layer under the cell's glomerulus; without a bulb, the origin."""
    if bulb is None:
        return Home(Vector(0, 0, 0), Vector(0, 0, 1), None)
    axes, sisters, centres = bulb.semi_axes_um, bulb.glomeruli.mitral_cells, glomeruli_um(bulb)
    glomerulus = Vector(*centres[index // sisters % len(centres)].tolist())
    inner, outer = Vector(*axes.mitral_inner), Vector(*axes.mitral_outer)
    if soma.under_top_um:
        outer, inner = (
            Vector(*(a - under for a in axes.plexiform_top)) for under in soma.under_top_um
        )
    layer = Ellipsoid(Vector(*bulb.centre_um), inner + (outer - inner) * random.random())
    below = layer.from_sphere(surface(bulb, axes.glomeruli).on_sphere(glomerulus).unit())
    azimuth = 2 * math.pi * (index % sisters + random.random()) / sisters
    aside = below + layer.normal(below).tilted(math.pi / 2, azimuth) * random.uniform(
        *soma.offset_um
    )
    place = layer.from_sphere(layer.on_sphere(aside).unit())
    return Home(place, layer.normal(place), glomerulus)
