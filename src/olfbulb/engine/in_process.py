"""Loading mechanisms into the user's own process, for stock NetPyNE to simulate with.

NEURON can neither unload a mechanism nor hold two of one name.
"""

from collections.abc import Callable, Mapping

from olfbulb.errors import InputError, SimulationError
from olfbulb.mechanisms import compiled
from olfbulb.schema.nmodl import declarations

_loaded: dict[str, str] = {}  # the NMODL of each mechanism that we have loaded, by its name


def load_mechanisms(files: Mapping[str, str], on_compile: Callable[[], None]) -> None:
    """Compile and load those of the mod `files` that this process does not have yet."""
    from neuron import h

    missing = {file: text for file, text in files.items() if text not in _loaded.values()}
    if not missing:
        return
    by_name = {str(declarations(text).suffix): text for text in missing.values()}
    if changed := [name for name in by_name if name in _loaded]:
        raise InputError(
            f"this process has loaded {', '.join(changed)} for an earlier model, with other "
            "equations or other phases of learning. NEURON cannot replace a mechanism: restart "
            "Python for this model"
        )
    if taken := [name for name in by_name if h.name_declared(name)]:
        raise InputError(
            f"NEURON already has something named {', '.join(taken)}. It loads the mechanisms that "
            "are compiled in the current folder: restart Python in another one"
        )
    library = compiled(missing, coreneuron=False, on_compile=on_compile).neuron
    if not h.nrn_load_dll(str(library)):
        raise SimulationError(f"NEURON cannot load {library}")
    _loaded.update(by_name)
