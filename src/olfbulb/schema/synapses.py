"""Synapse mechanisms: the entries of `synMechParams`."""

from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import BeforeValidator, Field, model_validator

from olfbulb.schema.fields import Block, Mistake, NotNegative, Positive, Voltage, Whole, chosen_by

MAX_STATE = 30_000  # states are stored in 16 bits


class Learning(Block):
    half: Annotated[Whole, Field(ge=1, le=MAX_STATE // 2)]
    slope: Positive
    potentiate_under_ms: NotNegative
    depress_up_to_ms: NotNegative

    @property
    def state_range(self) -> tuple[int, int]:
        return 0, 2 * self.half


def weight_at(state: ArrayLike, half: ArrayLike, slope: ArrayLike) -> NDArray[np.float64]:
    """The weight, from 0 to 1, of a synapse in `state`."""
    with np.errstate(over="ignore"):
        return np.asarray(1 / (1 + np.exp(np.subtract(half, state, dtype=float) / slope)))


def state_at(weight: ArrayLike, learning: Learning) -> NDArray[np.int64]:
    """The whole-number state nearest to `weight`. That of 0 has a weight under 1e-40."""
    with np.errstate(divide="ignore"):
        odds = np.clip(np.log(weight) - np.log1p(np.negative(weight)), -100, 100)
    state = np.round(learning.half + learning.slope * odds)
    return np.asarray(np.clip(state, -MAX_STATE, MAX_STATE), dtype=np.int64)


class DoubleExponential(Block):
    tau1: Positive
    tau2: Positive
    e: Voltage

    @model_validator(mode="after")
    def _rises_faster(self) -> Self:
        if self.tau1 >= self.tau2:
            raise Mistake(f"the rise, tau1, must be shorter than the decay, tau2 ({self.tau2:g})")
        return self


class Exp2Syn(DoubleExponential):
    mod: Literal["Exp2Syn"]


class Gaba(DoubleExponential):
    mod: Literal["Gaba"]
    peak_ns: NotNegative
    learning: Learning


class AmpaNmda(Block):
    mod: Literal["AmpaNmda"]
    peak_ns: NotNegative
    e: Voltage
    ampa_decay_ms: Positive
    nmda_ratio: NotNegative
    nmda_pulse_ms: Positive
    nmda_binding_per_ms: NotNegative
    nmda_unbinding_per_ms: Positive
    magnesium_ratio: NotNegative
    magnesium_slope_per_mv: Annotated[NotNegative, Field(le=0.15)]
    learning: Learning


Plastic = AmpaNmda | Gaba
SynapseMechanism = Annotated[
    AmpaNmda | Gaba | Exp2Syn,
    BeforeValidator(chosen_by("mod", {"AmpaNmda": AmpaNmda, "Gaba": Gaba, "Exp2Syn": Exp2Syn})),
]
