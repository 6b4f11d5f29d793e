"""Checks of what ordinary rules and NetStims share: synapses, their lists and their expressions."""

import math
from collections.abc import Iterable
from typing import Any

from olfbulb.errors import unknown
from olfbulb.schema.connections import MAX_DELAY_MS, Connection
from olfbulb.schema.experiment import Spec
from olfbulb.schema.expressions import names_in
from olfbulb.schema.fields import KeyPath, Mistake, as_list, listed
from olfbulb.schema.naming import check_sections, fixed_synapse, sections_reached, spreads
from olfbulb.schema.netpyne_only import Pattern, refusal
from olfbulb.schema.rule_expressions import OF_PAIR, OF_RECEIVER, SIGNATURES, flattened
from olfbulb.schema.stimuli import MAX_RATE_HZ, Target

KEYS = ("weight", "delay", "loc")
_SHARE, _ANY = (0, 1), (-math.inf, math.inf)
# By key, what a value may be. Those of other keys may not be negative.
_BOUNDS = {
    **{"weight": _ANY, "amp": _ANY, "convergence": _ANY, "divergence": _ANY},
    **{"loc": _SHARE, "preLoc": _SHARE, "noise": _SHARE, "delay": (0, MAX_DELAY_MS)},
    **{"rate": (1e-9, MAX_RATE_HZ), "interval": (1000 / MAX_RATE_HZ, math.inf)},
}


def objection(key: str, value: float) -> str | None:
    """Return what is wrong with this value of a rule or an input, if anything."""
    low, high = _BOUNDS.get(key, (0, math.inf))
    if not math.isfinite(value):
        return "should be a finite number"
    if key == "delay" and value > high:
        return refusal(Pattern.LONG_DELAY)
    if low <= value <= high:
        return None
    return (
        f"should lie between {low:g} and {high:g}"
        if high < math.inf
        else f"should be {low:g} or more"
    )


def check_values(experiment: Spec, given: Any, variables: Iterable[str], path: KeyPath) -> None:
    """Check the numbers, and the names in the expressions, under the last key of `path`."""
    known = [*variables, *experiment.numbers]
    for value in flattened(given):
        if not isinstance(value, str):
            if wrong := objection(path[-1], value):
                raise Mistake(wrong, *path)
        elif strays := sorted(names_in(value, SIGNATURES).difference(known)):
            raise Mistake(unknown("variable", strays[0], known), *path)


def synapse_counts(block: Connection | Target) -> list[int]:
    """Return how many synapses of each synMech a connection has."""
    counts = block.synsPerConn or 1
    return counts if isinstance(counts, list) else [counts] * len(block.synMechs)


def factors_of(block: Connection | Target, key: str) -> list[float]:
    """Return by synMech what multiplies a single value. NetPyNE needs several synMechs for it."""
    factors = getattr(block, f"synMech{key.title()}Factor")
    return factors if factors and len(block.synMechs) > 1 else [1] * len(block.synMechs)


def check_synapses(experiment: Spec, block: Connection | Target, path: KeyPath) -> None:
    names = block.synMechs or list(experiment.synMechParams)[:1]
    if not names:
        raise Mistake("needs a synMech, and synMechParams has none", *path)
    labels = [fixed_synapse(experiment, name, (*path, "synMech")) for name in names]
    block.synMech = labels[0] if len(labels) == 1 else labels
    for key in ("synsPerConn", *(f"synMech{key.title()}Factor" for key in KEYS)):
        if isinstance(given := getattr(block, key), list) and len(given) != len(labels):
            raise Mistake("should have a value for each synMech", *path, key)
    is_rule = isinstance(block, Connection)
    pairs = block.connList if isinstance(block, Connection) else None
    pops = (block.postConds if isinstance(block, Connection) else block.conds).pops
    secs = listed(block.sec)
    lists = [secs] if pairs is None else [[name] for name in dict.fromkeys(secs)]
    sizes = {size for own in lists for size in _sizes(experiment, block, own, pops, path)}
    for key in KEYS:
        given, here = getattr(block, key), (*path, key)
        check_values(experiment, given, OF_PAIR if is_rule else OF_RECEIVER, here)
        for of_pair in [given] if pairs is None else _each(given, len(pairs), "pair", here):
            owns = _each(of_pair, len(labels), "synMech", here) if labels[1:] else [of_pair]
            for own, count in zip(owns, synapse_counts(block), strict=True):
                by_section = key == "loc" and count == len(sizes) == 1 < min(sizes)
                by_section &= len(as_list(own)) > 1  # a list of one place is for any section
                what, length = ("section", min(sizes)) if by_section else ("synapse", count)
                if any(isinstance(each, list) for each in _each(own, length, what, here)):
                    raise Mistake("has too many lists within lists", *here)


def _each(given: Any, count: int, what: str, path: KeyPath) -> list[Any]:
    if isinstance(given, list) and len(given) != count:
        raise Mistake(f"should be one value, or a list with one for each {what}", *path)
    return given if isinstance(given, list) else [given] * count


def _sizes(
    experiment: Spec, block: Connection | Target, names: list[str], pops: list[str], path: KeyPath
) -> Iterable[int]:
    """Check these sections, and yield by population how many there are; 0 for grown branches."""
    check_sections(names, [experiment.cell(name) for name in pops], (*path, "sec"))
    for name in pops:
        cell, radial = experiment.cell(name), experiment.popParams[name].radial
        secs = sections_reached(names, cell)
        is_grown = any(cell.is_shaped(sec) or (radial and radial.sec == sec) for sec in secs)
        if max(synapse_counts(block)) > 1 and spreads(names, cell):
            if is_grown:
                raise Mistake(refusal(Pattern.SPREAD), *path, "synsPerConn")
            if block.loc not in (None, type(block).model_fields["loc"].default):
                raise Mistake("has no effect on synapses that are spread over a list", *path, "loc")
        yield 0 if is_grown else len(secs)
