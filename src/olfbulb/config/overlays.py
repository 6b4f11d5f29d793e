"""Laying files and settings over one another, and remembering where each value came from."""

import contextlib
import copy
import os
from collections.abc import Callable
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from olfbulb import versions
from olfbulb.config.superseding import drop_superseded, times_phases
from olfbulb.config.unchecked import block_in, take_out, value_in
from olfbulb.errors import InputError, caseless, nearest, same_name, unknown
from olfbulb.migrations import experiments
from olfbulb.readers import catalog
from olfbulb.readers.mod_files import read_mod_file
from olfbulb.readers.nml.cell_params import read_cell
from olfbulb.readers.yaml_text import Document, read_yaml
from olfbulb.schema.fields import KeyPath, fixed_keys
from olfbulb.schema.netpyne_only import Pattern, refusal
from olfbulb.schema.nmodl import declarations
from olfbulb.schema.recipe import Recipe

MAX_FILES = 100
_Read = TypeVar("_Read")


def _folded(path: KeyPath) -> KeyPath:
    return tuple(caseless(key) for key in path)


def _misspells_extends(key: str) -> bool:
    # The comparison with every known key is slow, so it comes last.
    is_close = caseless(key) != "extends" and nearest(key, ["extends"]) is not None
    return is_close and nearest(key, ["extends", *fixed_keys()]) == "extends"


