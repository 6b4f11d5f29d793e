"""What NetPyNE's rules and inputs share: a value, a section and synapses for each connection."""

import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from olfbulb.anatomy.tree import Tree
from olfbulb.arrays import Flags, Floats, Groups, Ints, Labels
from olfbulb.circuit.cell_table import Cells
from olfbulb.errors import InputError
from olfbulb.randomness import stream
from olfbulb.schema import Spec
from olfbulb.schema.connections import Connection
from olfbulb.schema.expressions import evaluate
from olfbulb.schema.fields import listed
from olfbulb.schema.naming import has_section, sections_reached, spreads
from olfbulb.schema.rule_expressions import FUNCTIONS, SIGNATURES
from olfbulb.schema.stimuli import Target
from olfbulb.schema.synapse_checks import KEYS, factors_of, objection, synapse_counts
from olfbulb.schema.synapses import OwnSynapse


class Layer(NamedTuple):
    """One synapse of each connection."""

    synMech: str
    sec: Labels
    weight: Floats
    delay: Floats
    loc: Floats


class Places(NamedTuple):
    """A row for each connection, and a column for each of its synapses."""

    sec: Labels
    loc: Floats  # where they stand unless the rule says
    choice: Ints  # which of the sections each connection took


class Drawing:
    """The draws of one entry of `connParams` or `stimTargetParams`, which `key` names."""

    def __init__(self, experiment: Spec, cells: Cells, key: str, seed: int) -> None:
        self._experiment, self._cells, self._key, self._seed = experiment, cells, key, seed
        self.streams = key.partition(".")[2]  # the label of the entry whose draws it takes

    def _random(self, purpose: str, index: int = 0) -> np.random.Generator:
        return stream(self._seed, f"{purpose} {self.streams}", index)

    def _warn(self, key: str, finding: str) -> None:
        warnings.warn(f"{self._key}.{key} {finding}", stacklevel=1)  # so that it is shown once

    def _values(
        self, given: float | str, pre: Ints, post: Ints, random: np.random.Generator
    ) -> Floats:
        """Return the value of a number, or of one of NetPyNE's expressions, for each pair."""
        if isinstance(given, str):
            positions = self._cells.positions_um
            names = {name: entry[1] for name, entry in FUNCTIONS.items()} | _draws(random, len(pre))
            names |= _places(positions[pre], positions[post], self._experiment.box_um)
            try:
                given = evaluate(given, self._experiment.numbers | names, SIGNATURES)
            except (ValueError, OverflowError):
                raise InputError(f"{self._key}: '{given}' asks for an impossible draw") from None
        return np.full(len(pre), given, dtype=float)

    def _checked(self, key: str, values: Floats) -> Floats:
        for value in (values.min(), values.max()) if len(values) else ():
            if wrong := objection(key, value):
                raise InputError(f"{self._key}.{key}: gives {value:g}: {wrong}")
        return values

    def _choices(self, key: str, cell: int, secs: list[str], tree: Tree | None) -> list[str]:
        """Return what a connection to these sections of the cell chooses from."""
        return secs

    def _place(
        self,
        key: str,
        names: list[str],
        cells: Ints,
        trees: dict[int, Tree],
        draws: Floats,
        *,
        by_pair: bool = False,
        count: int = 1,
    ) -> Places:
        """Return where `count` synapses stand on each of `cells`, as NetPyNE places them."""
        shape, evenly = (len(cells), count), (np.arange(count) + 0.5) / count
        choice = np.zeros(len(cells), dtype=np.int64)
        places = Places(np.empty(shape, dtype=object), np.tile(evenly, (len(cells), 1)), choice)
        rows_of, by_pair = Groups(cells), by_pair and len(names) > 1
        for gid in np.unique(cells).tolist():
            population = self._cells.population[gid]
            cell = self._experiment.cell(population)
            for rows in np.split(rows_of[gid], len(rows_of[gid])) if by_pair else [rows_of[gid]]:
                own = [names[rows[0]]] if by_pair else names
                if not has_section(own[0], cell):
                    self._warn(key, f"is the soma in {population} cells, which lack '{own[0]}'")
                secs = sections_reached(own, cell)
                if count > 1 and spreads(own, cell):
                    lengths = np.array([cell.secs[sec].geom.length for sec in secs])
                    which, places.loc[rows] = _along(lengths, count)
                    places.sec[rows] = np.array(secs, dtype=object)[which]
                else:
                    choices = np.array(self._choices(key, gid, secs, trees.get(gid)), dtype=object)
                    choice[rows] = draws[rows] * len(choices)
                    places.sec[rows] = choices[choice[rows], None]
        return places

    def _layers(
        self,
        block: Connection | Target,
        pre: Ints,
        post: Ints,
        trees: dict[int, Tree],
        section_draws: Floats,
        kept: Flags,
    ) -> Iterator[Layer]:
        """Yield the synapses of the `kept` pairs, for each synMech and each of `synsPerConn`."""
        by_pair = isinstance(block, Connection) and block.connList is not None
        like = np.arange(len(pre))  # the row whose draws each takes
        if by_pair and not block.own_draws:
            _, firsts, pair = np.unique([pre, post], axis=1, return_index=True, return_inverse=True)
            like = firsts[pair.ravel()]
        counts, names, index = synapse_counts(block), listed(block.sec), 0
        places = {
            count: self._place(
                "sec", names, post, trees, section_draws[like], by_pair=by_pair, count=count
            )
            for count in set(counts)
        }
        for mechanism, (synMech, count) in enumerate(zip(block.synMechs, counts, strict=True)):
            ends = np.array([pre, post, places[count].choice])
            for synapse in range(count):
                found = {}
                for key in KEYS:
                    given: Any = 1.0 if getattr(block, key) is None else getattr(block, key)
                    # The same stream gives the same values: an expression is drawn once a pair.
                    is_own = isinstance(given, list) or block.own_draws
                    random = self._random(key, index if is_own else synapse * (key == "loc"))
                    of = partial(self._of_synapse, block, key, mechanism, synapse, random)
                    if key == "loc" and block.loc == type(block).model_fields["loc"].default:
                        values = places[count].loc[:, synapse] * factors_of(block, key)[mechanism]
                    elif by_pair and isinstance(given, list):
                        values = np.ravel(
                            [of(own, ends[:, [row]]) for row, own in enumerate(given)]
                        )
                    else:
                        values = of(given, ends)[like]
                    found[key] = self._checked(key, values[kept])
                is_conductance = not isinstance(self._experiment.synMechParams[synMech], OwnSynapse)
                if is_conductance and (found["weight"] < 0).any():
                    self._warn("weight", "gives negative conductances, as it does in NetPyNE")
                yield Layer(synMech, places[count].sec[kept, synapse], **found)
                index += 1

    def _of_synapse(
        self,
        block: Connection | Target,
        key: str,
        mechanism: int,
        synapse: int,
        random: np.random.Generator,
        given: Any,
        ends: Ints,
    ) -> Floats:
        """Return one synapse's values. A list is by synMech, and then by synapse or by section."""
        (pre, post, choice), factor = ends, factors_of(block, key)[mechanism]
        if isinstance(given, list) and len(block.synMechs) > 1:
            given, factor = given[mechanism], 1
        if isinstance(given, list) and len(given) > synapse_counts(block)[mechanism]:
            by_section = np.array([self._values(each, pre, post, random) for each in given])
            return np.asarray(by_section[choice, np.arange(len(pre))])
        own = given[synapse] if isinstance(given, list) else given
        return self._values(own, pre, post, random) * factor


