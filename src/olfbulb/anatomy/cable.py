"""Segments, areas and resistances of a section, as NEURON defines them."""

import numpy as np
from numpy.typing import ArrayLike

from olfbulb.arrays import Floats, Ints
from olfbulb.schema.cells import Geometry


def segment_at(loc: ArrayLike, nseg: int | Ints) -> Ints:
    """The segment that holds each place, from 0 to 1. A border belongs to the farther one."""
    return np.asarray(np.minimum(np.asarray(loc) * nseg + 1e-9, nseg - 1), dtype=np.int64)


def segment_centre(segment: ArrayLike, nseg: int | Ints) -> Floats:
    return np.asarray((np.asarray(segment) + 0.5) / nseg)


def segment_areas_um2(geom: Geometry) -> Floats:
    """The membrane area of each segment, with the slant of cones."""
    distance, diameter = np.array(geom.outline).T
    borders = np.linspace(0, geom.length, geom.nseg + 1)
    cuts = np.union1d(borders, distance)
    radius = np.interp(cuts, distance, diameter) / 2
    areas = np.pi * (radius[1:] + radius[:-1]) * np.hypot(np.diff(cuts), np.diff(radius))
    owners = segment_at((cuts[1:] + cuts[:-1]) / 2 / geom.length, geom.nseg)
    return np.bincount(owners, areas, geom.nseg).astype(float)


def axial_resistance_megohm(geom: Geometry) -> float:
    """The resistance from one end to the other."""
    distance, diameter = np.array(geom.outline).T
    ohm_cm_per_um = geom.Ra * np.sum(4 * np.diff(distance) / (np.pi * diameter[1:] * diameter[:-1]))
    return float(ohm_cm_per_um * 1e-2)
