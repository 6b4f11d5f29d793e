"""What the wide and the long form share: the odors' names, and columns of the glomeruli's size."""

from collections import Counter
from typing import NamedTuple

from olfbulb.arrays import Floats
from olfbulb.readers.tables.grid import Facts
from olfbulb.readers.tables.labels import CONCENTRATION, SHAPE
from olfbulb.readers.tables.numbers import whole_numbers


class Reading(NamedTuple):
    odors: list[str]
    responses: Floats  # by odor and glomerulus
    positions: Floats | None


def shapes_among(labels: list[str], notes: list[str]) -> set[int]:
    """Imaging tools add each region's size, which would pass for the strongest odor."""
    found = [i for i, label in enumerate(labels) if SHAPE.fullmatch(label)]
    notes += [f"'{labels[i]}' is left out, as a measure of the glomeruli." for i in found]
    return set(found)


def plain_names(names: list[str]) -> list[str]:
    """Names without what programs add: the point in an id, as in 7410.0, or a header's '# '."""
    if (ids := whole_numbers(names)) and all("." in name for name in names):
        return list(map(str, ids))
    marked = [name.startswith("# ") for name in names]
    return [name.removeprefix("# ") for name in names] if sum(marked) == 1 else names


def with_concentrations(
    names: list[str], lines: list[int], facts: Facts, notes: list[str]
) -> list[str]:
    """An odor at several concentrations is several odors. `lines` are where the names stand."""
    heading = next(filter(CONCENTRATION.fullmatch, facts), None)
    if heading is None:
        return names
    pairs = [(name, facts[heading].get(line, "")) for name, line in zip(names, lines, strict=True)]
    count = Counter(name for name, _ in {(name.casefold(), amount) for name, amount in pairs})
    full = [
        f"{name} at {amount}" if amount and count[name.casefold()] > 1 else name
        for name, amount in pairs
    ]
    if example := next((new for new, old in zip(full, names, strict=True) if new != old), None):
        notes.append(f"An odor at several concentrations gets a name for each, as in '{example}'.")
    return full


def distinct(names: list[str], notes: list[str]) -> list[str]:
    """Real tables repeat an odor, as another trial. Both are kept."""
    count: dict[str, int] = {}
    result, renamed = [], []
    for name in names:
        label = name
        while label.casefold() in count:
            count[name.casefold()] += 1
            label = f"{name} ({count[name.casefold()]})"
        count[label.casefold()] = 1
        result.append(label)
        renamed += [label] if label != name else []
    if renamed:
        notes.append(f"{len(renamed)} odor(s) come again, and get a number, as in '{renamed[0]}'.")
    return result
