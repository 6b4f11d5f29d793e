"""Populations, and where their cells stand: the entries of `popParams`."""

from collections.abc import Iterable
from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, Field, model_validator

from olfbulb.schema.fields import (
    Block,
    Count,
    FractionRange,
    Mistake,
    NotNegative,
    Number,
    Positive,
    Range,
    Whole,
    refuse_keys,
)
from olfbulb.schema.netpyne_only import NAMES, Pattern, refusal
from olfbulb.schema.rule_expressions import PLACES, words_in
from olfbulb.schema.variation import Spread, Vary

# These two are numbered first, and have a rate in every summary. The first has glomeruli unasked.
FIRST_NAMES = ("mitral", "granule")
MAX_CELLS = 200_000
ON_A_LINE = ("span_um", "positions_um", "clusters")
_IN_A_BOX = ("xRange", "yRange", "zRange", "xnormRange", "ynormRange", "znormRange")
_ON_A_GRID = ("grid_um", "radial", "depth")


def in_numbering_order(names: Iterable[str]) -> list[str]:
    """The order in which populations get their cells' numbers."""
    given = list(names)
    return [name for name in FIRST_NAMES if name in given] + [
        name for name in given if name not in FIRST_NAMES
    ]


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


def _place(given: Any) -> Any:
    if isinstance(given, dict) and given.keys() - PLACES:
        raise ValueError(refusal(Pattern.CELL_TAGS))
    return given


def _even(density: Any) -> Any:
    if isinstance(density, str) and words_in(density).intersection(PLACES):
        raise ValueError(refusal(Pattern.DENSITY))
    return density


Place = Annotated[dict[str, Number], BeforeValidator(_place)]


class Population(Block):
    """Cells on a line or ring, in a bulb, or else at random in a box, as NetPyNE places them."""

    in_netpyne: ClassVar[tuple[str, ...]] = ("popParams",)

    cellType: str
    numCells: Annotated[Count, Field(le=MAX_CELLS)] | None = None
    span_um: Range | None = None
    positions_um: Annotated[list[Number], Field(max_length=MAX_CELLS)] | None = None
    clusters: Clusters | None = None
    glomeruli: Annotated[Whole, Field(ge=1)] | None = None
    in_bulb: bool = False
    grid_um: Positive | None = None
    radial: Radial | None = None
    depth: FractionRange | None = None  # of the granule layer, from its top, that the grid fills
    per_glomerulus: Annotated[Whole, Field(ge=1)] | None = None
    xRange: Range | None = None
    yRange: Range | None = None
    zRange: Range | None = None
    xnormRange: FractionRange | None = None
    ynormRange: FractionRange | None = None
    znormRange: FractionRange | None = None
    cellModel: str | None = None  # only a tag, as it is in NetPyNE for cells with sections
    cellRule: str | None = None  # its entry of cellParams, if `cellType` is only a tag
    density: Annotated[NotNegative, BeforeValidator(_even)] | None = None  # cells in a mm³
    cellsList: Annotated[list[Place], Field(max_length=MAX_CELLS)] | None = None
    vary: Vary = None

    @model_validator(mode="before")
    @classmethod
    def _has_sections(cls, block: object) -> object:
        model = block.get("cellModel") if isinstance(block, dict) else None
        if (
            isinstance(block, dict)
            and model
            and (model in NAMES["cellModel"] or "cellType" not in block)
        ):
            advice = "A NetStim can be an entry of stimSourceParams"
            raise Mistake(f"{refusal(str(model))}. {advice}", "cellModel")
        return block

    @model_validator(mode="after")
    def _one_layout(self) -> Self:
        elsewhere = ("numCells", "density", "cellsList", *ON_A_LINE, "glomeruli", *_IN_A_BOX)
        if self.in_bulb:
            refuse_keys(self, elsewhere, "has no effect in a bulb: see bulb.glomeruli")
            return self
        refuse_keys(self, _ON_A_GRID, "needs 'in_bulb: true'")
        if self.per_glomerulus:
            refuse_keys(self, elsewhere, "cannot go with 'per_glomerulus': set one to null")
            return self
        ways = [self.positions_um, self.clusters, self.numCells, self.density, self.cellsList]
        if ways.count(None) != len(ways) - 1 or (self.span_um and self.numCells is None):
            raise Mistake(
                "needs either 'positions_um', or 'numCells' with or without 'span_um', or "
                "'clusters', 'density' or 'cellsList'; set what you do not use to null"
            )
        if not self.in_box:
            refuse_keys(self, _IN_A_BOX, "has no effect on cells that stand on a line")
        if self.cellsList:
            refuse_keys(self, _IN_A_BOX, "has no effect, as 'cellsList' places the cells")
        for axis in "xyz":
            if getattr(self, f"{axis}Range"):
                refuse_keys(self, [f"{axis}normRange"], f"cannot go with '{axis}Range'")
        if self.glomeruli and self.size % self.glomeruli:
            raise Mistake(f"{self.size} cells do not divide among {self.glomeruli} glomeruli")
        return self

    @property
    def rule(self) -> str:
        """The label of its entry in `cellParams`."""
        return self.cellRule or self.cellType

    @property
    def spreads(self) -> dict[str, float]:
        """The CV or the SD of each value that varies, by keys such as `cm` and `pas.g`."""
        found: dict[str, Spread] = {}
        for name, entry in (self.vary or {}).items():
            own = {"": entry} if isinstance(entry, Spread) else entry
            found |= {f"{name}.{key}".rstrip("."): spread for key, spread in own.items()}
        return {key: size for key, each in found.items() if (size := each.cv or each.sd)}

    def bounds_um(self, axis: str, size_um: float) -> tuple[float, float]:
        """Return where along one axis of the box its cells may stand."""
        low, high = getattr(self, f"{axis}normRange") or (0, 1)
        return getattr(self, f"{axis}Range") or (low * size_um, high * size_um)

    def counted(self, box_um: Iterable[float]) -> "Population":
        """Return it with the `numCells` that its density gives, rounded as NetPyNE does."""
        if self.density is None:
            return self
        volume = 1.0
        for axis, size in zip("xyz", box_um, strict=True):
            low, high = self.bounds_um(axis, size)
            volume *= (high - low) / 1000
        count = int(self.density * volume + 1e-9)
        return Population.model_validate(self.model_dump() | {"numCells": count, "density": None})

    @property
    def in_box(self) -> bool:
        placed = (*ON_A_LINE, "per_glomerulus")
        return not self.in_bulb and all(getattr(self, key) is None for key in placed)

    @property
    def at_glomeruli(self) -> bool:
        """Whether its cells stand at the model's glomeruli, be those in a bulb or on a line."""
        return bool(self.per_glomerulus) and not self.in_bulb

    @property
    def size(self) -> int:
        if self.clusters:
            return self.clusters.size
        return self.numCells or len(self.positions_um or self.cellsList or [])
