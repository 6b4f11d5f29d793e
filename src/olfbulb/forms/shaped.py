"""A morphology as NetPyNE's sections."""

from typing import Any

from olfbulb.anatomy.tree import FROM_SOMA, Tree
from olfbulb.schema.cells import APICAL, DENDRITES, SOMA


def shaped_sections(secs: dict[str, Any], tree: Tree, segment_um: float) -> dict[str, Any]:
    """`secs` has one section for each region, which gives its membrane to all the branches."""
    shaped = {name: section for name, section in secs.items() if name not in DENDRITES}
    length, diameter = tree.soma_um
    shaped[SOMA] = {**secs[SOMA], "geom": {**secs[SOMA]["geom"], "L": length, "diam": diameter}}
    segments = tree.segments(segment_um).tolist()
    for name, branch, nseg in zip(tree.names, tree.branches, segments, strict=True):
        # From its own start, as NEURON keeps points in single precision.
        points = branch.points - [*branch.points[0, :3], 0]
        if branch.parent == FROM_SOMA:
            topol = {"parentSec": SOMA, "parentX": 1 if branch.region == APICAL else 0.5}
        else:
            topol = {"parentSec": tree.names[branch.parent], "parentX": 1}
        geom = {**secs[branch.region]["geom"], "nseg": nseg, "pt3d": points.tolist()}
        shaped[name] = {**secs[branch.region], "geom": geom, "topol": {**topol, "childX": 0}}
    return shaped
