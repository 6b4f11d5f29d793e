"""The ids of one export. Every id and file name that holds a user's name comes from here."""

import re
from collections.abc import Hashable
from importlib.resources import files
from itertools import count

from olfbulb.errors import caseless
from olfbulb.readers.nml.document import SPINES

LEAK_ID, NOTHING, JUNCTION, SIMULATION = _OURS = "leak", "nothing", "gap_junction", "simulation"
ALL, SOMATA, AXONS, DENDRITES = _GROUPS = "all", "soma_group", "axon_group", "dendrite_group"

# jNeuroML copies ids into hoc, beside NEURON's names and those of its own template for a cell.
_IN_HOC = {
    *(files("olfbulb.exchange") / "templates" / "hoc_names.txt").read_text("ascii").split(),
    *("x", "y", "z", "H", "init", "topol", "geom", "memb", "position", "synlist", "toString"),
    *("netInfo", "geom_nseg", "set_initial_v", "set_initial_ion_properties", "i", "this"),
    *("subsets_inhomogeneous", "biophys", "biophys_inhomogeneous"),
}
_PROCEDURES = re.compile(r"(basic_shape|subsets)(_\d+)?")  # a long one is split

# For each kind of thing, the names that it takes up: its id, and what we or jNeuroML make of it.
# A name with a slash is in a scope of its own, and not in hoc.
_NAMES = {
    "population": ("network/{}", "{}_cell", "a_{}", "n_{}", "fih_{}", "fih_ion_{}"),
    "source": ("network/{}", "{}", "{}_source", "n_{}"),
    "plastic": ("{}", "{}_plastic"),
    "projection": ("network/{}",),
    "density": ("density/{}",),
    "column": ("column/{}",),
}
_LONGEST = 60  # before a number; file names and NEURON's names have limits


def identifier(text: str) -> str:
    """Return the text in the letters, digits and underscores that an id may have."""
    plain = re.sub(r"[^A-Za-z0-9_]+", "_", text).strip("_")[:_LONGEST]
    return plain if plain[:1].isalpha() else f"model_{plain}".rstrip("_")


class Ids:
    """A giver of ids that are valid, and unlike one another even where file names have no case."""

    def __init__(self) -> None:
        self._given: dict[Hashable, str] = {}
        self._taken = {*_OURS, *_GROUPS, SPINES}
        self._channels: tuple[str, ...] = (f"_{LEAK_ID}",)  # a channel's variables end in its id

    def of(self, kind: str, wanted: str, key: Hashable = None) -> str:
        """Return the id of a thing, always the same. A `key` tells apart those that want one."""
        if (thing := (kind, wanted, key)) not in self._given:
            self._given[thing] = self.new(kind, wanted)
        return self._given[thing]

    def new(self, kind: str, wanted: str) -> str:
        """Return `wanted` as an id that is not yet given, with `_2` or more after it if need be."""
        stem = identifier(wanted)
        for number in count(1):
            given = stem if number == 1 else f"{stem}_{number}"
            names = [form.format(given) for form in _NAMES.get(kind, ["{}"])]
            if all(map(self._is_free, names)) and not (kind == "channel" and self._ends_one(given)):
                break
        self._taken.update(map(caseless, names))
        self._channels += (f"_{given}",) * (kind == "channel")
        return given

    def _is_free(self, name: str) -> bool:
        in_hoc = name in _IN_HOC or _PROCEDURES.fullmatch(name) or name.endswith(self._channels)
        return caseless(name) not in self._taken and ("/" in name or not in_hoc)

    def _ends_one(self, channel: str) -> bool:
        ending = caseless(f"_{channel}")
        return any(name.endswith(ending) and "/" not in name for name in self._taken)
