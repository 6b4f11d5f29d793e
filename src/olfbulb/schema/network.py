"""Populations and the rules that wire them: `popParams` and `connParams`."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, TypeAdapter, model_validator

from olfbulb.schema.cells import Membrane
from olfbulb.schema.fields import (
    Block,
    Count,
    CountRange,
    Fraction,
    FractionRange,
    Mistake,
    NotNegative,
    NotNegativeRange,
    Number,
    Positive,
    Range,
    Whole,
    WholeRange,
    one_of,
)

MITRAL, GRANULE = POPULATIONS = ("mitral", "granule")
HALVES = ("excitatory", "inhibitory")
MAX_CELLS = 200_000


def _refuse(block: Block, keys: tuple[str, ...], why: str) -> None:
    for key in keys:
        if (value := getattr(block, key)) is not None and value is not False:
            raise Mistake(why, key)


class Radial(Block):
    sec: str
    segment_um: Annotated[Number, Field(ge=1)]


class Clusters(Block):
    """Evenly spaced cells about each centre; or as many, scattered over `shuffle_um`."""

    centres_um: list[Number]
    cells: Count  # in each
    spacing_um: Positive
    shuffle_um: Range | None = None

    @model_validator(mode="after")
    def _within_limit(self) -> Self:
        if self.size > MAX_CELLS:
            raise Mistake(f"has {self.size:,} cells; the limit is {MAX_CELLS:,}")
        return self

    @property
    def size(self) -> int:
        return self.cells * len(self.centres_um)


class Population(Block):
    cellType: str
    numCells: Annotated[Count, Field(le=MAX_CELLS)] | None = None
    span_um: Range | None = None
    positions_um: Annotated[list[Number], Field(max_length=MAX_CELLS)] | None = None
    clusters: Clusters | None = None
    glomeruli: Annotated[Whole, Field(ge=1)] | None = None
    in_bulb: bool = False
    grid_um: Positive | None = None
    radial: Radial | None = None

    @model_validator(mode="after")
    def _one_layout(self) -> Self:
        if self.in_bulb:
            on_a_line = ("numCells", "span_um", "positions_um", "clusters", "glomeruli")
            _refuse(self, on_a_line, "has no effect in a bulb: see bulb.glomeruli")
            return self
        _refuse(self, ("grid_um", "radial"), "needs 'in_bulb: true'")
        spread = [self.numCells is not None, self.span_um is not None]
        ways = [self.positions_um is not None, self.clusters is not None, any(spread)]
        if sum(ways) != 1 or any(spread) != all(spread):
            raise Mistake(
                "needs either 'positions_um', or 'numCells' with 'span_um', or 'clusters'; "
                "set what you do not use to null"
            )
        if self.glomeruli and self.size % self.glomeruli:
            raise Mistake(f"{self.size} cells do not divide among {self.glomeruli} glomeruli")
        return self

    @property
    def size(self) -> int:
        if self.clusters:
            return self.clusters.size
        return self.numCells or len(self.positions_um or [])


class Conditions(Block):
    pop: Annotated[str, one_of("population", *POPULATIONS)]
    cellList: list[Count] | None = None


class Spine(Block):
    sec: str
    loc: FractionRange
    shared: bool = False
    fold: bool = False
    neck: Membrane
    head: Membrane

    @model_validator(mode="after")
    def _simple(self) -> Self:
        if self.shared and self.fold:
            raise Mistake("a shared spine cannot be folded: set 'fold' or 'shared' to false")
        for name, part in self.parts.items():
            part.geom.check_whole(name)
            if part.geom.nseg != 1 or part.geom.pt3d:
                raise Mistake("should be one cylinder: 'L', 'diam' and one segment", name, "geom")
        return self

    @property
    def parts(self) -> dict[str, Membrane]:
        return {"neck": self.neck, "head": self.head}


class StateException(Block):
    cellList: list[Count]
    state_range: WholeRange


_STATE, _STATES = TypeAdapter(Whole), TypeAdapter(WholeRange)


def _state_or_range(given: Any) -> Any:
    return (_STATES if isinstance(given, list | tuple) else _STATE).validate_python(given)


class Half(Block):
    """One direction of the reciprocal synapse."""

    synMech: str
    delay: Annotated[Positive, Field(le=100)]
    initial_state: Annotated[int | tuple[int, int], BeforeValidator(_state_or_range)] = 0
    initial_weight: FractionRange | None = None  # drawn for each synapse, in place of that state
    from_soma: bool = False  # as a control: triggered by the soma, not by its own compartment
    peak_sd: Fraction = 0  # of each synapse's peak conductance, as a share of the mean
    within_um: NotNegativeRange | None = None  # from the mitral soma; elsewhere it is absent
    exceptions: list[StateException] = Field(default_factory=list)

    @property
    def initial_states(self) -> tuple[int, int]:
        """The lowest and the highest state that a synapse starts in."""
        state = self.initial_state
        return state if isinstance(state, tuple) else (state, state)


class Phantoms(Block):
    """Excitatory synapses that stand for the mitral cells outside the model."""

    enabled: bool = True
    fill_to: Annotated[Count, Field(le=10_000)]
    rate_hz: Annotated[Positive, Field(le=1000)]


class Rule(Block):
    connFunc: Annotated[
        Literal["line", "ring", "geometric"], one_of("connFunc", "line", "ring", "geometric")
    ]
    preConds: Conditions
    postConds: Conditions
    circumference_um: Positive | None = None
    reach_um: Positive | None = None
    contacts_per_granule: CountRange | None = None
    dendrites: tuple[str, str] | None = None
    soma_contact: bool = False
    um_per_synapse: Positive | None = None
    search_um: Positive | None = None
    contacts_per_pair: Annotated[Whole, Field(ge=1)] | None = None
    spine_jitter_um: NotNegative | None = None
    phantoms: Phantoms | None = None
    spine: Spine
    excitatory: Half
    inhibitory: Half

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        geometric = ("um_per_synapse", "search_um", "contacts_per_pair")
        if self.connFunc == "geometric":
            needed: tuple[str, ...] = geometric
            others: tuple[str, ...] = (
                "circumference_um",
                "contacts_per_granule",
                "dendrites",
                "soma_contact",
            )
            if self.postConds.cellList is not None:
                raise Mistake(
                    "the wiring decides which granule cells exist", "postConds", "cellList"
                )
            if self.spine.shared:
                raise Mistake("each synapse needs a spine at its own height", "spine", "shared")
        else:
            needed, others = ("dendrites",), (*geometric, "spine_jitter_um", "phantoms")
        _refuse(self, others, f"is not for the connFunc '{self.connFunc}': set it to null")
        for key in needed:
            if getattr(self, key) is None:
                raise Mistake("is missing", key)
        if (self.connFunc == "ring") != (self.circumference_um is not None):
            raise Mistake("a ring needs 'circumference_um', and a line must have it null")
        if (self.preConds.pop, self.postConds.pop) != POPULATIONS:
            raise Mistake("'preConds' must name the mitral cells and 'postConds' the granule cells")
        return self

    def half(self, name: str) -> Half:
        return {"excitatory": self.excitatory, "inhibitory": self.inhibitory}[name]
