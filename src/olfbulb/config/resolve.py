"""From a name or file, and the user's settings, to a checked experiment; and back to YAML."""

import contextlib
import copy
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import yaml
from pydantic import ValidationError

from olfbulb.config import measured_data
from olfbulb.config.cell_rules import apply_cell_rules
from olfbulb.config.glomerular_layer import PARAMS, add_layer_params, has_layer
from olfbulb.config.imaged_glomeruli import on_dorsal_side
from olfbulb.config.likeness import fill_in_likenesses
from olfbulb.config.overlays import Overlays
from olfbulb.config.unchecked import block_in, take_out, value_in
from olfbulb.errors import InputError, same_name
from olfbulb.migrations import experiments
from olfbulb.readers import catalog, public_data
from olfbulb.readers.sniffs.sniff_times import read_sniffs
from olfbulb.readers.tables.odor_table import read_odor_file
from olfbulb.readers.waveforms import read_waveform
from olfbulb.readers.yaml_text import Document, parse_yaml
from olfbulb.schema.bulb import Bulb
from olfbulb.schema.experiment import Spec
from olfbulb.schema.experiment_keys import PUBLISHED_DT
from olfbulb.schema.fields import Block, KeyPath, Mistake
from olfbulb.schema.odors import ResponseFile
from olfbulb.schema.recipe import RecipeFile
from olfbulb.schema.references import check_references
from olfbulb.schema.stimuli import SniffFile, Waveform
from olfbulb.schema.waveforms import WaveformFile

_PLAIN_WORDS = {
    "missing": "is missing",
    "model_type": "should be a block of keys and values",
    "dict_type": "should be a block of keys and values",
    "list_type": "should be a list, such as [1, 2]",
    "tuple_type": "should be a list, such as [1, 2]",
    "string_type": "should be text",
    "bool_parsing": "should be true or false",
    "bool_type": "should be true or false",
}


class _Imaging(Block):
    """The part of an experiment that has to be checked before its glomeruli are known."""

    odor_table: ResponseFile
    bulb: Bulb | None = None


class Setting(NamedTuple):
    """A value for a dotted key, and what to call its origin in a message."""

    key: str
    value: Any
    place: str


def parse_setting(text: str) -> Setting:
    """Read one `--set KEY=VALUE`."""
    key, equals, value = text.partition("=")
    place = f"--set {text}"
    if not equals or not key.strip() or not value.strip():
        raise InputError(f"{place}: should be KEY=VALUE, as in --set duration=500")
    return Setting(key, parse_yaml(value, place, numbered=False).data, place)


class Source(NamedTuple):
    """An experiment that has been read with all that it extends, and is not yet checked."""

    given: Path | Document
    name: str | None
    origin: str  # what to call it in a message
    overlays: Overlays
    settings: tuple[Setting, ...] = ()  # those that `overlays` holds

    def with_settings(self, settings: Iterable[Setting]) -> "Source":
        """Return a copy with these laid over it. Only a new `extends` reads its files again."""
        new = list(settings)
        every = (*self.settings, *new)
        if bases := _named("extends", new):
            overlays, new = _overlays_of(self.given, self.name, bases[-1]), list(every)
        else:
            overlays = copy.deepcopy(self.overlays)
        for setting in new:
            if not _named("extends", [setting]):
                overlays.add_setting(*setting)
        return self._replace(overlays=overlays, settings=every)


def read_source(source: str | Path | Document) -> Source:
    """Read a built-in name, a file or a document, so that later edits of files change nothing."""
    if isinstance(source, Document):
        return Source(source, None, source.places[()], _overlays_of(source, None))
    name, path = catalog.locate(str(source))
    return Source(path, name, str(source), _overlays_of(path, name))


def _overlays_of(given: Path | Document, name: str | None, base: Setting | None = None) -> Overlays:
    """Return a file's or document's layers; with `base`, on that in place of what it extends."""
    overlays, instead = Overlays(), (base.value, base.place) if base else None
    if isinstance(given, Document):
        overlays.add_with_parents(given, base=instead)
    else:
        overlays.add_file(given, base=instead)
        overlays.data.setdefault("name", name)
    _note_built_in(overlays, isinstance(given, Path))
    return overlays


def resolve(source: str | Path | Document | Source, settings: Iterable[Setting] = ()) -> Spec:
    """Return the checked experiment. Raises InputError, naming the place of the first mistake."""
    read, new = source if isinstance(source, Source) else read_source(source), list(settings)
    given, _, origin, overlays, every = read.with_settings(new)
    if not new:
        overlays.kept = read.overlays.kept  # so that the source keeps the files read below
    path = given if isinstance(given, Path) else None
    settings = [setting for setting in every if not _named("extends", [setting])]
    with _explained(overlays, origin, "experiment", "yu2013/small"):
        add_layer_params(overlays.data)
        _place_glomeruli(overlays)
        _add_public_data(overlays)
        _read_sniff_files(overlays)
        _read_waveforms(overlays)
        fill_in_likenesses(overlays.data)
        apply_cell_rules(overlays.data)
        experiment = Spec.model_validate(overlays.data)
        _check_effect(experiment, settings)
        experiment = experiments.up_to_date(
            experiment, overlays.version, None if settings else path
        )
        check_references(experiment)
    return experiment


