"""Cells, in the keys of NetPyNE's `cellParams`."""

import math
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Self

from pydantic import AfterValidator, BeforeValidator, Field, TypeAdapter, model_validator

from olfbulb.schema.fields import (
    Block,
    Fraction,
    Mistake,
    Name,
    NotNegative,
    Number,
    Positive,
    Tag,
    Voltage,
    Whole,
    pick,
    with_defaults,
)
from olfbulb.schema.netpyne_only import Pattern, refusal
from olfbulb.schema.recipe import Recipe
from olfbulb.schema.rule_expressions import refuse_varying

SOMA = "soma"
APICAL, TUFT, LATERAL = DENDRITES = ("apical_dendrite", "tuft", "lateral_dendrite")
REGIONS = (SOMA, *DENDRITES)  # the sections that a morphology shapes
LEAK = "pas"
CALCIUM, CALCIUM_INSIDE = "ca", "cai"  # the ion, and its concentration in mM
MAX_SEGMENTS = 10_000
_PLAIN = BeforeValidator(refuse_varying)


class Geometry(Block):
    L: Positive | None = None
    diam: Positive | None = None
    pt3d: list[tuple[Number, Number, Number, Positive]] | None = None
    nseg: Annotated[Whole, Field(ge=1, le=MAX_SEGMENTS)] = 1
    Ra: Positive
    cm: Positive

    @model_validator(mode="before")
    @classmethod
    def _with_neurons_values(cls, block: Any) -> Any:
        return with_defaults(block, {"Ra": 35.4, "cm": 1})

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if self.pt3d is None:
            return self
        if self.L is not None or self.diam is not None:
            raise Mistake(
                "this section's shape is in 'pt3d': change that, or set it to null",
                "diam" if self.L is None else "L",
            )
        if self.length == 0:
            raise Mistake("needs two different points at least", "pt3d")
        return self

    def check_whole(self, *path: str) -> None:
        if self.pt3d is None and (self.L is None or self.diam is None):
            raise Mistake("needs 'L' and 'diam', or 'pt3d'", *path, "geom")

    @property
    def outline(self) -> list[tuple[float, float]]:
        """Distance along the section and diameter, at each point that defines its shape."""
        if self.L is not None and self.diam is not None:
            return [(0.0, self.diam), (self.L, self.diam)]
        points = self.pt3d or []
        outline = [(0.0, point[3]) for point in points[:1]]
        for start, end in pairwise(points):
            outline.append((outline[-1][0] + math.dist(start[:3], end[:3]), end[3]))
        return outline

    @property
    def length(self) -> float:
        return max((distance for distance, _ in self.outline), default=0.0)


class Ion(Block):
    e: Voltage | None = None
    i: Positive | None = None  # the concentration inside, in mM
    o: Positive | None = None  # and outside


class CalciumPool(Block):
    """Calcium in a shell under the membrane, which decays to a resting level."""

    decay_ms: Positive
    rest_mm: Positive
    depth_um: Positive | None = None
    depth_share: Annotated[Number, Field(gt=0, le=1)] | None = None  # of the local diameter

    @model_validator(mode="after")
    def _one_depth(self) -> Self:
        if (self.depth_um is None) == (self.depth_share is None):
            raise Mistake("needs one of 'depth_um' and 'depth_share': set the other to null")
        return self


class Membrane(Block):
    """A piece of cable and what is in its membrane."""

    geom: Annotated[Geometry, _PLAIN]
    ions: dict[Name, Annotated[Ion, _PLAIN]] = Field(default_factory=dict)
    mechs: dict[Name, Annotated[dict[Name, Number], _PLAIN]] = Field(default_factory=dict)
    calcium: CalciumPool | None = None

    @property
    def calcium_depth_um(self) -> float | None:
        """The depth of its pool, if it has one and that is the same all along it."""
        diameters = {diameter for _, diameter in self.geom.outline}
        if self.calcium and self.calcium.depth_share and len(diameters) == 1:
            return self.calcium.depth_share * diameters.pop()
        return self.calcium.depth_um if self.calcium else None


def _near_end(end: float) -> float:
    if end:
        raise ValueError(refusal(Pattern.CHILD_END))
    return end


class Topology(Block):
    parentSec: str
    parentX: Fraction = 1
    childX: Annotated[Number, AfterValidator(_near_end)] = 0


class Section(Membrane):
    in_netpyne: ClassVar[tuple[str, ...]] = ("secs",)

    topol: Annotated[Topology | None, BeforeValidator(lambda given: given or None)] = None
    branches: Annotated[Whole, Field(ge=1, le=10_000)] = 1
    vinit: Voltage | None = None  # in place of the cell's
    threshold: Voltage | None = None  # of the cell's spikes; as in NetPyNE, the soma's counts


