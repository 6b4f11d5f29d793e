"""The report's figures for a paper. Each takes `Results` and gives a Matplotlib figure.

A run that has nothing to show in one gives None. docs/looking.md describes them.
"""

from matplotlib.figure import Figure

from olfbulb.report import bulb
from olfbulb.report.activity import input_and_rates, rasters, surround, voltages
from olfbulb.report.phases import protocol, sparseness
from olfbulb.report.weights import weight_maps, weight_profiles
from olfbulb.results import Results

__all__ = [
    "dendrites",
    "input_and_rates",
    "layers",
    "protocol",
    "rasters",
    "sparseness",
    "surround",
    "voltages",
    "weight_maps",
    "weight_profiles",
]


def layers(results: Results) -> Figure | None:
    """A bulb's mitral cells with their glomeruli and granule cells, from above and the side."""
    return bulb.cells_in_layers(bulb.scene_of(results)) if results.summary.get("in_bulb") else None


def dendrites(results: Results) -> Figure | None:
    """A bulb's lateral dendrites, by final inhibitory weight and by firing rate."""
    in_bulb = results.summary.get("in_bulb")
    return bulb.coloured_dendrites(bulb.scene_of(results)) if in_bulb else None
