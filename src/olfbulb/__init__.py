"""The self-organising mitral-granule circuit of the olfactory bulb."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from olfbulb.errors import InputError, SimulationError
from olfbulb.versions import __version__ as __version__

if TYPE_CHECKING:
    from olfbulb import analysis, figures
    from olfbulb.api.built_ins import built_ins
    from olfbulb.api.cell_fits import fit_cell, rank_cell
    from olfbulb.api.examining import compare, replay, write_report
    from olfbulb.api.experiment import Experiment, Results, load, run
    from olfbulb.api.exporting import export, net_params
    from olfbulb.api.odors import fetch_data, read_odors
    from olfbulb.api.one_cell import cell
    from olfbulb.api.prediction import predict
    from olfbulb.api.shapes import fit, grow, measure
    from olfbulb.api.simulating import forecast, precompile, sweep
    from olfbulb.checks.validation import validate

__all__ = [
    "Experiment",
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
    "fit_cell",
    "forecast",
    "grow",
    "load",
    "measure",
    "net_params",
    "precompile",
    "predict",
    "rank_cell",
    "read_odors",
    "replay",
    "run",
    "sweep",
    "validate",
    "write_report",
]
_HOMES = {
    "api.built_ins": ("built_ins",),
    "api.cell_fits": ("fit_cell", "rank_cell"),
    "api.examining": ("compare", "replay", "write_report"),
    "api.experiment": ("Experiment", "Results", "load", "run"),
    "api.exporting": ("export", "net_params"),
    "api.odors": ("fetch_data", "read_odors"),
    "api.shapes": ("fit", "grow", "measure"),
    "api.one_cell": ("cell",),
    "api.prediction": ("predict",),
    "api.simulating": ("forecast", "precompile", "sweep"),
    "checks.validation": ("validate",),
}


def __getattr__(name: str) -> Any:
    """Import a public name on first use, so that importing the package and `--help` are instant."""
    if name not in __all__:
        raise AttributeError(f"module 'olfbulb' has no attribute {name!r}")
    if name in ("analysis", "figures"):
        return import_module(f"olfbulb.{name}")
    home = next(module for module, names in _HOMES.items() if name in names)
    return getattr(import_module(f"olfbulb.{home}"), name)


def __dir__() -> list[str]:
    return list(__all__)