class Overlays:
    """An experiment before it is checked."""

    def __init__(self) -> None:
        self.data: dict[str, Any] = {}
        self.files: list[Path] = []  # each before those that it extends
        self.version = versions.EXPERIMENT  # the lowest among the files
        self._layer = 0
        self._duration: Any = None
        self._places: dict[KeyPath, tuple[int, str]] = {}
        self._slips: dict[KeyPath, str] = {}
        self._mod_variables: dict[str, list[str]] = {}
        self.kept: dict[Any, Any] = {}  # what `read_once` has read

    def read_once(self, path: KeyPath, read: Callable[[], _Read]) -> _Read:
        """Return what `read` gave for the file named under `path`, until a layer writes there."""
        key = _folded(path), self._places.get(_folded(path))
        if self.kept.get(key) is None:
            self.kept[key] = read()
        kept: _Read = self.kept[key]
        return copy.deepcopy(kept)

    def add_file(
        self, path: Path, chain: tuple[Path, ...] = (), base: tuple[Any, str] | None = None
    ) -> None:
        """Lay down what `path` extends, then its own keys.

        `base` is what to extend instead, and where that was said.
        """
        self.files.append(path.resolve())
        if len(self.files) > MAX_FILES:
            raise InputError(f"{path}: 'extends' reaches more than {MAX_FILES} files")
        document = read_yaml(path)
        if not isinstance(document.data, dict):
            raise InputError(f"{path}: should hold keys and values, as in 'extends: yu2013/small'")
        self.add_with_parents(document, path.parent, (*chain, path.resolve()), base)

    def add_with_parents(
        self,
        document: Document,
        folder: Path = Path(),
        chain: tuple[Path, ...] = (),
        base: tuple[Any, str] | None = None,
    ) -> None:
        """Lay down what a document in `folder` extends, then its own keys."""
        document = Document(dict(document.data), document.places)
        for given in document.data:
            if _misspells_extends(given):
                place = place_in(document, (given,))
                raise InputError(f"{place}: {unknown('key', given, ['extends'])}")
        parents, place, beside = [], "", folder
        if key := same_name("extends", document.data):
            parents, place = document.data.pop(key), place_in(document, (key,))
        if base:
            (parents, place), beside = base, Path()
        for parent in parents if isinstance(parents, list) else [parents]:
            try:
                _, file = catalog.locate(str(parent), beside)
                if file.resolve() in chain:
                    raise InputError(f"'{parent}' ends up extending itself")
            except InputError as error:
                raise InputError(f"{place}: extends: {error}") from None
            self.add_file(file, chain)
        if chain and not parents:
            self.version = min(self.version, experiments.update_file(document.data))
        # These two describe a file, not the files that extend it.
        self.data.pop("name", None)
        self.data.pop("description", None)
        self.add(document, folder)

    def add_setting(self, key: str, value: Any, place: str) -> None:
        """Lay down one value at a dotted `key`."""
        for part in reversed(key.split(".")):
            value = {part.strip(): value}
        self.add(Document(value, {(): place}))

    def add(self, document: Document, folder: Path = Path()) -> None:
        """Lay down a document whose relative paths start at `folder`."""
        document = Document(copy.deepcopy(document.data), document.places)
        self._add_neuroml_cells(document, folder)
        self._add_named_recipes(document, folder)
        self._layer += 1
        _follow_paths(document, folder)
        _nest_varied(document.data)
        for name, entry in block_in(document.data, "mod_files").items():
            if isinstance(entry, dict) and isinstance(text := entry.get("text"), str):
                self._mod_variables[caseless(str(name))] = declarations(text).settable
        self._time_phases(document.data)
        drop_superseded(self.data, document.data)
        self._merge(self.data, document.data, (), (), document)

    def _time_phases(self, data: dict[str, Any]) -> None:
        """Set the inherited duration aside for new phases or trials; without them it is back."""
        left = [
            data[key] if (key := same_name(name, data)) else value_in(self.data, name)
            for name in ("phases", "trials")
        ]
        own = same_name("duration", self.data)
        if own and times_phases(data):
            self._duration = self.data.pop(own)
        elif left == [None, None] and not own and self._duration:
            self.data["duration"] = self._duration

    def _add_neuroml_cells(self, document: Document, folder: Path) -> None:
        """Replace a cell's sections by its file's. The document's other keys then apply to them."""
        block, old = same_name("cellParams", document.data) or "", block_in(self.data, "cellParams")
        for label, cell in block_in(document.data, block).items():
            if not (isinstance(cell, dict) and (key := same_name("neuroml", cell))):
                continue
            place, file = place_in(document, (block, label, key)), cell.pop(key)
            # A stored experiment, or a NetParams, brings the old sections itself.
            replaced = block_in(old, label) if old else cell
            shape = cell.get(
                same_name("morphology", cell), block_in(replaced, "morphology") or None
            )
            channels = block_in(self.data, "channels") | block_in(document.data, "channels")
            try:
                if not isinstance(file, str | Path):
                    raise InputError("should be the path of a NeuroML cell file")
                if old and not replaced:
                    raise InputError(unknown("cell type", label, old))
                new, added = read_cell(
                    folder / Path(file).expanduser(), channels, shape is not None
                )
            except InputError as error:
                raise InputError(f"{place}: {block}.{label}.{key}: {error}") from None
            take_out(replaced, "secs")
            self.add(Document({"cellParams": {label: new}, "channels": added}, {(): str(file)}))

    def _add_named_recipes(self, document: Document, folder: Path) -> None:
        """Write out each cell's `morphology.recipe` that names a built-in recipe or a file."""
        block = same_name("cellParams", document.data) or ""
        for label, cell in block_in(document.data, block).items():
            shape = block_in(cell, "morphology")
            if not ((key := same_name("recipe", shape)) and isinstance(shape[key], str | Path)):
                continue
            name, named = str(shape[key]), Overlays()
            named.files = self.files[:]  # so that their limit ends a file that names itself
            try:
                named.add_file(catalog.locate_recipe(name, folder))
                if not block_in(named.data, "recipe"):
                    raise InputError(f"{name}: has no 'recipe'")
            except InputError as error:
                place = place_in(document, (block, label, same_name("morphology", cell) or "", key))
                raise InputError(f"{place}: {block}.{label}.morphology.{key}: {error}") from None
            shape[key] = block_in(named.data, "recipe")
            # With every key stated, nothing of an inherited recipe is left. A mistake shows later.
            with contextlib.suppress(ValidationError):
                shape[key] = Recipe.model_validate(shape[key]).model_dump(mode="json")

    def _merge(
        self, base: Any, over: dict[str, Any], path: KeyPath, written: KeyPath, source: Document
    ) -> None:
        """Lay `over` on `base`. `written` is `path` as the document spells it, with patterns."""
        seen: dict[str, str] = {}
        for given, value in over.items():
            spelt = (*written, str(given))
            place = place_in(source, spelt)
            first = seen.setdefault(caseless(str(given)), given)
            if first != given and not self._tells_apart(path, given):
                is_label = path and path[-1].endswith(("Params", "secs", "Traces"))
                why = f". {refusal(Pattern.CASE)}" if is_label else ""
                raise InputError(f"{place}: '{given}' is given twice{why}")
            for key in self._keys(base, str(given), path, place):
                here = (*path, str(key))
                self._places[_folded(here)] = (self._layer, place)
                exists = isinstance(base, list) or key in base
                if value is None and exists and isinstance(base, dict):
                    del base[key]
                elif isinstance(value, dict):
                    if not exists or not isinstance(base[key], dict | list):
                        base[key] = {}
                    self._merge(base[key], value, here, spelt, source)
                else:
                    base[key] = copy.deepcopy(value)

    def _keys(self, base: Any, given: str, path: KeyPath, place: str) -> list[Any]:
        """The entries of `base` that the key `given` stands for."""
        where = f"{place}: {'.'.join((*path, given))}"
        if isinstance(base, list):
            if given == "*":
                return list(range(len(base)))
            if given not in map(str, range(len(base))):
                raise InputError(f"{where}: this is a list of {len(base)}, counted from 0")
            return [int(given)]
        if "*" in given and _folded(path) != ("odors",) and _folded(path)[:1] != ("mixtures",):
            if matches := [key for key in base if fnmatchcase(caseless(key), caseless(given))]:
                return matches
            raise InputError(f"{where}: {unknown('key', given, base)}")
        if self._tells_apart(path, given):
            return [given]
        if key := same_name(given, base):
            return [key]
        older = [k for k in base if self._places.get(_folded((*path, k)), (0,))[0] < self._layer]
        if not same_name(given, fixed_keys()) and (guess := nearest(given, older)):
            self._slips[_folded((*path, given))] = f"'{given}' is new here; did you mean '{guess}'?"
        return [given]

    def _tells_apart(self, path: KeyPath, key: str) -> bool:
        """Whether a mod file spells a variable just so. It may have both `K` and `k`."""
        if _folded(path)[:-1] == ("synmechparams",):
            return any(key in variables for variables in self._mod_variables.values())
        is_mechanism = _folded(path)[-2:-1] == ("mechs",)
        return is_mechanism and key in self._mod_variables.get(caseless(path[-1]), ())

    def explain(self, path: KeyPath, message: str) -> str:
        """Return `message`, after the place that last wrote at or under `path`."""
        folded = _folded(path)
        above = [folded[:length] for length in range(len(folded), 0, -1)]
        writers = [self._places[key] for key in above if key in self._places] or [(0, "")]
        layer, place = writers[0]
        if len(writers) > 2 and writers[1][0] > layer:
            message = f"{message.rstrip('.')}. The last change beside it is {writers[1][1]}"
        slip = next((self._slips[key] for key in above if key in self._slips), "")
        if slip and "Did you mean" not in message:
            message = f"{message.rstrip('.')}. {slip}"
        return ": ".join(part for part in (place, ".".join(path), message) if part)


