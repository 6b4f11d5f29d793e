"""What the wide and the long form both give, and the names that they give to odors."""

from collections import Counter
from typing import NamedTuple

from olfbulb.arrays import Floats
from olfbulb.errors import caseless
from olfbulb.readers.tables.grid import Facts
from olfbulb.readers.tables.labels import CONCENTRATION


class Reading(NamedTuple):
    odors: list[str]
    responses: Floats  # by odor and glomerulus
    positions: Floats | None


def with_concentrations(
    names: list[str], lines: list[int], facts: Facts, notes: list[str]
) -> list[str]:
    """Return a name for each concentration of an odor. `lines` are where the names stand."""
    heading = next(filter(CONCENTRATION.fullmatch, facts), None)
    if heading is None:
        return names
    pairs = [(name, facts[heading].get(line, "")) for name, line in zip(names, lines, strict=True)]
    count = Counter(name for name, _ in {(caseless(name), amount) for name, amount in pairs})
    full = [
        f"{name} at {amount}" if amount and count[caseless(name)] > 1 else name
        for name, amount in pairs
    ]
    if example := next((new for new, old in zip(full, names, strict=True) if new != old), None):
        notes.append(f"An odor at several concentrations gets a name for each, as in '{example}'.")
    return full


def distinct(names: list[str], notes: list[str]) -> list[str]:
    """Return the names with a number on each repeat, since real panels present an odor again."""
    count: dict[str, int] = {}
    result, renamed = [], []
    for name in names:
        label = name
        while caseless(label) in count:
            count[caseless(name)] += 1
            label = f"{name} ({count[caseless(name)]})"
        count[caseless(label)] = 1
        result.append(label)
        renamed += [label] if label != name else []
    if renamed:
        notes.append(f"{len(renamed)} odor(s) come again, and get a number, as in '{renamed[0]}'.")
    return result
