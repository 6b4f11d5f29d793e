"""How a synapse releases, where each spike does not simply release the same amount."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from olfbulb.schema.cells import CALCIUM_INSIDE
from olfbulb.schema.channels import VOLTAGE_RANGE_MV
from olfbulb.schema.expressions import evaluate, names_in
from olfbulb.schema.fields import (
    Block,
    Expression,
    Mistake,
    Name,
    NotNegative,
    Number,
    Positive,
    check_new,
    check_reads,
)

PRESYNAPTIC = ("v", CALCIUM_INSIDE)  # what graded release can follow, in mV and mM
_GRID = np.meshgrid(np.linspace(*VOLTAGE_RANGE_MV, 201), np.geomspace(1e-8, 10, 46))


class Release(Block):
    """Graded release: the transmitter follows the presynaptic compartment at every step."""

    transmitter: Expression  # held between 0 and 1
    parameters: dict[Name, Number] = Field(default_factory=dict)
    ampa_rise_ms: Positive | None = None  # at full transmitter

    @model_validator(mode="after")
    def _can_be_worked_out(self) -> Self:
        for name in self.parameters:
            check_new(name, list(PRESYNAPTIC), "parameters", name)
        check_reads(self.transmitter, [*PRESYNAPTIC, *self.parameters], "transmitter")
        for name in sorted(self.parameters.keys() - names_in(self.transmitter)):
            why = "the transmitter does not read this. Set it to null, or use it"
            raise Mistake(why, "parameters", name)
        if not self.reads:
            raise Mistake(f"should read the presynaptic {' or '.join(PRESYNAPTIC)}", "transmitter")
        grid = dict(zip(PRESYNAPTIC, _GRID, strict=True))
        if (wrong := np.isnan(evaluate(self.transmitter, grid | self.parameters))).any():
            given = " and ".join(f"{name} is {grid[name][wrong][0]:g}" for name in self.reads)
            raise Mistake(f"is not a number when {given}", "transmitter")
        return self

    @property
    def reads(self) -> list[str]:
        return [name for name in PRESYNAPTIC if name in names_in(self.transmitter)]


class ShortTerm(Block):
    """Depression and facilitation, after Tsodyks, Pawelzik and Markram 1998."""

    use: Annotated[Positive, Field(le=1)]  # the share of its store that a rested synapse releases
    recovery_ms: NotNegative = 0  # at 0 it does not depress
    facilitation_ms: NotNegative = 0

    @model_validator(mode="after")
    def _acts(self) -> Self:
        if not (self.recovery_ms or self.facilitation_ms):
            raise Mistake("needs 'recovery_ms' to depress, or 'facilitation_ms' to facilitate")
        return self
