"""From a model and its circuit to what NetPyNE builds: the `reference` or the `fast` form."""

from olfbulb.circuit import Circuit
from olfbulb.forms.fast import FastForm
from olfbulb.forms.form import Form
from olfbulb.forms.reference import ReferenceForm
from olfbulb.schema import Spec

__all__ = ["Form", "derive"]


def derive(experiment: Spec, circuit: Circuit) -> Form:
    """The form that the experiment asks for."""
    return (FastForm if experiment.form == "fast" else ReferenceForm)(experiment, circuit)
