"""Reading YAML as people save it, keeping the line of every key."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import yaml

from olfbulb.errors import InputError
from olfbulb.readers.text import MAX_BYTES, read_text
from olfbulb.schema.fields import KeyPath
from olfbulb.schema.waveforms import MAX_PACKED_BYTES, PACKED

MAX_VALUES = 200_000  # counted with aliases written out
MAX_DEPTH = 30


@dataclass
class Document:
    """Nested dicts and lists, and for each key a description of where it was written."""

    data: Any
    places: dict[KeyPath, str]


def read_yaml(path: Path) -> Document:
    """Return a file's document. Packed waveforms do not count towards its limit of size."""
    text = read_text(path, MAX_BYTES + MAX_PACKED_BYTES)
    if len(PACKED.sub("", text)) > MAX_BYTES:
        raise InputError(f"{path}: is larger than the limit of {MAX_BYTES:,} bytes")
    return parse_yaml(text, str(path))


@lru_cache(maxsize=64)  # every experiment reads the same built-in files; callers copy
def parse_yaml(text: str, source: str, *, numbered: bool = True) -> Document:
    """The document, with every scalar but null as text: its key decides what it is."""
    reader = _Reader(source, numbered)
    # YAML allows no tab after a value or on an empty line, and nobody can see one there.
    text = "\n".join(line.rstrip(" \t") for line in text.split("\n"))
    try:
        root = yaml.compose(text, Loader=yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        began = error.context_mark
        context = f" ({error.context} from line {began.line + 1})" if began and numbered else ""
        place = reader.place(error.problem_mark)
        raise InputError(f"{place}: broken YAML: {error.problem}{context}") from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise InputError(f"{source}, line {line}: broken YAML: {error.reason}") from None
    except RecursionError:
        raise InputError(f"{source}: is nested more than {MAX_DEPTH} levels deep") from None
    return Document(None if root is None else reader.read(root, ()), reader.places)


class _Reader:
    def __init__(self, source: str, numbered: bool) -> None:
        self.source, self.numbered = source, numbered
        self.places: dict[KeyPath, str] = {(): source}
        self.values = 0

    def place(self, mark: Any) -> str:
        return f"{self.source}, line {mark.line + 1}" if self.numbered else self.source

    def refuse(self, node: Any, message: str) -> InputError:
        return InputError(f"{self.place(node.start_mark)}: {message}")

    def read(self, node: Any, path: KeyPath, depth: int = 0) -> Any:
        self.values += 1
        if self.values > MAX_VALUES:
            raise self.refuse(node, f"holds more than the limit of {MAX_VALUES:,} values")
        if depth > MAX_DEPTH:
            raise self.refuse(node, f"is nested more than {MAX_DEPTH} levels deep")
        if isinstance(node, yaml.ScalarNode):
            if path and node.tag.endswith(":null") and not node.value:
                # Often the lines under it were commented out, and removal is not what was meant.
                raise self.refuse(node, f"{'.'.join(path)}: has no value; to remove it, write null")
            return None if node.tag.endswith(":null") else node.value
        if isinstance(node, yaml.MappingNode):
            return self.mapping(node, path, depth)
        items = []
        for index, item in enumerate(node.value):
            self.places[*path, str(index)] = self.place(item.start_mark)
            items.append(self.read(item, (*path, str(index)), depth + 1))
        return items

    def mapping(self, node: Any, path: KeyPath, depth: int) -> dict[str, Any]:
        block: dict[str, Any] = {}
        own = []
        for key, value in node.value:
            if not isinstance(key, yaml.ScalarNode):
                raise self.refuse(key, "a key should be a plain name")
            if not key.tag.endswith(":merge"):
                own.append((key, value))
                continue
            merged = value.value if isinstance(value, yaml.SequenceNode) else [value]
            for shared in reversed(merged):
                if not isinstance(shared, yaml.MappingNode):
                    raise self.refuse(key, "'<<' should be followed by a block of keys")
                block |= self.read(shared, path, depth + 1)
        seen = set()
        for key, value in own:
            if key.value in seen:
                raise self.refuse(key, f"'{key.value}' is given twice")
            seen.add(key.value)
            self.places[*path, key.value] = self.place(key.start_mark)
            block[key.value] = self.read(value, (*path, key.value), depth + 1)
        return block
