"""The limits on a network's size, and the checks that need to know it."""

from collections.abc import Iterator, Mapping

from olfbulb.schema.experiment import Experiment
from olfbulb.schema.fields import KeyPath, Mistake
from olfbulb.schema.network import GRANULE, HALVES, MITRAL

MAX_COMPARTMENTS = 20_000_000
MAX_SYNAPSES = 10_000_000
MAX_INPUT_EVENTS = 200_000_000
MAX_GRID_SITES = 20_000_000


def check_sizes(experiment: Experiment, sizes: Mapping[str, int], compartments: int) -> None:
    """`sizes` are the populations'. In a bulb they are known only once it is wired."""
    if not 0 < compartments <= MAX_COMPARTMENTS:
        raise Mistake(
            f"the cells have {compartments:,} compartments; 1 to {MAX_COMPARTMENTS:,} are allowed",
            "popParams",
        )
    for path, cells, population in _cell_lists(experiment):
        count = sizes[population] if population else sum(sizes.values())
        if cells and max(cells) >= count:
            raise Mistake(
                f"there is no cell {max(cells)}: there are {count}, counted from 0", *path
            )
    if experiment.input_events(sizes) > MAX_INPUT_EVENTS:
        raise Mistake(f"could need more than {MAX_INPUT_EVENTS:,} input events", "duration")


def _cell_lists(experiment: Experiment) -> Iterator[tuple[KeyPath, list[int] | None, str | None]]:
    for label, rule in experiment.connParams.items():
        yield ("connParams", label, "preConds", "cellList"), rule.preConds.cellList, MITRAL
        yield ("connParams", label, "postConds", "cellList"), rule.postConds.cellList, GRANULE
        for half in HALVES:
            for index, exception in enumerate(rule.half(half).exceptions):
                path = ("connParams", label, half, "exceptions", str(index), "cellList")
                yield path, exception.cellList, MITRAL
    for label, target in experiment.stimTargetParams.items():
        conds = target.conds
        yield ("stimTargetParams", label, "conds", "cellList"), conds.cellList, conds.pop
    yield ("recordCells",), experiment.recordCells, None
