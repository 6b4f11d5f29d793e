"""The measurement of `engine.resting` in a worker of its own, for an export."""

import os
import pickle
import sys
from pathlib import Path

from olfbulb.disk import temporary_folder
from olfbulb.engine import launchers
from olfbulb.errors import SimulationError, cause_of
from olfbulb.forms.reference import ReferenceForm
from olfbulb.forms.resting import probes
from olfbulb.mechanisms import compiled
from olfbulb.processes import child


def at_rest_by_worker(form: ReferenceForm) -> ReferenceForm:
    """The form with leaks that balance its mod files too."""
    if not probes(form.experiment):
        return form
    library = compiled(form.mod_files(), form.coreneuron)
    environment = launchers.without_launcher(os.environ) | {"NEURON_MODULE_OPTIONS": "-nogui"}
    with temporary_folder() as folder:
        file = folder / "experiment.pickle"  # ours alone, and so safe to unpickle
        file.write_bytes(pickle.dumps(form.experiment))
        command = [sys.executable, "-P", "-m", __name__, str(library.neuron), str(file)]
        with child(command, cwd=folder, env=environment) as process:
            said, _ = process.communicate()
        if process.returncode:
            cause = said.strip().rpartition("\n")[2]
            raise SimulationError(f"the mod files' currents at rest cannot be measured: {cause}")
        return ReferenceForm(pickle.loads(file.read_bytes()), form.circuit)


def _main(library: str, file: Path) -> None:
    from neuron import h

    from olfbulb.engine.resting import rested

    try:
        h.nrn_load_dll(library)
        file.write_bytes(pickle.dumps(rested(pickle.loads(file.read_bytes()))))
    except Exception as error:
        print(cause_of(error))
        sys.exit(1)


if __name__ == "__main__":
    _main(sys.argv[1], Path(sys.argv[2]))
