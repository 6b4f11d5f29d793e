"""Data flow one way: a stage imports only earlier ones, and only the engine touches NEURON."""

import ast
from pathlib import Path

import olfbulb

ORDER = [
    *("errors", "arrays", "randomness", "processes", "locks", "disk"),
    *("schema", "readers", "config", "anatomy", "odors", "circuit"),
    *("mechanisms", "forms", "results", "engine", "analysis", "measures"),
    *("exchange", "report"),
    *("execution", "checks", "figures", "api", "cli", "__main__", "__init__"),
]
ROOT = Path(olfbulb.__file__).parent


def imports():
    for path in ROOT.rglob("*.py"):
        stage = path.relative_to(ROOT).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield from ((stage, f"{node.module}.{alias.name}") for alias in node.names)
            elif isinstance(node, ast.Import):
                yield from ((stage, alias.name) for alias in node.names)


def test_stages_import_only_earlier_ones():
    ours = {(stage, name.split(".")[1]) for stage, name in imports() if name.startswith("olfbulb.")}
    assert [(a, b) for a, b in ours if b != "__version__" and ORDER.index(b) > ORDER.index(a)] == []


def test_only_the_engine_touches_neuron():
    users = {stage for stage, name in imports() if name.startswith(("neuron", "netpyne.sim"))}
    assert users == {"engine"}
