"""The rules of `connParams` that make reciprocal synapses."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, TypeAdapter, model_validator

from olfbulb.schema.cells import Membrane
from olfbulb.schema.conditions import Conditions
from olfbulb.schema.fields import (
    Block,
    Count,
    CountRange,
    Fraction,
    FractionRange,
    Mistake,
    NotNegative,
    NotNegativeRange,
    Positive,
    Whole,
    WholeRange,
    one_of,
    refuse_keys,
)

HALVES = ("excitatory", "inhibitory")
OTHER_HALF = dict(zip(HALVES, HALVES[::-1], strict=True))
GLOMERULAR = "glomerular"  # the connFunc that joins the tufts of a glomerulus to its other cells


class Spine(Block):
    sec: str
    loc: FractionRange
    shared: bool = False
    fold: bool = False
    neck: Membrane | None = None  # without both, the synapses are on `sec` itself
    head: Membrane | None = None

    @model_validator(mode="after")
    def _simple(self) -> Self:
        if self.shared and self.fold:
            raise Mistake("a shared spine cannot be folded: set 'fold' or 'shared' to false")
        for name in ("neck", "head") if self.neck or self.head or self.fold else ():
            if getattr(self, name) is None:
                raise Mistake("is missing", name)
        for name, part in self.parts.items():
            part.geom.check_whole(name)
            if part.geom.nseg != 1 or part.geom.pt3d:
                raise Mistake("should be one cylinder: 'L', 'diam' and one segment", name, "geom")
        return self

    @property
    def parts(self) -> dict[str, Membrane]:
        return {"neck": self.neck, "head": self.head} if self.neck and self.head else {}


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
    within_um: NotNegativeRange | None = None  # along the dendrite; elsewhere it is absent
    exceptions: list[StateException] = Field(default_factory=list)

    @property
    def initial_states(self) -> tuple[int, int]:
        """The lowest and the highest state that a synapse starts in."""
        state = self.initial_state
        return state if isinstance(state, tuple) else (state, state)


class Phantoms(Block):
    """Excitatory synapses that stand for the cells outside the model."""

    enabled: bool = True
    fill_to: Annotated[Count, Field(le=10_000)]
    rate_hz: Annotated[Positive, Field(le=1000)]


class Rule(Block):
    connFunc: Annotated[
        Literal["line", "ring", "geometric", "glomerular"],
        one_of("connFunc", "line", "ring", "geometric", GLOMERULAR),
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
    tuft_loc: Fraction | None = None  # along a branch of the tuft
    spine: Spine
    excitatory: Half
    inhibitory: Half

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        geometric = ("um_per_synapse", "search_um", "contacts_per_pair")
        in_a_bulb = (*geometric, "spine_jitter_um", "phantoms")
        on_a_line = ("circumference_um", "contacts_per_granule", "dendrites", "soma_contact")
        if self.connFunc == "geometric":
            needed: tuple[str, ...] = geometric
            others: tuple[str, ...] = (*on_a_line, "tuft_loc")
            if keys := self.postConds.narrowing:
                raise Mistake("the wiring decides which of these cells exist", "postConds", keys[0])
            if self.spine.shared:
                raise Mistake("each synapse needs a spine at its own height", "spine", "shared")
        elif self.connFunc == GLOMERULAR:
            needed, others = ("tuft_loc",), (*in_a_bulb, *on_a_line, "reach_um")
        else:
            needed, others = ("dendrites",), (*in_a_bulb, "tuft_loc")
        refuse_keys(self, others, f"is not for the connFunc '{self.connFunc}': set it to null")
        for key in needed:
            if getattr(self, key) is None:
                raise Mistake("is missing", key)
        if (self.connFunc == "ring") != (self.circumference_um is not None):
            raise Mistake("a ring needs 'circumference_um', and a line must have it null")
        return self

    @property
    def dendrite_pop(self) -> str:
        """The population whose dendrites excite the spines, and are inhibited by them."""
        return self.preConds.pops[0]

    @property
    def spine_pop(self) -> str:
        return self.postConds.pops[0]

    @property
    def pops(self) -> list[str]:
        """All that it joins. Only a glomerular rule has several with dendrites."""
        return [*self.preConds.pops, self.spine_pop]

    def half(self, name: str) -> Half:
        return {"excitatory": self.excitatory, "inhibitory": self.inhibitory}[name]
