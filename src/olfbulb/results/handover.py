"""The circuit as the process that drew it hands it to the workers."""

import pickle

from olfbulb.circuit import Circuit
from olfbulb.results.folder import Workspace, whole_file
from olfbulb.schema import Spec


def hand_over(workspace: Workspace, experiment: Spec, circuit: Circuit) -> None:
    with whole_file(workspace.handover) as path, path.open("wb") as file:
        pickle.dump((experiment, circuit), file, pickle.HIGHEST_PROTOCOL)


def take_over(workspace: Workspace) -> tuple[Spec, Circuit]:
    """Safe to unpickle: each start of a run writes the file anew, whatever was in the folder."""
    with workspace.handover.open("rb") as file:
        experiment, circuit = pickle.load(file)
    return experiment, circuit
