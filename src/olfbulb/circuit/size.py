"""How large a network is, found with as little work as its kind allows."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from olfbulb.arrays import Floats, Ints
from olfbulb.circuit.cell_table import Cells
from olfbulb.circuit.connections import expected_connections
from olfbulb.circuit.geometric import grid_of, wire_bulb
from olfbulb.circuit.junctions import expected_junctions
from olfbulb.circuit.layout import (
    Body,
    Layout,
    body_of,
    check_layout,
    compartments,
    lay_out,
    unwired,
)
from olfbulb.circuit.recorded import traces
from olfbulb.circuit.wiring import Synapses, expected_synapses
from olfbulb.randomness import stream
from olfbulb.schema import Spec
from olfbulb.schema.sizes import input_events

MOST_GROWN = 2000  # of a bulb with more, only a sample is grown to tell its size
_SAMPLE = 200  # cells of each population


@dataclass(frozen=True)
class Size:
    cells: Cells
    compartments: int  # without spines
    largest_cell: int  # in compartments
    synapses: list[float]  # by reciprocal rule, with phantoms
    phantoms: float
    connections: float  # of the ordinary rules
    junctions: float
    input_events: float
    traces: int
    is_sampled: bool = False


def expected_size(experiment: Spec, layout: Layout | None = None) -> Size:
    """Return a network's size. Without its `layout`, a bulb is grown and wired for this."""
    rules = experiment.rules.values()
    grown = [name for name in experiment.populations if _is_grown_in_bulb(experiment, name)]
    if layout is None and sum(map(experiment.size, grown)) > MOST_GROWN:
        return _sampled_size(experiment, grown)
    layout = layout or (lay_out if experiment.in_bulb else unwired)(experiment)
    if experiment.in_bulb:
        every = np.concatenate([layout.synapses.rule, layout.phantoms.rule])
        synapses = np.bincount(every, minlength=len(rules)).tolist()
    else:
        synapses = [expected_synapses(experiment, layout.cells(experiment), rule) for rule in rules]
    return _size(experiment, layout, synapses, len(layout.phantoms))


def _size(experiment: Spec, layout: Layout, synapses: list[float], phantoms: float) -> Size:
    cells = layout.cells(experiment)
    check_layout(experiment, cells, layout.trees)
    each = compartments(experiment, cells, layout.trees)
    return Size(
        cells,
        int(each.sum()),
        int(each.max()),
        synapses,
        phantoms,
        expected_connections(experiment, cells),
        expected_junctions(experiment, cells),
        input_events(experiment, cells.sizes),
        len(traces(experiment, cells, layout.trees)),
    )


def _is_grown_in_bulb(experiment: Spec, name: str) -> bool:
    return bool(experiment.popParams[name].in_bulb and experiment.cell(name).morphology)


def _sampled_size(experiment: Spec, grown: list[str]) -> Size:
    """Return the size of a bulb in which a few cells stand for their neighbours in number."""
    seed, none = experiment.network_seed, Synapses.joined([])
    bodies = {
        name: _stand_ins(experiment, name) if name in grown else body_of(experiment, name, seed)
        for name in experiment.populations
    }
    cells = Layout(bodies, none, none, seed).cells(experiment)
    loads: dict[str, Floats] = {}  # by rule, the synapses to expect at each site of its grid
    for label, rule in experiment.rules.items():
        if rule.connFunc == "geometric":
            wired = cells.index[cells.matching(rule.preConds)]
            few, trees = wired[_sample(len(wired))], bodies[rule.dendrite_pop].trees
            sites = wire_bulb(experiment, seed, label, few, trees).spine_cell
            scale = len(wired) / max(len(few), 1)
            loads[label] = grid_of(experiment, rule.spine_pop).smoothed(sites) * scale
    on_grid: dict[str, list[Floats]] = defaultdict(list)
    for label, load in loads.items():
        on_grid[experiment.rules[label].spine_pop].append(load)
    for name, own in on_grid.items():
        has_cell = stream(seed, "sample").poisson(np.sum(own, axis=0)) > 0
        bodies[name] = Body(grid_of(experiment, name).positions_um(np.flatnonzero(has_cell)), [])
    synapses, phantoms = [], 0.0
    for label, rule in experiment.rules.items():
        real = loads[label].sum() if label in loads else expected_synapses(experiment, cells, rule)
        filled = rule.phantoms.fill_to if rule.phantoms and rule.phantoms.enabled else 0
        synapses.append(max(float(real), filled * len(bodies[rule.spine_pop].positions_um)))
        phantoms += synapses[-1] - real
    size = _size(experiment, Layout(bodies, none, none, seed), synapses, phantoms)
    return replace(size, is_sampled=True)


def _sample(count: int) -> Ints:
    return np.linspace(0, count - 1, min(count, _SAMPLE)).astype(np.int64)


def _stand_ins(experiment: Spec, name: str) -> Body:
    """Return a population in which each cell is the last of the sample at or before it."""
    few = _sample(count := experiment.size(name))
    body = body_of(experiment, name, experiment.network_seed, few.tolist())
    like = np.searchsorted(few, np.arange(count), side="right") - 1
    return Body(body.positions_um[like], [body.trees[index] for index in like.tolist()])
