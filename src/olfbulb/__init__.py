"""The self-organising mitral-granule circuit of the olfactory bulb."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from olfbulb.errors import InputError, SimulationError

if TYPE_CHECKING:
    from olfbulb import analysis, figures
    from olfbulb.results import Results, load
    from olfbulb.workflows.built_ins import built_ins
    from olfbulb.workflows.cell import cell
    from olfbulb.workflows.compare import compare
    from olfbulb.workflows.export import export
    from olfbulb.workflows.fetch_data import fetch_data
    from olfbulb.workflows.fit import fit
    from olfbulb.workflows.forecast import forecast
    from olfbulb.workflows.grow import grow
    from olfbulb.workflows.measure import measure
    from olfbulb.workflows.net_params import net_params
    from olfbulb.workflows.read_odors import read_odors
    from olfbulb.workflows.replay import replay
    from olfbulb.workflows.run import run
    from olfbulb.workflows.sweep import sweep
    from olfbulb.workflows.validate import validate
    from olfbulb.workflows.write_report import write_report

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "Results",
    "SimulationError",
    "analysis",
    "built_ins",
    "cell",
    "compare",
    "export",
    "fetch_data",
    "figures",
    "fit",
    "forecast",
    "grow",
    "load",
    "measure",
    "net_params",
    "read_odors",
    "replay",
    "run",
    "sweep",
    "validate",
    "write_report",
]


def __getattr__(name: str) -> Any:
    """Import a public name on first use, so that importing the package and `--help` are instant."""
    if name not in __all__:
        raise AttributeError(f"module 'olfbulb' has no attribute {name!r}")
    if name in ("analysis", "figures"):
        return import_module(f"olfbulb.{name}")
    home = "results" if name in ("Results", "load") else f"workflows.{name}"
    return getattr(import_module(f"olfbulb.{home}"), name)


def __dir__() -> list[str]:
    return list(__all__)
