"""From a NeuroML cell file to its soma, dendrites and tuft."""

from pathlib import Path

import numpy as np

from olfbulb.anatomy.tree import FROM_SOMA, Branch, Tree
from olfbulb.readers.nml.document import Document, refuse
from olfbulb.readers.nml.sections import Morphology


def read_neuroml_shape(path: Path) -> Tree:
    document = Document(path)
    morphology = Morphology(document.part(document.cell(), "morphology"))
    soma, regions = morphology.cables[0], morphology.regions()
    numbers = {soma: FROM_SOMA} | {cable: number for number, cable in enumerate(regions)}
    branches = []
    for cable, region in regions.items():
        if cable.parent not in numbers or not (cable.parent is soma or cable.parent_x == 1):
            raise refuse(
                cable.element, "in a 3D model, has to start on the soma or a dendrite's end"
            )
        branches.append(Branch(region, numbers[cable.parent], np.array(cable.points)))
    return Tree(np.mean(soma.points, axis=0)[:3], soma.cylinder, tuple(branches))
