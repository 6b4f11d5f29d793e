"""The types that public functions take, which pydantic checks on each call."""

import inspect
import os
from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from typing import Annotated, Any, ParamSpec, TypeVar

from pydantic import (
    BeforeValidator,
    PlainValidator,
    Strict,
    TypeAdapter,
    ValidationError,
    validate_call,
)

from olfbulb.api.tables import TABLES, saved, with_tables_saved
from olfbulb.config.netpyne_objects import plain
from olfbulb.config.resolve import Setting
from olfbulb.errors import InputError, same_name, unknown
from olfbulb.results import StoredRun

_Arguments = ParamSpec("_Arguments")
_Returned = TypeVar("_Returned")


def checked(function: Callable[_Arguments, _Returned]) -> Callable[_Arguments, _Returned]:
    """Make `function` check its arguments against their annotations, and raise an InputError."""
    validated = validate_call(function)
    names = list(inspect.signature(function).parameters)

    @wraps(function)
    def call(*arguments: _Arguments.args, **named: _Arguments.kwargs) -> _Returned:
        inspect.signature(function).bind(*arguments, **named)  # for Python's usual TypeError
        try:
            return validated(*arguments, **named)
        except ValidationError as error:
            if error.title != function.__qualname__:
                raise
            first = error.errors()[0]
            place = first["loc"][0]
            name = names[place] if isinstance(place, int) else place
            if isinstance(cause := first.get("ctx", {}).get("error"), InputError):
                raise InputError(f"{name}: {cause}") from None
            wanted = cause or first["msg"].removeprefix("Input ")
            raise InputError(f"{name} {wanted}, not {first['input']!r:.80}") from None

    return call


def _path(value: Any) -> str:
    if not isinstance(value, str | os.PathLike):
        raise ValueError("should be a path")
    return os.path.expanduser(value)


def _run_folder(value: Any) -> str:
    if not isinstance(value, StoredRun | str | os.PathLike):
        raise ValueError("should be a run's results or its folder")
    if isinstance(value, StoredRun):
        value.check_same_run()
        return str(value.folder)
    return _path(value)


def _file_or_table(array_suffix: str, otherwise: Callable[[Any], str] = _path) -> PlainValidator:
    def as_path(value: Any) -> str:
        return saved(value, array_suffix) if isinstance(value, TABLES) else otherwise(value)

    return PlainValidator(as_path)


def as_list(value: Any) -> list[Any]:
    """Return the items of `value`. A single value counts as a list of one, and None as none."""
    is_one = isinstance(value, str | bytes | Mapping) or getattr(value, "ndim", 1) != 1
    if is_one or not isinstance(value, Iterable):
        return [] if value is None else [value]
    return list(value)


def _cell_numbers(value: Any) -> str:
    """Return cells' numbers as `--cells` takes them."""
    if isinstance(value, str):
        return value
    numbers = plain(as_list(value))
    if not numbers or any(type(number) is not int or number < 0 for number in numbers):
        raise ValueError("should be one or more cells' numbers, counted from 0")
    return ",".join(map(str, numbers))


def as_settings(given: Any) -> list[Setting]:
    """Return a dict's values by dotted key. The command line gives a list, to name its flags."""
    if isinstance(given, list) and all(isinstance(each, Setting) for each in given):
        return given
    if not isinstance(given, Mapping | None):
        raise ValueError("should be a dict of dotted keys and values")
    values = plain(with_tables_saved(given or {}))
    return [Setting(key, value, "settings") for key, value in values.items()]


def one_of(*choices: str) -> PlainValidator:
    """Return a check that gives the choice that a text spells, in any letter case."""

    def check(value: Any) -> str:
        if chosen := same_name(str(value), choices):
            return chosen
        raise InputError(unknown("choice", str(value), choices))

    return PlainValidator(check)


# NumPy's scalars pass, but no text passes for a number and no number for a flag.
Flag = Annotated[bool, Strict(), BeforeValidator(plain)]
Whole = Annotated[int, Strict(), BeforeValidator(plain)]
Number = Annotated[float, Strict(), BeforeValidator(plain)]
Text = Annotated[str, Strict()]
Window = Annotated[tuple[Number, Number], BeforeValidator(plain)]  # from and to when, in ms
Pair = tuple[Any, Any]  # NetPyNE's NetParams and SimConfig
Cells = Annotated[int | Iterable[int] | str, PlainValidator(_cell_numbers)]
Settings = Annotated[Mapping[str, Any] | list[Setting] | None, PlainValidator(as_settings)]
PathLike = Annotated[str | os.PathLike[str], PlainValidator(_path)]
Run = Annotated[StoredRun | str | os.PathLike[str], PlainValidator(_run_folder)]
# A path, a DataFrame or an array.
Table = Annotated[Any, _file_or_table(".npy")]
Shape = Annotated[Any, _file_or_table(".swc")]
Weights = Annotated[Any, _file_or_table(".npy", _run_folder)]


def several(kind: Any) -> PlainValidator:
    """Return a check that gives a list of that kind, from one value or many."""
    adapter = TypeAdapter(list[kind])
    return PlainValidator(lambda value: adapter.validate_python(as_list(value)))


Texts = Annotated[Any, several(Text)]
Wholes = Annotated[Any, several(Whole)]