def _note_built_in(overlays: Overlays, is_file: bool) -> None:
    """Name the nearest built-in experiment or model that a user's file or dict extends."""
    if not overlays.files:
        return
    names = {p.resolve(): name for name, p in (catalog.experiments() | catalog.models()).items()}
    extended = [names[file] for file in overlays.files if file in names]
    if extended and not (is_file and overlays.files[0] in names):
        overlays.data["based_on"] = extended[0]


def published_step_settings(settings: Iterable[Setting], place: str) -> list[Setting]:
    """The settings that ask for the published step, to go after the user's own `settings`."""
    wanted = {"dt": PUBLISHED_DT, "hParams.secondorder": 0}
    for setting in settings:
        if (key := same_name(setting.key, wanted)) and str(setting.value) != str(wanted[key]):
            raise InputError(f"{place} sets {key} to {wanted[key]}: leave out one or the other")
    return [Setting(key, value, place) for key, value in wanted.items()]


def _named(key: str, settings: list[Setting]) -> list[Setting]:
    return [setting for setting in settings if same_name(setting.key, [key])]


def _check_effect(experiment: Spec, settings: list[Setting]) -> None:
    begun = (experiment.phases or [])[: len(experiment.timeline)]
    trials = experiment.trials if experiment.duration > experiment.phases_ms else None
    for key in ("odor", "concentration", "plasticity"):
        if not _named(key, settings) or any(getattr(p, key) is None for p in begun):
            continue
        if trials and (key == "odor" or getattr(trials, key, None) is not None):
            own = "odors" if key == "odor" else key
            raise Mistake(f"has no effect, as the trials have their own: set trials.{own}", key)
        if begun and not trials:
            raise Mistake(
                "has no effect, as every phase within the duration has its own: "
                f"set phases.0.{key} and so on",
                key,
            )


def resolve_recipe(source: str, settings: Iterable[Setting] = ()) -> RecipeFile:
    """A built-in recipe, or the user's file. One with an apical dendrite gets the built-in bulb."""
    path, settings = catalog.locate_recipe(source), list(settings)
    overlays = Overlays()
    overlays.add_file(path)
    if block_in(overlays.data, "recipe", "apical"):
        overlays = Overlays()
        overlays.add_file(catalog.recipes()["bulb"])
        overlays.add_file(path)
    overlays.data.setdefault("name", path.stem)
    for setting in settings:
        overlays.add_setting(*setting)
    with _explained(overlays, source, "recipe", "morphologies/mitral"):
        return RecipeFile.model_validate(overlays.data)


@contextlib.contextmanager
def _explained(overlays: Overlays, origin: str, kind: str, example: str) -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        keys, message = mistake_in_words(error.errors()[0])
        if len(keys) <= 1 + (keys[:1] == (kind,)) and message == _PLAIN_WORDS["missing"]:
            raise InputError(
                f"{origin}: '{'.'.join(keys)}' is missing. To start from a built-in {kind}, "
                f"add a line such as 'extends: {example}'"
            ) from None
        raise InputError(overlays.explain(keys, message)) from None
    except Mistake as mistake:
        raise InputError(overlays.explain(mistake.path, str(mistake))) from None


def _place_glomeruli(overlays: Overlays) -> None:
    """Give the bulb the odor table's glomeruli, if that is asked for."""
    if value_in(block_in(overlays.data, "odor_table"), "place_glomeruli") is None:
        return
    given = _Imaging.model_validate(
        {key: value_in(overlays.data, key) for key in _Imaging.model_fields}
    )
    source = given.odor_table
    if not given.bulb:
        raise Mistake("is for a bulb in 3D, such as migliore2014", "odor_table", "place_glomeruli")
    assert source.place_glomeruli
    table = overlays.read_once(("odor_table",), partial(read_odor_file, source))
    positions = on_dorsal_side(given.bulb, table, source.place_glomeruli).tolist()
    overlays.add(Document({"bulb": {"glomeruli": {"positions_um": positions}}}, {(): table.source}))