def place_in(document: Document, path: KeyPath) -> str:
    while path not in document.places:
        path = path[:-1]
    return document.places[path]


def _nest_varied(data: dict[str, Any]) -> None:
    """Write `pas.g` under a population's `vary` as `--set` does, so that the two meet."""
    for population in block_in(data, "popParams").values():
        vary = block_in(population, "vary")
        for dotted in [key for key in vary if "." in str(key)]:
            mechanism, _, key = str(dotted).partition(".")
            vary[mechanism] = block_in(vary, mechanism) | {key: vary.pop(dotted)}


def _follow_paths(document: Document, folder: Path) -> None:
    """Make a document independent of the folder that it was read in."""
    data = document.data
    if (key := same_name("weights_from", data)) and isinstance(data[key], str | Path):
        data[key] = catalog.locate_weights(str(data[key]), folder)
    for table in (block_in(data, "odor_table"), block_in(data, "onset_table")):
        if (key := same_name("file", table)) and table[key]:
            given = str(table[key])
            path = folder / Path(given).expanduser()
            # A bare name that is not there may be one of the authors' tables.
            table[key] = str(path) if os.path.exists(path) or Path(given).name != given else given
    for source in block_in(data, "stimSourceParams").values():
        if (key := same_name("file", block_in(source))) and source[key]:
            source[key] = str(folder / Path(str(source[key])).expanduser())
        if isinstance(source, dict) and (key := same_name("times_ms", source)):
            if isinstance(source[key], str | Path):
                source[key] = {"file": source[key]}
            if (file := same_name("file", named := block_in(source, key))) and named[file]:
                named[file] = str(folder / Path(str(named[file])).expanduser())
    for cell in block_in(data, "cellParams").values():
        if (shape := block_in(cell, "morphology")) and (key := same_name("files", shape)):
            if not same_name("files_digest", shape):
                shape["files_digest"] = None  # it was of the files named before
            if isinstance(given := shape[key], list | str | Path):
                names = given if isinstance(given, list) else [given]
                shape[key] = [str((folder / Path(str(n)).expanduser()).resolve()) for n in names]
    if (key := same_name("mod_files", data)) and isinstance(data[key], dict):
        for name, entry in data[key].items():
            if isinstance(entry, dict) and (nml := same_name("neuroml", entry)) and entry[nml]:
                entry[nml] = str((folder / Path(str(entry[nml])).expanduser()).absolute())
            if isinstance(entry, dict) and (file := same_name("file", entry)):
                try:
                    path = folder / Path(str(entry.pop(file))).expanduser()
                    entry |= {"text": read_mod_file(path), "file": path.name}
                except InputError as error:
                    raise InputError(f"{place_in(document, (key, name, file))}: {error}") from None
