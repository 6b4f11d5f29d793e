"""The keys of an experiment: its model, its stimulus, and what to record."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import AfterValidator, Field, model_validator

from olfbulb import versions
from olfbulb.errors import nearest
from olfbulb.schema.bulb import Bulb
from olfbulb.schema.cells import Cell
from olfbulb.schema.channels import Channel
from olfbulb.schema.conditions import Conditions
from olfbulb.schema.connections import AnyRule
from olfbulb.schema.fields import (
    Block,
    Count,
    Format,
    Label,
    Mistake,
    Name,
    NotNegative,
    Number,
    Positive,
    Tag,
    Voltage,
    Whole,
    one_of,
)
from olfbulb.schema.glomerular_layer import GlomerularLayer, LayerParams
from olfbulb.schema.mod_files import ModFile
from olfbulb.schema.netpyne_only import Pattern, refusal
from olfbulb.schema.odors import (
    NO_ODOR,
    GeneratedOdors,
    Mixture,
    Odor,
    OdorFile,
    ResponseFile,
    SyntheticOdors,
)
from olfbulb.schema.populations import Population
from olfbulb.schema.protocol import Phases, Shares
from olfbulb.schema.recipe import Recipe
from olfbulb.schema.recording import Electrodes, Measures, RecordedCells, Site
from olfbulb.schema.stimuli import Source, Target
from olfbulb.schema.synapses import SynapseMechanism
from olfbulb.schema.trials import Trials

# They change no spike and no weight.
LABELS = ("name", "description", "sources", "odor_source", "sniff_source", "based_on", "measures")
# With those, the keys that are no part of a model's hash.
INCIDENTAL = (
    *(*LABELS, "seed", "form", "checkpoint_every_ms", "weights_every_ms"),
    *("record_events", "recordCells", "recordTraces", "recordStep", "recordLFP", "second_order_dt"),
)
MAX_DURATION_MS = 1_000_000  # CoreNEURON is told the stop time in six digits
PUBLISHED_DT = 0.025  # ms, with a first-order method
# NetPyNE's own numbers, which its expressions can name.
NUMBERS = (
    *("sizeX", "sizeY", "sizeZ", "propVelocity", "defaultWeight", "defaultDelay"),
    *("defaultThreshold", "scaleConnWeight", "scaleConnWeightNetStims"),
)
Step = Annotated[Number, Field(ge=0.0001, le=0.25)]
Seed = Annotated[Count, Field(lt=2**32)]


def _known_order(order: int) -> int:
    if order not in (0, 2):
        raise ValueError(f"should be 0 for first order or 2 for second order, not {order}")
    return order


class Globals(Block):
    celsius: Annotated[Number, Field(ge=0, le=50)]
    v_init: Voltage
    secondorder: Annotated[Whole, AfterValidator(_known_order)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _acts_here(cls, block: Any) -> Any:
        if not isinstance(block, dict):
            return block
        for key in block:  # NEURON names a mechanism's global variable_mechanism
            if "_" in key and key != "clamp_resist" and not nearest(key, cls.model_fields):
                raise Mistake(refusal(Pattern.GLOBALS), key)
        # Every SimConfig has it, and nothing in NetPyNE or in NEURON's mechanisms reads it.
        return {key: value for key, value in block.items() if key != "clamp_resist"}


class ExperimentKeys(Block):
    in_netpyne: ClassVar[tuple[str, ...]] = ("netParams", "simConfig")

    format: Format = versions.EXPERIMENT
    name: str = "experiment"
    description: str | None = None
    based_on: str | None = None  # the built-in that a user's file extends, for the report
    sources: list[str] | None = None  # as identifiers.org knows them, such as doi:10.1371/…

    duration: Annotated[Whole, Field(ge=1, le=MAX_DURATION_MS)] = 1000
    dt: Step
    second_order_dt: Step | None = None  # what a run takes in place of dt, where it can
    hParams: Globals
    seed: Seed = 1
    wiring_seed: Seed | None = None
    position_seed: Seed | None = None  # in place of that, for the cells in the box
    form: Annotated[Literal["fast", "reference"], one_of("form", "fast", "reference")] = "fast"
    odor: str = NO_ODOR
    concentration: NotNegative = 1
    plasticity: bool = True
    phases: Phases | None = None
    trials: Trials | None = None  # after any phases
    weights_from: str | None = None
    weights_digest: str | None = None  # a run notes it, to tell if that folder is later replaced

    measures: Measures | None = None
    recordCells: list[RecordedCells] | None = None
    recordTraces: dict[Tag, Site] = Field(default_factory=dict)
    recordStep: Positive | None = None
    recordLFP: Electrodes = None
    record_events: bool | None = None  # the spikes that trigger synapses; by default, if few
    weights_every_ms: Annotated[Whole, Field(ge=1)] = 500
    checkpoint_every_ms: Annotated[Whole, Field(ge=1)] = 1000

    defaultThreshold: Voltage
    channels: dict[Name, Channel] = Field(default_factory=dict)
    mod_files: dict[Name, ModFile] = Field(default_factory=dict)
    cellParams: dict[Tag, Cell]
    synMechParams: dict[Tag, SynapseMechanism] = Field(default_factory=dict)
    popParams: dict[Tag, Population]
    connParams: dict[Label, AnyRule] = Field(default_factory=dict)
    stimSourceParams: dict[Tag, Source] = Field(default_factory=dict)
    stimTargetParams: dict[Label, Target] = Field(default_factory=dict)
    odors: dict[str, Odor] = Field(default_factory=dict)
    odor_table: ResponseFile | None = None  # replaced by its odor's levels before a run
    odor_source: str | None = None  # an account of how those levels came about
    onsets_ms: dict[str, list[NotNegative]] | None = None  # by odor, each glomerulus's in a sniff
    onset_table: OdorFile | None = None  # replaced by those before a run
    generated_odors: GeneratedOdors | None = None
    synthetic_odors: SyntheticOdors | None = None
    mixtures: dict[str, Mixture] | None = None
    bulb: Bulb | None = None
    recipe: Recipe | None = None
    sizeX: Positive = 100  # µm, of the box in which cells without a position stand
    sizeY: Positive = 100
    sizeZ: Positive = 100
    propVelocity: Positive = 500  # µm/ms
    defaultWeight: Number = 1
    defaultDelay: NotNegative = 1
    scaleConnWeight: Number = 1
    scaleConnWeightNetStims: Number = 1
    constants: dict[str, Number] | None = None  # more numbers for expressions to name
    block: Shares = None
    ablate: Conditions | None = None
    renew: Conditions | None = None
    glomerular_layer: GlomerularLayer | None = None
    glomerular_layer_params: LayerParams | None = None  # there exactly when the layer is on
    sniff_source: dict[str, str] | None = None  # by source, how a file gave its `times_ms`
