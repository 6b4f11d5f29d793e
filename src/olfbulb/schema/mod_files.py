"""A user's own mod file, as an entry of an experiment."""

from pydantic import Field, model_validator

from olfbulb.schema.cells import LEAK
from olfbulb.schema.fields import Block, Mistake
from olfbulb.schema.nmodl import Declarations, declarations

MAX_BYTES = 1_000_000  # with all that it includes
NEURONS_OWN = (LEAK, "hh", "fastpas", "extracellular", "capacitance", "morphology")


class ModFile(Block):
    """A mechanism in NMODL. The `file` that YAML names has been read into `text` by now."""

    text: str
    in_rest: bool = True  # whether `rest_mv` counts the file's current
    summed_branches: bool | None = None  # `diam` and `area` add up a section's `branches`
    neuroml: str | None = None  # the channel file that stands for it in a NeuroML export
    file: str | None = Field(default=None, exclude=True)  # for messages: no part of the model

    @model_validator(mode="after")
    def _within_limit(self) -> "ModFile":
        if len(self.text) > MAX_BYTES:
            raise Mistake(f"is larger than the limit of {MAX_BYTES:,} bytes", "text")
        return self

    @property
    def declared(self) -> Declarations:
        return declarations(self.text)

    @property
    def label(self) -> str:
        return self.file or "the file"
