"""A user's own mod file: its entry in an experiment, and reading it with what it includes."""

import re
import warnings
from pathlib import Path

from pydantic import Field, model_validator

from olfbulb.errors import InputError
from olfbulb.spec.cells import LEAK
from olfbulb.spec.fields import Block, Mistake
from olfbulb.spec.nmodl import Declarations, code_of, declarations
from olfbulb.spec.text import read_bytes, read_text

MAX_BYTES = 1_000_000  # with all that it includes
MAX_INCLUDES = 100
NEURONS_OWN = (LEAK, "hh", "fastpas", "extracellular", "capacitance", "morphology")
_QUOTED = re.compile(r'\s*"([^"\n]*)"')


class ModFile(Block):
    """A density mechanism in NMODL. The `file` that YAML names has been read into `text` by now."""

    text: str
    in_rest: bool = True  # a run notes it: `rest_mv` has not always counted the file's current
    file: str | None = Field(default=None, exclude=True)  # for messages: no part of the model

    @model_validator(mode="after")
    def _within_limit(self) -> "ModFile":
        if len(self.text) > MAX_BYTES:
            raise Mistake(f"is larger than the limit of {MAX_BYTES:,} bytes", "text")
        return self

    @property
    def declared(self) -> Declarations:
        return declarations(self.text)

    @property
    def label(self) -> str:
        return self.file or "the file"


def read_mod_file(path: Path) -> str:
    """The file's text with each INCLUDE filled in, so that a stored experiment needs no files."""
    text, position = _decoded(path), 0
    folders = [path.parent]  # NEURON looks beside the mod file, and beside the including file
    for _ in range(MAX_INCLUDES + 1):
        word = re.compile(r"\bINCLUDE\b").search(code_of(text), position)
        name = word and _QUOTED.match(text, word.end())
        if not (word and name):
            return text
        places = [folder / name[1] for folder in folders]
        included = next((place for place in places if place.is_file()), None)
        if included is None:
            raise InputError(f"{path}: includes '{name[1]}', which is not at {places[0]}")
        folders.append(included.parent)
        position = word.start()
        text = f"{text[:position]}{_decoded(included)}\n{text[name.end() :]}"
        if len(text) > MAX_BYTES:
            raise InputError(
                f"{path}: with what it includes, is larger than the limit of {MAX_BYTES:,} bytes"
            )
    raise InputError(f"{path}: has more than {MAX_INCLUDES} INCLUDEs, or includes itself")


def _decoded(path: Path) -> str:
    """Only comments can hold other letters than ASCII, so a wrong guess at them does no harm."""
    raw = read_bytes(path, MAX_BYTES)
    try:
        with warnings.catch_warnings(action="ignore"):
            return read_text(path, MAX_BYTES)
    except InputError:
        return raw.decode("latin-1").replace("\r\n", "\n").replace("\r", "\n")
