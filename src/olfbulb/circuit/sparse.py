"""Choosing pairs of cells by chance, at a cost that follows the pairs that are chosen.

The cells are divided into groups of neighbours. The probability between two groups has a ceiling,
so pairs are proposed with that chance, and each is kept with its own probability over the ceiling.
"""

import ast
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from olfbulb.arrays import Floats, Ints
from olfbulb.schema import Spec
from olfbulb.schema.expressions import FUNCTIONS, OPERATORS, parse
from olfbulb.schema.rule_expressions import SIGNATURES

_GROUP = 32  # cells at most
_AT_ONCE = 100_000  # pairs
_RISING = ("exp", "log", "max", "min", "sinh", "sqrt", "tanh")  # with each of their arguments

Bounds = tuple[Any, Any]  # the least and the greatest value, or nan where they are not known
_UNKNOWN: Bounds = (np.nan, np.nan)


def proposals(
    probability: float | str,
    pre: Ints,
    post: Ints,
    positions: Floats,
    experiment: Spec,
    stream: Callable[[int], np.random.Generator],
) -> Iterator[tuple[Ints, Ints, Floats, np.random.Generator]]:
    """Yield pre and post cells, and for each pair a draw that its probability has to exceed."""
    groups = list(_neighbours(pre, positions))
    sizes, members = np.array([len(group) for group in groups]), np.concatenate(groups)
    starts = np.cumsum(sizes) - sizes
    lows, highs = (each.reduceat(positions[members], starts) for each in (np.minimum, np.maximum))
    for index, targets in enumerate(_neighbours(post, positions)):
        places, random = positions[targets], stream(index)
        ends = places.min(axis=0), places.max(axis=0)
        variables = _variables((lows, highs), ends, experiment)
        ceiling = np.broadcast_to(_ceiling(probability, variables), len(groups))
        chosen = _each_with(ceiling, sizes * len(targets), random)
        for part in np.array_split(chosen, len(chosen) // _AT_ONCE + 1):
            source, target = np.divmod(part, len(targets))
            group = np.searchsorted(starts, source, side="right") - 1
            draws = ceiling[group] * random.random(len(part))
            yield members[source], targets[target], draws, random


def _neighbours(cells: Ints, positions: Floats) -> Iterator[Ints]:
    """Yield the cells in small groups, by halving them across their longest side."""
    if len(cells) <= _GROUP:
        yield cells
        return
    places = positions[cells]
    order = np.argsort(places[:, np.ptp(places, axis=0).argmax()], kind="stable")
    for half in np.array_split(cells[order], 2):
        yield from _neighbours(half, positions)


def _each_with(chances: Floats, counts: Ints, random: np.random.Generator) -> Ints:
    """Return the places chosen in stretches of `counts` places, each with its stretch's chance."""
    certain, starts = chances == 1, np.cumsum(counts) - counts
    # So many hits at random miss a place with the probability 1 - chance.
    hits = random.poisson(-counts * np.log1p(-np.where(certain, 0, chances)))
    struck = np.repeat(starts, hits) + random.integers(np.repeat(counts, hits))
    whole = map(np.arange, starts[certain], (starts + counts)[certain])
    return np.concatenate([np.unique(struck), *whole])


def _variables(pre: Bounds, post: Bounds, experiment: Spec) -> dict[str, Bounds]:
    """Return the bounds of an expression's variables, from those of the two cells' positions."""
    apart = _absolute((pre[0] - post[1], pre[1] - post[0]))
    found = {name: (value, value) for name, value in experiment.numbers.items()}
    for name, axes in (("dist_3D", [0, 1, 2]), ("dist_2D", [0, 2])):
        found[name] = tuple(np.linalg.norm(end[:, axes], axis=1) for end in apart)
    for column, (axis, size) in enumerate(zip("xyz", experiment.box_um, strict=True)):
        for of, (low, high) in (("pre", pre), ("post", post), ("dist", apart)):
            found[f"{of}_{axis}"] = low[..., column], high[..., column]
            found[f"{of}_{axis}norm"] = low[..., column] / size, high[..., column] / size
    return found


def _ceiling(probability: float | str, variables: Mapping[str, Bounds]) -> Any:
    """Return a chance that no pair exceeds. From a half on it is 1, as trying all is quicker."""
    with np.errstate(all="ignore"):
        low, high = bounds(parse(str(probability), SIGNATURES), variables)
    return np.where((high < 0.5) & ~np.isnan(low), np.maximum(high, 0), 1.0)


def bounds(node: Any, variables: Mapping[str, Bounds]) -> Bounds:
    """Return bounds that an expression keeps to, as long as its variables keep to theirs."""
    match node:
        case ast.Constant(value=value):
            return float(value), float(value)  # type: ignore[arg-type]
        case ast.Name(id=name):
            return variables.get(name, _UNKNOWN)
        case ast.UnaryOp(op=sign, operand=operand):
            low, high = bounds(operand, variables)
            return (-high, -low) if isinstance(sign, ast.USub) else (low, high)
        case ast.BinOp(left=left, op=operator, right=right):
            return _of_operator(operator, bounds(left, variables), bounds(right, variables))
    return _of_function(node.func.id, [bounds(each, variables) for each in node.args])


def _of_operator(operator: ast.operator, left: Bounds, right: Bounds) -> Bounds:
    """Return the extremes, which lie at the corners unless a divisor or a base passes zero."""
    known: Any = True
    if isinstance(operator, ast.Div):
        known = (right[0] > 0) | (right[1] < 0)
    if isinstance(operator, ast.Pow):
        if np.all((right[0] == right[1]) & (right[0] % 2 == 0)):
            left = _absolute(left)
        known = left[0] >= 0
    corners = [OPERATORS[type(operator)][0](a, b) for a in left for b in right]
    return _around(*(np.where(known, corner, np.nan) for corner in corners))


def _of_function(name: str, arguments: list[Bounds]) -> Bounds:
    if name in _RISING:
        return _around(*(FUNCTIONS[name][1](*ends) for ends in zip(*arguments, strict=True)))
    if name == "abs":
        return _absolute(arguments[0])
    if name == "uniform":
        return _around(*arguments[0], *arguments[1])
    if name == "if_positive":
        (low, high), first, second = arguments
        return _around(
            *(np.where(high <= 0, b, a) for a, b in zip(first, second, strict=True)),
            *(np.where(low > 0, a, b) for a, b in zip(first, second, strict=True)),
        )
    return _UNKNOWN


def _absolute(ends: Bounds) -> Bounds:
    low, high = ends
    return np.maximum(0, np.maximum(low, -high)), np.maximum(-low, high)


def _around(*values: Any) -> Bounds:
    alike = np.broadcast_arrays(*values)
    return np.min(alike, axis=0), np.max(alike, axis=0)