def _along(lengths: Floats, count: int) -> tuple[Ints, Floats]:
    """Return the sections and places of synapses at even steps. NetPyNE counts from the far end."""
    ends = np.cumsum(lengths)
    step = ends[-1] / count
    ways = np.arange(count) * step + step / 2
    which = np.searchsorted(ends, ways)
    return which, (ends[which] - ways) / lengths[which]


def _places(pre: Floats, post: Floats, box: tuple[float, ...]) -> dict[str, Any]:
    """Return the variables of an expression, for pairs of cells at these positions."""
    apart = np.abs(pre - post)
    values = {
        "dist_3D": np.linalg.norm(apart, axis=1),
        "dist_2D": np.hypot(apart[:, 0], apart[:, 2]),
    }
    for column, (axis, size) in enumerate(zip("xyz", box, strict=True)):
        for of, places in (("pre", pre), ("post", post), ("dist", apart)):
            values[f"{of}_{axis}"] = places[:, column]
            values[f"{of}_{axis}norm"] = places[:, column] / size
    return values


def _draws(random: np.random.Generator, count: int) -> dict[str, Any]:
    """Return NEURON's random functions. A normal, lognormal or erlang takes mean and variance."""

    def normal(mean: Any, variance: Any) -> Any:
        return mean + np.sqrt(variance) * random.standard_normal(count)

    def lognormal(mean: Any, variance: Any) -> Any:
        spread = np.log1p(np.divide(variance, np.square(mean)))
        return np.exp(normal(np.log(mean) - spread / 2, spread))

    def erlang(mean: Any, variance: Any) -> Any:
        stages = np.maximum(1, np.floor(np.divide(np.square(mean), variance) + 0.5))
        return random.gamma(stages, mean / stages, count)

    def discunif(low: Any, high: Any) -> Any:
        low, high = np.trunc(low), np.trunc(high)
        return np.floor(low + (high - low + 1) * random.random(count))

    return {
        "uniform": lambda low, high: low + (high - low) * random.random(count),
        "negexp": lambda mean: mean * random.standard_exponential(count),
        "poisson": lambda mean: 1.0 * random.poisson(mean, count),
        "geometric": lambda chance: 1.0 * random.geometric(1 - chance, count),
        "binomial": lambda n, chance: 1.0 * random.binomial(np.int64(n), chance, count),
        "weibull": lambda a, b: (b * random.standard_exponential(count)) ** np.divide(1, a),
        **{draw.__name__: draw for draw in (normal, lognormal, erlang, discunif)},
    }
