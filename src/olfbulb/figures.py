"""The report's figures for a paper. Each takes `Results` and gives a Matplotlib figure.

A run that has nothing to show in one gives None.
"""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from matplotlib.figure import Figure

from olfbulb.errors import InputError
from olfbulb.report import activity, bulb, field, phases, trials, weights
from olfbulb.report import measures as of_measures
from olfbulb.results import StoredRun

__all__ = [
    "cell_psths",
    "decoding",
    "dendrites",
    "granule_layer",
    "input_and_rates",
    "layers",
    "lfp",
    "measures",
    "odor_correlations",
    "protocol",
    "psths",
    "rasters",
    "sparseness",
    "surround",
    "variables",
    "voltages",
    "weight_maps",
    "weight_profiles",
]
_Drawn = TypeVar("_Drawn")


def _checked(draw: Callable[[StoredRun], _Drawn]) -> Callable[[StoredRun], _Drawn]:
    @wraps(draw)
    def checked(results: StoredRun) -> _Drawn:
        if not isinstance(results, StoredRun):
            raise InputError(
                f"{draw.__name__} takes a run's results, not a {type(results).__name__}:"
                " open its folder with olfbulb.load"
            )
        return draw(results)

    return checked


input_and_rates = _checked(activity.input_and_rates)
lfp = _checked(field.lfp)
rasters = _checked(activity.rasters)
surround = _checked(activity.surround)
variables = _checked(activity.variables)
measures = _checked(of_measures.measures)
voltages = _checked(activity.voltages)
protocol = _checked(phases.protocol)
sparseness = _checked(phases.sparseness)
psths = _checked(trials.psths)
cell_psths = _checked(trials.cell_psths)
odor_correlations = _checked(trials.odor_correlations)
decoding = _checked(trials.decoding)
weight_maps = _checked(weights.weight_maps)
weight_profiles = _checked(weights.weight_profiles)


@_checked
def layers(results: StoredRun) -> Figure | None:
    """A bulb's mitral cells with their glomeruli and granule cells, from above and the side."""
    return bulb.cells_in_layers(bulb.scene_of(results)) if results.summary["in_bulb"] else None


@_checked
def dendrites(results: StoredRun) -> Figure | None:
    """A bulb's lateral dendrites, by final inhibitory weight and by firing rate."""
    in_bulb = results.summary["in_bulb"]
    return bulb.coloured_dendrites(bulb.scene_of(results)) if in_bulb else None


@_checked
def granule_layer(results: StoredRun) -> Figure | None:
    """A bulb's granule cells from above, by their strongest inhibitory weight and by rate."""
    return bulb.granule_layer(bulb.scene_of(results)) if results.summary["in_bulb"] else None
