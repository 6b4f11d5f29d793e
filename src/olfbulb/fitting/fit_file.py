"""From the file of `fit-cell`, or a dict with its keys, to all that a fit needs."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from olfbulb.config import resolve
from olfbulb.config.overlays import place_in
from olfbulb.config.resolve import Source, as_data, mistake_in_words, read_source
from olfbulb.errors import InputError
from olfbulb.fitting.copies import single
from olfbulb.fitting.evidence import Evidence
from olfbulb.fitting.free_values import FreeValues
from olfbulb.fitting.ranking import studies_of
from olfbulb.readers import catalog
from olfbulb.readers.current_clamp import Sweep, read_sweeps
from olfbulb.readers.yaml_text import Document
from olfbulb.schema import Spec
from olfbulb.schema.cell_fit import CellFit, Search
from olfbulb.schema.fields import Mistake, listed, pick


@dataclass(frozen=True)
class Fit:
    model: Spec
    source: Source  # of the model
    single: Spec
    free: FreeValues
    search: Search
    evidence: Evidence
    left_out: list[str]

    @property
    def fitted(self) -> Evidence:
        return self.evidence.only(set(self.evidence.names) - set(self.left_out))

    @property
    def digest(self) -> str:
        """A digest of all that decides the search, but its length."""
        fitted = self.fitted
        blocks = [*self.free.bounds.values(), *fitted.studies.values()]
        parts = [
            self.single.model_hash(),
            self.single.model_dump_json(include={"seed", "form", "dt", "hParams"}),
            self.search.model_dump_json(exclude={"generations"}),
            *(block.model_dump_json() for block in blocks),
            repr([*self.free.bounds, fitted.celsius, fitted.spike_mv]),
        ]
        digest = hashlib.sha256("".join(parts).encode())
        for sweep in fitted.sweeps.values():
            digest.update(np.array([sweep.time_ms, sweep.v_mv, sweep.injected_na], "<f8").tobytes())
        return digest.hexdigest()[:16]


def read_fit(document: Document, folder: Path, source_of: Callable[[Any], Source]) -> Fit:
    """Return the checked fit. Paths start at `folder`; `source_of` reads a model's object."""
    try:
        return _checked(CellFit.model_validate(document.data), folder, source_of)
    except ValidationError as error:
        keys, message = mistake_in_words(error.errors()[0])
    except Mistake as mistake:
        keys, message = mistake.path, str(mistake)
    raise InputError(": ".join(filter(None, (place_in(document, keys), ".".join(keys), message))))


def _checked(asked: CellFit, folder: Path, source_of: Callable[[Any], Source]) -> Fit:
    if isinstance(asked.model, str):
        name, path = catalog.locate(asked.model, folder)
        is_built_in = path == (catalog.models() | catalog.experiments()).get(name)
        source = read_source(name if is_built_in else path)
    else:
        source = source_of(asked.model)
    model = resolve(source)
    cell = single(model, pick("cell", asked.cell, model.populations, "cell"))
    free = FreeValues(cell, cell.populations[0], asked.fit)
    _check_bounds(cell, free)
    evidence = Evidence(
        (studies_of(asked.ranking) if asked.ranking else {}) | asked.studies,
        _sweeps(asked, folder),
        model.hParams.celsius if asked.celsius is None else asked.celsius,
        asked.spike_mv,
    )
    if len(set(evidence.names)) < len(evidence.names):
        raise Mistake("a study has the name of a sweep", "studies")
    kind = "study or sweep"
    left_out = [pick(kind, name, evidence.names, "leave_out") for name in listed(asked.leave_out)]
    if set(left_out) == set(evidence.names):
        raise Mistake("leaves nothing to fit to", "leave_out")
    return Fit(model, source, cell, free, asked.search, evidence, left_out)


def _check_bounds(cell: Spec, free: FreeValues) -> None:
    """Refuse bounds at which the model would be refused."""
    ((label, _),), data = cell.cellParams.items(), as_data(cell)
    for end, word in enumerate(("lower", "upper")):
        changed = data | {"cellParams": {label: free.data(np.full(len(free.bounds), end))}}
        try:
            resolve(Document(changed, {(): f"at the {word} bounds"}))
        except InputError as error:
            raise Mistake(str(error), "fit") from None


def _sweeps(asked: CellFit, folder: Path) -> dict[str, Sweep]:
    """Return the sweeps by name. With several files, a name starts with its file's number."""
    found: dict[str, Sweep] = {}
    for index, file in enumerate(asked.recordings):
        path = folder / Path(file.file).expanduser()
        for sweep in read_sweeps(file.model_copy(update={"file": str(path)})):
            name = f"{index + 1}: {sweep.name}" if asked.recordings[1:] else sweep.name
            while name in found:  # a step that was repeated
                name += "'"
            found[name] = sweep
    return found
