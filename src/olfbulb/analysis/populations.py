"""A run's populations, and which of them belong to glomeruli."""

from olfbulb.results import StoredRun
from olfbulb.schema.populations import FIRST_NAMES, in_numbering_order


def present(results: StoredRun) -> list[str]:
    """Those that have cells, in the order of their numbers."""
    return list(dict.fromkeys(results.cells.population))


def in_glomeruli(results: StoredRun) -> list[str]:
    """Those whose cells belong to glomeruli, so that an odor can drive them."""
    cells = results.cells
    return list(dict.fromkeys(cells.population[cells.glomerulus.notna()]))


def principal(results: StoredRun) -> str:
    """The one that a measure is about by default: the first in glomeruli, or else the first."""
    return (in_glomeruli(results) or present(results))[0]


def summarised(results: StoredRun) -> list[str]:
    """Those that a summary has keys for: all, and two names even if they have no cells."""
    return in_numbering_order(dict.fromkeys([*FIRST_NAMES, *present(results)]))
