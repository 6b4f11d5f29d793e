"""The built-in models and experiments, and finding a file by what the user called it."""

import os
from functools import cache
from importlib.resources import files
from pathlib import Path

from olfbulb.errors import InputError, caseless, same_name, suffix_of, unknown
from olfbulb.readers.text import read_text
from olfbulb.readers.yaml_text import parse_yaml

RECIPES = "morphologies/"  # before a built-in recipe's name, in `extends`
PARTS = "parts/"


def _shipped(package: str, pattern: str) -> dict[str, Path]:
    return dict(_listed(package, pattern))


@cache
def _listed(package: str, pattern: str) -> dict[str, Path]:
    root = Path(str(files(package)))
    paths = sorted(root.glob(pattern), key=lambda path: path.with_suffix(""))
    return {p.relative_to(root).with_suffix("").as_posix(): p for p in paths}


def models() -> dict[str, Path]:
    return _shipped("olfbulb.netparams", "*.yaml")


def experiments() -> dict[str, Path]:
    return _shipped("olfbulb.simcfg", "*/*.yaml")


def learned_folder() -> Path:
    return Path(str(files("olfbulb.learned")))


def learned() -> dict[str, Path]:
    """The weight files that ship, by names such as yu2013/demo:octanal."""
    found = _shipped("olfbulb.learned", "*/*/*.npz")
    return {":".join(name.rsplit("/", 1)): path for name, path in found.items()}


def learned_path(name: str) -> Path:
    """The path at which that network's file belongs. Not every system allows a colon there."""
    return learned_folder() / f"{name.replace(':', '/')}.npz"


def locate_weights(name: str, beside: Path) -> str:
    """The name of a shipped network as it is spelt here, or else the path from `beside`."""
    if known := same_name(name, learned()):
        return known
    path = beside / Path(name).expanduser()
    is_meant = same_name(name.partition(":")[0], experiments() | models())
    if is_meant and not os.path.exists(path):
        raise InputError(f"weights_from: {unknown('learned network', name, learned())}")
    return str(path.resolve())


def recipes() -> dict[str, Path]:
    """The built-in growth recipes, and the file with the bulb's layers."""
    return _shipped("olfbulb.morphologies", "*.yaml")


def parts() -> dict[str, Path]:
    """The pieces of models that `extends` can name, such as parts/tufted."""
    shipped = _shipped("olfbulb.netparams", "parts/*.yaml")
    return {name: path for name, path in shipped.items() if path != downloads()}


def downloads() -> Path:
    return _shipped("olfbulb.netparams", "parts/downloads.yaml")["parts/downloads"]


def description(path: Path) -> str:
    return str(parse_yaml(read_text(path), str(path)).data["description"])


def experiments_of(model: str) -> list[str]:
    return [name for name in experiments() if name.startswith(f"{caseless(model)}/")]


def locate_recipe(name: str, beside: Path = Path()) -> Path:
    """The file of a built-in growth recipe, or the path from `beside`."""
    shipped = {key: path for key, path in recipes().items() if key != "bulb"}
    if known := same_name(name.removeprefix(RECIPES), shipped):
        return shipped[known]
    path = beside / Path(name).expanduser()
    if not os.path.exists(path) and not path.suffix:
        raise InputError(unknown("recipe", name, shipped))
    return path


def locate(name: str, beside: Path = Path()) -> tuple[str, Path]:
    """The name and file of a built-in model or experiment, or of a path from `beside`."""
    shipped = experiments() | models() | {RECIPES + key: path for key, path in recipes().items()}
    if caseless(name).startswith(PARTS):
        shipped = parts()
    if known := same_name(name, shipped):
        return known, shipped[known]
    path = beside / Path(name).expanduser()
    try:
        if path.is_file():
            return path.stem, path
        if path.is_dir() and name.strip():
            raise InputError(f"{path}: is a folder; name a YAML file")
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if suffix_of(path) in (".yaml", ".yml"):
        raise InputError(f"{path}: there is no such file")
    kind = "part" if caseless(name).startswith(PARTS) else "model or experiment"
    raise InputError(unknown(kind, name, shipped))
