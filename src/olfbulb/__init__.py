"""The self-organising mitral-granule circuit of the olfactory bulb."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from olfbulb.errors import InputError, SimulationError

if TYPE_CHECKING:
    from olfbulb.results import Results, load
    from olfbulb.workflows.run import net_params, run

__version__ = "0.1.0"
__all__ = ["InputError", "Results", "SimulationError", "load", "net_params", "run"]

# Loaded on first use, so that importing the package and `--help` stay instant.
_HOMES = {
    "run": "workflows.run",
    "net_params": "workflows.run",
    "load": "results",
    "Results": "results",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'olfbulb' has no attribute {name!r}")
    return getattr(import_module(f"olfbulb.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
