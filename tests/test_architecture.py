"""Data flow one way: a stage imports only earlier ones, and only the engine touches NEURON."""

import ast
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import olfbulb

ORDER = [
    *("version", "errors", "arrays", "randomness", "processes", "locks", "disk"),
    *("schema", "readers", "config", "anatomy", "odors", "circuit"),
    *("mechanisms", "forms", "results", "engine", "analysis", "measures"),
    *("exchange", "report"),
    *("execution", "checks", "figures", "api", "__init__", "cli", "__main__"),
]
ROOT = Path(olfbulb.__file__).parent


@cache
def imports():
    """By file, every dotted name that it imports, also in a function or under TYPE_CHECKING."""
    found = {}
    for path in ROOT.rglob("*.py"):
        names = found[path] = []
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{path}: a relative import would escape these tests"
                names += [f"{node.module}.{alias.name}" for alias in node.names]
            elif isinstance(node, ast.Import):
                names += [alias.name for alias in node.names]
    return found


def stage_of(path):
    return path.relative_to(ROOT).parts[0].removesuffix(".py")


def file_of(name):
    """The file of that module of ours, or of the one in which that name stands."""
    path = ROOT.joinpath(*name.split(".")[1:])
    for file in (path / "__init__.py", path.with_suffix(".py")):
        if file in imports():
            return file
    return file_of(name.rpartition(".")[0])


def our_imports():
    return {
        path: {file_of(name) for name in names if name.partition(".")[0] == "olfbulb"} - {path}
        for path, names in imports().items()
    }


def test_stages_import_only_earlier_ones():
    backwards = [
        (path, used)
        for path, files in our_imports().items()
        for used in files
        if ORDER.index(stage_of(used)) > ORDER.index(stage_of(path))
    ]
    assert backwards == []


def test_modules_import_in_no_circle():
    TopologicalSorter(our_imports()).prepare()  # its CycleError lists the files


def test_only_the_engine_touches_neuron():
    users = {
        stage_of(path)
        for path, names in imports().items()
        if any(name.startswith(("neuron", "netpyne.sim")) for name in names)
    }
    assert users == {"engine"}
