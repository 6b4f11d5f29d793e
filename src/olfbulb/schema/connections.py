"""NetPyNE's own rules in `connParams`: those from somata to synapses, and gap junctions."""

from typing import Annotated, Any, ClassVar, Self

from pydantic import AfterValidator, BeforeValidator, Field, TypeAdapter, model_validator

from olfbulb.errors import same_name
from olfbulb.schema.cells import SOMA
from olfbulb.schema.conditions import Conditions
from olfbulb.schema.fields import (
    Block,
    Count,
    Mistake,
    Names,
    NotNegative,
    Voltage,
    Whole,
    as_list,
    listed,
)
from olfbulb.schema.learning import Learning
from olfbulb.schema.netpyne_only import Pattern, refusal
from olfbulb.schema.network import HALVES, Rule
from olfbulb.schema.release import ShortTerm
from olfbulb.schema.rule_expressions import Value, Values, or_expression, words_in

MAX_DELAY_MS = 1000
MAX_JUNCTIONS = 100_000
MOST_DRAWS_BY_PAIR = 10_000_000  # a rule with more pairs draws only those that it may connect
WAYS = ("probability", "convergence", "divergence", "connList")  # without one, all are connected
# NetPyNE's own values of `connFunc`, which only repeat what the rule's keys say.
_FUNCTIONS = {
    **dict(zip(("probConn", "convConn", "divConn", "fromListConn"), WAYS, strict=True)),
    "fullConn": None,
}
_FLAG: TypeAdapter[bool | None] = TypeAdapter(bool | None)
_SYNAPSES = TypeAdapter(Annotated[Whole, Field(ge=1, le=1000)])


def _synapse_counts(given: Any) -> Any:
    if isinstance(given, list | tuple):
        return [_SYNAPSES.validate_python(each) for each in given]
    if isinstance(given, str) and "(" in given and words_in(given):
        raise ValueError(refusal(Pattern.SYNAPSE_COUNT))
    return _SYNAPSES.validate_python(given)


SynapseCounts = Annotated[int | list[int], BeforeValidator(_synapse_counts)]
Factors = list[NotNegative] | None
Partners = Annotated[int | str, or_expression(Annotated[NotNegative, AfterValidator(round)])]


class Pairing(Block):
    """The part of a rule that chooses pairs of cells."""

    in_netpyne: ClassVar[tuple[str, ...]] = ("connParams",)

    preConds: Conditions
    postConds: Conditions
    probability: Value | None = None
    convergence: Partners | None = None
    divergence: Partners | None = None
    connList: list[tuple[Count, Count]] | None = None
    draw_each_pair: bool | None = None  # however many there are

    @model_validator(mode="after")
    def _chooses_one_way(self) -> Self:
        if len(ways := [key for key in WAYS if getattr(self, key) is not None]) > 1:
            raise Mistake(f"cannot go with '{ways[0]}': set one of them to null", ways[1])
        if isinstance(self.probability, float) and not 0 <= self.probability <= 1:
            raise Mistake("should lie between 0 and 1", "probability")
        return self

    @property
    def way(self) -> str | None:
        """The key that chooses its pairs."""
        return next((key for key in WAYS if getattr(self, key) is not None), None)

    def _check_sections(self, key: str) -> None:
        count = len(listed(getattr(self, key)))
        if self.connList is not None and count not in (1, len(self.connList)):
            raise Mistake("should be one name, or a list with one for each pair", key)


class Connection(Pairing):
    synMech: Names | None = None  # by default the first
    weight: Values = 1.0  # µS for ExpSyn and Exp2Syn. Both defaults follow the experiment's
    delay: Values = 1.0
    synMechWeightFactor: Factors = None
    synMechDelayFactor: Factors = None
    synMechLocFactor: Factors = None
    sec: Names = SOMA
    loc: Values | None = None
    synsPerConn: SynapseCounts = 1
    own_draws: bool | None = None  # no synapse shares a draw with another, or with another rule
    threshold: Voltage | None = None  # NetPyNE's examples state it, and NetPyNE ignores it
    # Ours. `weight` is then that of a rested synapse at full strength.
    learning: Learning | None = None
    initial_state: Count | None = None  # by default `half`, where the weight is 0.5
    short_term: ShortTerm | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self._check_sections("sec")
        if self.initial_state is not None:
            if not self.learning:
                raise Mistake("needs 'learning'", "initial_state")
            if self.initial_state > (highest := self.learning.state_range[1]):
                raise Mistake(f"should lie between 0 and {highest}", "initial_state")
        return self

    @property
    def is_plastic(self) -> bool:
        return bool(self.learning or self.short_term)

    @property
    def synMechs(self) -> list[str]:
        return listed(self.synMech)


class Junction(Pairing):
    """Ohmic gap junctions, each between `preSec` of one cell and `sec` of another."""

    gapJunction: bool
    sisters: bool = False  # whether only cells of the same glomerulus are paired
    weight: Values  # µS
    preSec: Names = SOMA
    preLoc: Values = 0.5
    sec: Names = SOMA
    loc: Values = 0.5

    @model_validator(mode="before")
    @classmethod
    def _is_no_synapse(cls, block: Any) -> Any:
        for key in ("synMech", "delay") if isinstance(block, dict) else ():
            if (given := same_name(key, block)) and block[given] is not None:
                why = "a gap junction has none: it is a conductance of 'weight' µS"
                raise Mistake(f"{why}. {refusal(Pattern.JUNCTION)}", given)
        return block

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.sisters and self.connList is not None:
            raise Mistake("cannot go with 'connList', which names the pairs itself", "sisters")
        for key in ("weight", "preLoc", "loc"):
            given = getattr(self, key)
            is_nested = any(isinstance(value, list) for value in as_list(given))
            if is_nested or (isinstance(given, list) and len(given) != len(self.connList or ())):
                raise Mistake("should be one value, or a list with one for each of connList", key)
            for value in as_list(given):
                if isinstance(value, float) and value < 0:
                    raise Mistake("should be 0 or more", key)
                if isinstance(value, float) and value > 1 and key != "weight":
                    raise Mistake("should lie between 0 and 1", key)
        self._check_sections("preSec")
        self._check_sections("sec")
        return self


def _is_set(given: Any, key: str) -> bool:
    try:
        return bool(_FLAG.validate_python(given))
    except ValueError:
        raise Mistake("should be true or false", key) from None


def _by_kind(block: Any) -> Rule | Connection | Junction:
    if not isinstance(block, dict):
        raise ValueError("should be a block of keys and values")
    if (key := same_name("connFunc", block)) and (name := same_name(str(block[key]), _FUNCTIONS)):
        rule = _by_kind({other: value for other, value in block.items() if other != key})
        if (way := getattr(rule, "way", "spine")) != _FUNCTIONS[name]:
            raise Mistake(f"cannot go with '{way}'" if way else f"needs '{_FUNCTIONS[name]}'", key)
        return rule
    if flag := same_name("gapJunction", block):
        if _is_set(block[flag], flag):
            return Junction.model_validate(block)
        block = {key: value for key, value in block.items() if key != flag}
    is_reciprocal = any(same_name(key, block) for key in ("connFunc", "spine", *HALVES))
    return (Rule if is_reciprocal else Connection).model_validate(block)


AnyRule = Annotated[Rule | Connection | Junction, BeforeValidator(_by_kind)]
