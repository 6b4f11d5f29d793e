"""Reading a mod file together with what it includes."""

import re
from pathlib import Path

from olfbulb.errors import InputError
from olfbulb.readers.text import read_text
from olfbulb.schema.mod_files import MAX_BYTES
from olfbulb.schema.nmodl import code_of

MAX_INCLUDES = 100
_QUOTED = re.compile(r'\s*"([^"\n]*)"')


def read_mod_file(path: Path) -> str:
    """Return the text with each INCLUDE filled in, so that a stored experiment needs no files."""
    text, position = read_text(path, MAX_BYTES), 0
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
        text = f"{text[:position]}{read_text(included, MAX_BYTES)}\n{text[name.end() :]}"
        if len(text) > MAX_BYTES:
            raise InputError(
                f"{path}: with what it includes, is larger than the limit of {MAX_BYTES:,} bytes"
            )
    raise InputError(f"{path}: has more than {MAX_INCLUDES} INCLUDEs, or includes itself")
