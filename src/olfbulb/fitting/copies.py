"""Experiments that hold only copies of one cell, each of which may have values of its own."""

from collections.abc import Sequence
from typing import Any

from olfbulb.circuit import build_circuit
from olfbulb.config import resolve
from olfbulb.config.resolve import as_data
from olfbulb.execution.one_cell import alone
from olfbulb.execution.plan import with_digests
from olfbulb.forms import Form, derive
from olfbulb.forms.own_mechanisms import in_runnable_form
from olfbulb.mechanisms.instruments import electrode_files
from olfbulb.readers.yaml_text import Document
from olfbulb.schema import Spec
from olfbulb.schema.cell_fit import Search
from olfbulb.schema.cells import Cell
from olfbulb.schema.steps import with_step


def single(model: Spec, population: str) -> Spec:
    """Return the model with that cell alone and no input, in the form and step that it takes."""
    data = as_data(alone(model, population))
    ((name, own),) = data["popParams"].items()
    data |= {
        "popParams": {name: own | {"positions_um": [0]}},
        "cellParams": {own["cellType"]: data["cellParams"][own["cellType"]]},
        "stimSourceParams": {},
        "stimTargetParams": {},
        "recordCells": [],
    }
    runnable, _ = in_runnable_form(with_digests(resolve(Document(data, {(): model.name}))), None)
    return with_step(runnable)


def cheapened(cell: Spec, search: Search) -> Spec:
    """Return a single cell with the step and the segments that the search asks for."""
    cell = cell.model_copy(deep=True)
    (own,) = cell.cellParams.values()
    if own.morphology and search.segment_um:
        own.morphology.segment_um = search.segment_um
    return cell.stepped(search.second_order_dt, 2, None) if search.second_order_dt else cell


class Copies:
    """So many copies of a `single` cell. They share its shape, which is grown once."""

    def __init__(self, cell: Spec, count: int) -> None:
        (population,), (self._cell,) = cell.popParams.values(), cell.cellParams.values()
        self._names = [f"copy{index}" for index in range(count)]
        update: dict[str, Any] = {
            "popParams": {n: population.model_copy(update={"cellType": n}) for n in self._names},
            "cellParams": dict.fromkeys(self._names, self._cell),
        }
        self._experiment = cell.model_copy(update=update)
        self._circuit = build_circuit(self._experiment)

    def form(self, cells: Sequence[Cell]) -> Form:
        shaped = [each.model_copy(update={"morphology": self._cell.morphology}) for each in cells]
        update = {"cellParams": dict(zip(self._names, shaped, strict=True))}
        return derive(self._experiment.model_copy(update=update), self._circuit)


def mod_files(form: Form) -> dict[str, str]:
    """Return the NMODL that a bench needs for that form."""
    return form.mod_files() | electrode_files()
