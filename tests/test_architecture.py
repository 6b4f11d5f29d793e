"""Data flow one way: a stage imports only earlier ones, and only the engine touches NEURON."""

import ast
import re
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import olfbulb

ORDER = [
    *("errors", "versions", "arrays", "randomness", "processes", "locks", "disk"),
    *("schema", "readers", "anatomy", "migrations", "config", "odors", "circuit"),
    *("mechanisms", "forms", "results", "engine", "analysis", "measures"),
    *("exchange", "report"),
    *("execution", "fitting", "figures", "api", "checks", "__init__", "cli", "__main__"),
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


def test_only_the_migrations_know_of_earlier_formats():
    """As far as the text shows it: by naming a release, a format or a dropped key."""
    signs = re.compile(
        r"(?i:(earlier|older|first|second)[ _](releases?|olfbulb|summar\w+)|older runs?)\b"
        r"|\b0\.[12]\.0\b|[Ff]ormat [12]\b|format_version.{0,8}(==|<|>|!=)"
        r"|published_step_because|summary\[.(mitral|granule)_cells"
        # But for the keys that not every run has:
        r'|summary\.get\("(?!phases|measures|cluster|ablated_cells|decoding|trials)'
    )
    found = [
        f"{path.relative_to(ROOT)}: {sign[0]}"
        for path in imports()
        if stage_of(path) != "migrations"
        for sign in signs.finditer(path.read_text(encoding="utf-8"))
    ]
    assert found == []
