"""NetPyNE's own rules in `connParams`: those from somata to synapses, and gap junctions."""

from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, Field, TypeAdapter, model_validator

from olfbulb.errors import same_name, unknown
from olfbulb.schema import expressions
from olfbulb.schema.cells import SOMA
from olfbulb.schema.conditions import Conditions
from olfbulb.schema.fields import (
    Block,
    Count,
    Mistake,
    Names,
    NotNegative,
    Number,
    Whole,
    as_list,
    listed,
)
from olfbulb.schema.network import HALVES, Rule

MAX_DELAY_MS = 1000
MAX_JUNCTIONS = 100_000
MOST_DRAWS_BY_PAIR = 10_000_000  # a rule with more pairs draws only those that it may connect
# NetPyNE's own values, which its expressions can name.
CONSTANTS = {"propVelocity": 500.0, "defaultDelay": 1.0, "defaultWeight": 1.0}
# The random functions of NEURON that an expression can call, with their numbers of arguments.
DRAWS = (("uniform", 2), ("normal", 2), ("lognormal", 2), ("negexp", 1), ("discunif", 2))
_PLACES = [f"{axis}{norm}" for norm in ("", "norm") for axis in "xyz"]
VARIABLES = (
    *(f"{of}_{place}" for of in ("pre", "post", "dist") for place in _PLACES),
    *("dist_2D", "dist_3D", "sizeX", "sizeY", "sizeZ", *CONSTANTS),
)
WAYS = ("probability", "convergence", "divergence", "connList")  # without one, all are connected
_NUMBER = TypeAdapter(Number)
_FLAG: TypeAdapter[bool | None] = TypeAdapter(bool | None)


def _number_or_expression(given: Any) -> float | str:
    try:
        return _NUMBER.validate_python(given)
    except ValueError:
        if not isinstance(given, str):
            raise ValueError("should be a number, or an expression as text") from None
    if strays := sorted(expressions.names_in(given, DRAWS).difference(VARIABLES)):
        raise ValueError(unknown("variable", strays[0], VARIABLES))
    return given


def _one_or_several(given: Any) -> Any:
    if isinstance(given, list | tuple):
        return [_number_or_expression(each) for each in given]
    return _number_or_expression(given)


Value = Annotated[float | str, BeforeValidator(_number_or_expression)]
Values = Annotated[float | str | list[float | str], BeforeValidator(_one_or_several)]


class Pairing(Block):
    """The part of a rule that chooses pairs of cells."""

    in_netpyne: ClassVar[bool] = True

    preConds: Conditions
    postConds: Conditions
    probability: Value | None = None
    convergence: Count | None = None
    divergence: Count | None = None
    connList: list[tuple[Count, Count]] | None = None
    draw_each_pair: bool | None = None  # however many there are

    @model_validator(mode="after")
    def _chooses_one_way(self) -> Self:
        if len(ways := [key for key in WAYS if getattr(self, key) is not None]) > 1:
            raise Mistake(f"cannot go with '{ways[0]}': set one of them to null", ways[1])
        if isinstance(self.probability, float) and not 0 <= self.probability <= 1:
            raise Mistake("should lie between 0 and 1", "probability")
        return self

    def _check_sections(self, key: str) -> None:
        count = len(listed(getattr(self, key)))
        if self.connList is not None and count not in (1, len(self.connList)):
            raise Mistake("should be one name, or a list with one for each pair", key)


class Connection(Pairing):
    synMech: Names
    weight: Values = CONSTANTS["defaultWeight"]  # µS for ExpSyn and Exp2Syn
    delay: Values = CONSTANTS["defaultDelay"]
    synMechWeightFactor: list[NotNegative] | None = None
    sec: Names = SOMA
    loc: Values | None = None
    synsPerConn: Annotated[Whole, Field(ge=1, le=1000)] = 1

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        lists = [key for key in ("weight", "delay", "loc") if isinstance(getattr(self, key), list)]
        for key in lists:
            what, count = self.lists_are_by
            if len(getattr(self, key)) != count:
                raise Mistake(f"should be one value, or a list with one for each {what}", key)
        if self.synMechWeightFactor and len(self.synMechWeightFactor) != len(self.synMechs):
            raise Mistake("should have a value for each synMech", "synMechWeightFactor")
        if self.synsPerConn > 1 and len(listed(self.sec)) > 1:
            raise Mistake("needs a single 'sec': give each section a rule", "synsPerConn")
        self._check_sections("sec")
        return self

    @property
    def synMechs(self) -> list[str]:
        return listed(self.synMech)

    @property
    def lists_are_by(self) -> tuple[str, int]:
        """What a list of weights, delays or places counts, and how many of those there are."""
        if self.connList is not None:
            return "pair", len(self.connList)
        if len(self.synMechs) > 1 or self.synsPerConn == 1:
            return "synMech", len(self.synMechs)
        return "synapse", self.synsPerConn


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
                raise Mistake("a gap junction has none: it is a conductance of 'weight' µS", given)
        return block

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.sisters and self.connList is not None:
            raise Mistake("cannot go with 'connList', which names the pairs itself", "sisters")
        for key in ("weight", "preLoc", "loc"):
            given = getattr(self, key)
            if isinstance(given, list) and len(given) != len(self.connList or ()):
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
    if flag := same_name("gapJunction", block):
        if _is_set(block[flag], flag):
            return Junction.model_validate(block)
        block = {key: value for key, value in block.items() if key != flag}
    is_reciprocal = any(same_name(key, block) for key in ("connFunc", "spine", *HALVES))
    return (Rule if is_reciprocal else Connection).model_validate(block)


AnyRule = Annotated[Rule | Connection | Junction, BeforeValidator(_by_kind)]