def _add_public_data(overlays: Overlays) -> None:
    """Put the tables' values in the key's place, so that a stored experiment needs no files."""
    key = same_name(measured_data.KEY, overlays.data)
    if key is None or (given := overlays.data.pop(key)) is None:
        return
    try:
        files = measured_data.PublicData.model_validate(given)
    except ValidationError as error:
        keys, message = mistake_in_words(error.errors()[0])
        raise Mistake(message, key, *keys) from None
    glomeruli, own = block_in(overlays.data, "bulb", "glomeruli"), block_in(overlays.data, "odors")
    is_users_layout = same_name("positions_um", glomeruli)
    if is_users_layout and not has_layer(overlays.data):
        return
    optional = bool(block_in(overlays.data, "generated_odors"))
    read = partial(measured_data.measured, files, optional)
    if not (tables := overlays.read_once((key,), read)):
        return
    positions, odors = tables
    added: dict[str, Any]
    if is_users_layout:  # the glomerular layer takes its mean over all the tables' glomeruli
        stated = block_in(overlays.data, PARAMS, "measured")
        names = [name for name in odors if same_name(name, own) and not same_name(name, stated)]
        added = {PARAMS: {"measured": {name: odors[name] for name in names}}}
    else:
        count, found = glomeruli.get("count"), len(positions)
        if count is not None and str(count) != str(found):
            raise Mistake(
                f"is {count}, and {files.glomeruli} has {found}. Set this to {found}; or for a "
                f"generated layout, set {measured_data.KEY} to null",
                *("bulb", "glomeruli", "count"),
            )
        added = {
            "bulb": {"glomeruli": {"positions_um": positions}},
            "odors": {name: levels for name, levels in odors.items() if not same_name(name, own)},
            "generated_odors": None,
        }
    overlays.add(Document(added, {(): str(public_data.data_folder())}))


def _read_sniff_files(overlays: Overlays) -> None:
    """Put the times in the place of each file, so that a stored experiment needs none."""
    data = overlays.data
    sources = block_in(data, "stimSourceParams")
    accounts = {
        label: account
        for label, account in block_in(data, "sniff_source").items()
        if (source := block_in(sources, label)) and same_name("times_ms", source)
    }
    for label, source in sources.items():
        if not (given := block_in(source, "times_ms")):
            continue
        key = same_name("times_ms", source) or ""
        try:
            read = partial(read_sniffs, SniffFile.model_validate(given))
            source[key], accounts[label] = overlays.read_once(
                ("stimSourceParams", label, key), read
            )
        except ValidationError as error:
            keys, message = mistake_in_words(error.errors()[0])
            raise Mistake(message, "stimSourceParams", label, key, *keys) from None
        except InputError as error:
            raise Mistake(str(error), "stimSourceParams", label, key) from None
    data["sniff_source"] = accounts or None


def _read_waveforms(overlays: Overlays) -> None:
    """Put the points in the place of each file, so that a stored experiment needs none."""
    own = [field.alias or name for name, field in Waveform.model_fields.items()]
    for label, source in block_in(overlays.data, "stimSourceParams").items():
        if not same_name(str(value_in(source, "type")), ["Waveform"]):
            continue
        path = ("stimSourceParams", label)
        if not value_in(source, "file"):
            if value_in(source, "points") is None:
                raise Mistake("needs a 'file', or 'points'", *path)
            continue
        given = {key: source.pop(key) for key in list(source) if not same_name(key, own)}
        try:
            read = partial(read_waveform, WaveformFile.model_validate(given))
            take_out(source, "points")
            source["points"] = overlays.read_once(path, read)
        except ValidationError as error:
            keys, message = mistake_in_words(error.errors()[0])
            raise Mistake(message, *path, *keys) from None
        except InputError as error:
            raise Mistake(str(error), *path, "file") from None


def mistake_in_words(error: Any) -> tuple[KeyPath, str]:
    path = tuple(str(key) for key in error["loc"] if key != "[key]")
    cause = error.get("ctx", {}).get("error")
    if cause is not None:
        return path + getattr(cause, "path", ()), str(cause)
    if error["type"] in ("too_short", "too_long"):
        bound = {"min_length": "at least", "max_length": "at most"}
        (key,) = bound.keys() & error["ctx"].keys()
        return path, f"should have {bound[key]} {error['ctx'][key]:,} item(s)"
    if error["type"] in _PLAIN_WORDS:
        return path, _PLAIN_WORDS[error["type"]]
    message = error["msg"].removeprefix("Input ")
    given = error["input"]
    return path, f"{message}, not {given}" if isinstance(given, str | int | float) else message


def as_data(experiment: Spec) -> dict[str, Any]:
    """The experiment as plain dicts, lists, numbers and text."""
    return experiment.model_dump(mode="json", exclude_none=True)


def as_yaml(experiment: Spec) -> str:
    """A file that extends nothing and resolves to the same experiment."""
    data = as_data(experiment)
    return str(yaml.safe_dump(data, sort_keys=False, default_flow_style=None, allow_unicode=True))
