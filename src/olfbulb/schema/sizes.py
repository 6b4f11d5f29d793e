"""The limits on a network's size, and the checks that need to know it."""

from collections.abc import Iterator, Mapping

from olfbulb.schema.experiment import Spec
from olfbulb.schema.fields import KeyPath, Mistake
from olfbulb.schema.network import HALVES
from olfbulb.schema.protocol import Period
from olfbulb.schema.stimuli import NetStim, Sniffs, Source, Timed, expressions_of

MAX_COMPARTMENTS = 20_000_000
MAX_SYNAPSES = 10_000_000
MAX_SYNAPSES_OF_A_CELL = 100_000  # in a bulb, where they are all wired at once
MAX_INPUT_EVENTS = 200_000_000
MAX_GRID_SITES = 20_000_000


def limit_for(experiment: Spec, limit: int) -> int:
    """Return a limit on compartments or synapses. A bulb's leaves room for a whole mouse's."""
    return 10 * limit if experiment.in_bulb else limit


def check_sizes(experiment: Spec, sizes: Mapping[str, int], compartments: int) -> None:
    """Refuse a network that is too large, or a list that names a cell beyond it."""
    if not 0 < compartments <= (most := limit_for(experiment, MAX_COMPARTMENTS)):
        raise Mistake(
            f"the cells have {compartments:,} compartments; 1 to {most:,} are allowed",
            "popParams",
        )
    for path, cells, populations in _cell_lists(experiment):
        count = sum(sizes[name] for name in populations)
        if cells and max(cells) >= count:
            raise Mistake(
                f"there is no cell {max(cells)}: there are {count}, counted from 0", *path
            )
    if input_events(experiment, sizes) > MAX_INPUT_EVENTS:
        raise Mistake(f"could need more than {MAX_INPUT_EVENTS:,} input events", "duration")


def input_events(experiment: Spec, sizes: Mapping[str, int]) -> float:
    """Return about how many input events there can be at most, with one synapse to a cell."""
    return sum(
        sum(sizes[name] for name in target.conds.pops)
        * _most_events(experiment.stimSourceParams[target.source], period)
        for target in experiment.stimTargetParams.values()
        for period in experiment.timeline
    )


def _most_events(source: Source, period: Period) -> float:
    length_ms = period.end_ms - period.start_ms
    if isinstance(source, Timed):
        return 2 * length_ms * source.pulses.rate_hz / 1000 if source.pulses else 0
    if isinstance(source, NetStim):
        if expressions_of(source).keys() & {"rate", "interval", "number"}:
            return 0  # they are counted as they are drawn
        return min(float(source.number), length_ms / source.mean_interval_ms)
    if isinstance(source, Sniffs) and period.pace:
        return length_ms / period.pace.shortest_ms
    if isinstance(source, Sniffs) and source.times_ms:
        return sum(period.start_ms <= time < period.end_ms for time in source.times_ms)
    return length_ms / source.pace.shortest_ms


def _cell_lists(experiment: Spec) -> Iterator[tuple[KeyPath, list[int] | None, list[str]]]:
    """Each list of cells, with its place and the populations that it counts through."""
    for path, conds in experiment.selections():
        yield (*path, "cellList"), conds.cellList, conds.pops
        yield (*path, "members"), conds.members, conds.pops
    for label, rule in experiment.rules.items():
        for half in HALVES:
            for index, exception in enumerate(rule.half(half).exceptions):
                path = ("connParams", label, half, "exceptions", str(index), "cellList")
                yield path, exception.cellList, [rule.dendrite_pop]
    for entry in experiment.recordCells or []:
        if isinstance(entry, int):
            yield ("recordCells",), [entry], experiment.populations
        elif isinstance(entry, tuple):
            yield ("recordCells",), entry[1], [entry[0]]
