"""The `connParams` and the labels of the portable form, in a shape that NetPyNE-UI reads rightly.

The UI's NetPyNE 1.0.6 takes a list of `sec` as a choice at random, and the UI shows no list. So
every value of a rule is single. The UI also hides `connList` and `preSec`, and cuts a label after
about ten letters. So a label starts with who contacts whom, as in `m0->g12`.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

SHOWN = 10  # the letters of a label that the UI has room for


class Labels:
    """Gives out labels that differ in their first letters, from one another and from `taken`."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._counts = Counter(label[:SHOWN] for label in taken)

    def new(self, wish: str) -> str:
        """Return the wish, with a count in front if another label starts like it."""
        label = wish
        while self._counts[label[:SHOWN]]:
            self._counts[wish[:SHOWN]] += 1
            label = f"{self._counts[wish[:SHOWN]]}_{wish}"
        self._counts[label[:SHOWN]] += 1
        return label


def legible(names: Iterable[str]) -> dict[str, str]:
    """Return a label for each name. Where several start alike, the last word comes first."""
    names = list(dict.fromkeys(names))
    starts = Counter(name[:SHOWN] for name in names)
    kept = {name: name for name in names if starts[name[:SHOWN]] == 1}
    labels = Labels(kept)
    return kept | {
        name: labels.new("_".join(reversed(name.rsplit("_", 1))))
        for name in names
        if name not in kept
    }


class End(NamedTuple):
    """The cell at one end of a connection."""

    population: str  # as NetPyNE has it
    number: int  # within that population
    name: str  # for a label


class Rule(NamedTuple):
    params: dict[str, Any]  # its entry in `connParams`
    effect: str | None  # "excitatory" or "inhibitory", for a synapse between cells


class Rules:
    """Collects connections, and makes one rule of those that differ in their cells alone."""

    def __init__(self) -> None:
        self._pairs: dict[tuple[Any, ...], list[tuple[End, End]]] = {}

    def add(self, pre: End, post: End, about: str, effect: str | None, **values: Any) -> None:
        """Add a connection. `about` ends its label, and `values` are NetPyNE's keys."""
        # A pointer connection takes its source from its rule, and so cannot share one.
        apart = len(self._pairs) if "preSec" in values else None
        key = (pre.population, post.population, about, effect, tuple(values.items()), apart)
        self._pairs.setdefault(key, []).append((pre, post))

    def by_label(self) -> dict[str, Rule]:
        """Return the rules in the order in which they were begun."""
        rules: dict[str, Rule] = {}
        labels = Labels()
        for (source, target, about, effect, values, _), pairs in self._pairs.items():
            sources, targets = zip(*pairs, strict=True)
            label = labels.new(f"{_name_of(sources)}->{_name_of(targets)}_{about}")
            params = {
                "preConds": {"pop": source},
                "postConds": {"pop": target},
                "connList": [[pre.number, post.number] for pre, post in pairs],
                **dict(values),
            }
            rules[label] = Rule(params, effect)
        return rules


def _name_of(ends: Sequence[End]) -> str:
    """Return the name that the cells share, or else their population's."""
    names = {end.name for end in ends}
    return names.pop() if len(names) == 1 else ends[0].population
