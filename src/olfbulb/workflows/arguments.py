"""Checks of what a public function is given. Each returns the value in the type that we use."""

import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from olfbulb.config.netpyne_objects import plain
from olfbulb.config.resolve import Setting
from olfbulb.errors import InputError, check_type, same_name, unknown

PathLike = str | os.PathLike[str]
# Values by dotted key. The command line gives a list instead, whose messages name its flags.
Settings = Mapping[str, Any] | list[Setting]
Cells = int | Iterable[int] | str
_Checked = TypeVar("_Checked")


def optional(check: Callable[[str, Any], _Checked], name: str, value: Any) -> _Checked | None:
    """Return None for None, and else what `check` does."""
    return None if value is None else check(name, value)


def flag(name: str, value: Any) -> bool:
    check_type(name, plain(value), (bool,), "True or False")
    return bool(value)


def whole(name: str, value: Any) -> int:
    if type(plain(value)) is not int:  # True is an int too
        raise InputError(f"{name} should be a whole number, not {value!r:.80}")
    return int(value)


def number(name: str, value: Any) -> float:
    if type(plain(value)) not in (int, float):
        raise InputError(f"{name} should be a number, not {value!r:.80}")
    return float(value)


def text(name: str, value: Any) -> str:
    check_type(name, value, (str,), "text")
    return str(value)


def choice(name: str, value: Any, choices: Iterable[str]) -> str:
    """Return the choice that `value` spells, in any letter case."""
    if chosen := same_name(text(name, value), choices):
        return chosen
    raise InputError(f"{name}: {unknown('choice', value, choices)}")


def path(name: str, value: Any) -> Path:
    check_type(name, value, (str, os.PathLike), "a path")
    return Path(os.path.expanduser(value))


def name_or_path(name: str, value: Any) -> str:
    """Return the name of something built in, or a path, as text."""
    check_type(name, value, (str, os.PathLike), "a name or a path")
    return str(os.fspath(value))


def several(check: Callable[[str, Any], _Checked], name: str, value: Any) -> list[_Checked]:
    """Return a list of checked values. One value counts as a list of one, and None as none."""
    if value is None:
        return []
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        return [check(name, value)]
    return [check(f"each of {name}", item) for item in value]


def cells(name: str, value: Any) -> str:
    """Return cells' numbers as `--cells` takes them."""
    if isinstance(value, str):
        return value
    numbers = several(whole, name, value)
    if not numbers or min(numbers) < 0:
        raise InputError(f"{name} should be one or more cells' numbers, counted from 0")
    return ",".join(map(str, numbers))


def settings(given: Any) -> list[Setting]:
    if given is None:
        return []
    if isinstance(given, list) and all(isinstance(each, Setting) for each in given):
        return list(given)
    check_type("settings", given, (Mapping,), "a dict of dotted keys and values")
    return [Setting(str(key), plain(value), "settings") for key, value in given.items()]