_ONE_PATH, _PATH_BY_FILE = TypeAdapter(NotNegative), TypeAdapter(dict[str, NotNegative])


def _tuft_start(given: Any) -> Any:
    if isinstance(given, dict):
        return _PATH_BY_FILE.validate_python({k: v for k, v in given.items() if v is not None})
    return _ONE_PATH.validate_python(given)


class Morphology(Block):
    """Shapes from its own recipe or the experiment's, or else from traced cells' files in turn."""

    segment_um: Annotated[Number, Field(ge=1)] = 20
    files: Annotated[list[str], Field(min_length=1)] | None = None
    files_digest: str | None = None  # a run notes it, to tell if a file is later changed
    tuft_inputs: Positive = 1
    # Where a traced tuft starts, for all files or by a file's name. Without it, it is found.
    tuft_from_um: Annotated[float | dict[str, float], BeforeValidator(_tuft_start)] | None = None
    recipe: Recipe | None = None


class Cell(Block):
    in_netpyne: ClassVar[tuple[str, ...]] = ("cellParams",)

    rest_mv: Voltage | None = None
    leak_shift_mv: Voltage | None = None  # added to the leak reversals that follow from that
    v_init: Voltage | None = None  # in place of hParams.v_init, for a cell that rests elsewhere
    morphology: Morphology | None = None
    secs: dict[Tag, Section]
    secLists: dict[str, list[str]] | None = None

    def is_shaped(self, name: str) -> bool:
        """Whether the section only gives a membrane to a part of the morphology."""
        return self.morphology is not None and name in REGIONS

    @model_validator(mode="after")
    def _has_a_rest_to_shift(self) -> Self:
        if self.leak_shift_mv is not None and self.rest_mv is None:
            raise Mistake(f"needs 'rest_mv'; without that, change '{LEAK}.e'", "leak_shift_mv")
        return self

    @model_validator(mode="after")
    def _has_shapes(self) -> Self:
        for name in REGIONS if self.morphology else ():
            if name not in self.secs:
                raise Mistake(f"needs a section '{name}', for that part of the morphology", "secs")
            section, why = self.secs[name], "comes from the morphology here: set it to null"
            for key in section.geom.model_dump(exclude_defaults=True, exclude={"Ra", "cm"}):
                raise Mistake(why, "secs", name, "geom", key)
            if section.topol or section.branches > 1:
                raise Mistake(why, "secs", name, "topol" if section.topol else "branches")
        for name, section in self.secs.items():
            if not self.is_shaped(name):
                section.geom.check_whole("secs", name)
        return self

    @model_validator(mode="after")
    def _is_a_tree(self) -> Self:
        if SOMA not in self.secs or self.secs[SOMA].topol:
            why = f"needs a section '{SOMA}' without 'topol', as its root"
            raise Mistake(f"{why}. {refusal(Pattern.ROOT)}", "secs")
        for label, names in (self.secLists or {}).items():
            names[:] = [pick("section", name, self.secs, "secLists", label) for name in names]
        parents = {}
        for name, section in self.secs.items():
            if section.topol:
                path = ("secs", name, "topol", "parentSec")
                section.topol.parentSec = pick("section", section.topol.parentSec, self.secs, *path)
                parents[name] = section.topol.parentSec
                if parents[name] != SOMA and self.is_shaped(parents[name]):
                    raise Mistake("has many branches; join the soma instead", *path)
            elif name != SOMA and not self.is_shaped(name):
                raise Mistake("needs 'topol', to say where it joins the cell", "secs", name)
        for name, ancestor in parents.items():
            for _ in parents:
                ancestor = parents.get(ancestor, SOMA)
            if ancestor != SOMA:
                raise Mistake("its parents form a loop", "secs", name, "topol")
        return self

    def balances(self, membrane: Membrane) -> bool:
        """Whether this part's leak reversal follows from `rest_mv`."""
        return self.rest_mv is not None and "e" not in membrane.mechs.get(LEAK, {})

    def start_mv(self, membrane: Membrane) -> float | None:
        """Return the voltage at which this part of it starts, if that is not `hParams.v_init`."""
        own = membrane.vinit if isinstance(membrane, Section) else None
        return self.v_init if own is None else own

    @property
    def compartments(self) -> int:
        """The number of segments, without the dendrites of a morphology."""
        own = (sec for name, sec in self.secs.items() if name == SOMA or not self.is_shaped(name))
        return sum(section.geom.nseg for section in own)
