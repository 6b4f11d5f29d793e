"""Synapse mechanisms: the entries of `synMechParams`."""

from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from olfbulb.schema import netpyne_only
from olfbulb.schema.fields import (
    Block,
    Mistake,
    Name,
    NotNegative,
    Number,
    Positive,
    Voltage,
    chosen_by,
    with_defaults,
)
from olfbulb.schema.learning import MAX_STATE as MAX_STATE
from olfbulb.schema.learning import Learning, fixed
from olfbulb.schema.release import Release, ShortTerm
from olfbulb.schema.rule_expressions import refuse_varying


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
        if self.tau1 == self.tau2 and isinstance(self, Exp2Syn):
            self.tau1 *= 0.9999  # an alpha function, as NEURON makes it
        if self.tau1 >= self.tau2 and not getattr(self, "release", None):
            raise Mistake(f"the rise, tau1, must be shorter than the decay, tau2 ({self.tau2:g})")
        return self


class Exp2Syn(DoubleExponential):
    mod: Literal["Exp2Syn"]

    @model_validator(mode="before")
    @classmethod
    def _with_neurons_values(cls, block: Any) -> Any:
        return with_defaults(block, {"tau1": 0.1, "tau2": 10, "e": 0})


class ExpSyn(Block):
    mod: Literal["ExpSyn"]
    tau: Positive = 0.1
    e: Voltage = 0


class OwnSynapse(BaseModel):
    """A point process from `mod_files`. Its other keys are that file's parameters."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Number]
    mod: str

    @property
    def values(self) -> dict[str, float]:
        return self.__pydantic_extra__


class OwnHalf(OwnSynapse):
    """Such a point process as one half of a reciprocal synapse."""

    peak_ns: NotNegative
    learning: Learning = Field(default_factory=fixed)
    short_term: ShortTerm | None = None
    presynaptic: dict[Name, Literal["v", "cai"]] = Field(default_factory=dict)  # by its variable
    weight_variable: Name = "weight"  # of a graded one; it is kept at the learned conductance in µS

    @model_validator(mode="after")
    def _by_spike_or_graded(self) -> Self:
        if self.presynaptic and self.short_term:
            raise Mistake("has to be part of a graded mod file's own equations", "short_term")
        if not self.presynaptic and self.weight_variable != "weight":
            why = "needs 'presynaptic': a spike brings its weight to NET_RECEIVE"
            raise Mistake(why, "weight_variable")
        return self


class _MayBeGraded:
    """What the built-in halves have in common with a user's own."""

    weight_variable: ClassVar[str] = "weight"

    @property
    def presynaptic(self) -> dict[str, str]:
        """What its point process's variables follow. It is empty unless release is graded."""
        release: Release | None = getattr(self, "release")  # noqa: B009
        return {f"{name}_pre": name for name in release.reads} if release else {}


class Gaba(DoubleExponential, _MayBeGraded):
    mod: Literal["Gaba"]
    peak_ns: NotNegative
    learning: Learning = Field(default_factory=fixed)
    short_term: ShortTerm | None = None
    release: Release | None = None

    @model_validator(mode="after")
    def _has_no_ampa(self) -> Self:
        if self.release and self.release.ampa_rise_ms:
            raise Mistake("is for AmpaNmda: GABA receptors rise by tau1", "release", "ampa_rise_ms")
        return self


class AmpaNmda(Block, _MayBeGraded):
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
    learning: Learning = Field(default_factory=fixed)
    short_term: ShortTerm | None = None
    release: Release | None = None

    @model_validator(mode="after")
    def _ampa_rises(self) -> Self:
        if self.release and not self.release.ampa_rise_ms:
            raise Mistake("is missing", "release", "ampa_rise_ms")
        return self


Plastic = AmpaNmda | Gaba | OwnHalf
BUILT_IN: dict[str, type[Block]] = {
    "AmpaNmda": AmpaNmda,
    "Gaba": Gaba,
    "Exp2Syn": Exp2Syn,
    "ExpSyn": ExpSyn,
}


def _has_plain_values(block: Any) -> Any:
    for key in netpyne_only.NAMES["synMechParams"] if isinstance(block, dict) else ():
        if key in block:
            raise Mistake(netpyne_only.refusal(key), key)
    return refuse_varying(block)


def _by_mod(block: Any) -> Any:
    if not (isinstance(block, dict) and block.keys() & {"peak_ns", "learning", "presynaptic"}):
        return chosen_by("mod", BUILT_IN, otherwise=OwnSynapse)(block)
    given = {key: value for key, value in block.items() if value is not None}
    if "learning" in given and given.get("mod") in ("ExpSyn", "Exp2Syn"):
        raise Mistake("belongs in the rule of connParams that uses this synapse", "learning")
    return chosen_by("mod", BUILT_IN, otherwise=OwnHalf)(given)


SynapseMechanism = Annotated[
    AmpaNmda | Gaba | Exp2Syn | ExpSyn | OwnHalf | OwnSynapse,
    BeforeValidator(_by_mod),
    BeforeValidator(_has_plain_values),
]
