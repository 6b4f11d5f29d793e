"""The kinds of value that a model file can hold, and the base of every block in it."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from numbers import Real
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from olfbulb import versions
from olfbulb.errors import same_name, unknown
from olfbulb.schema import expressions, netpyne_only
from olfbulb.schema.netpyne_only import Pattern, refusal
from olfbulb.schema.numbers import may_mark_thousands, typed_number

KeyPath = tuple[str, ...]


class Mistake(ValueError):
    """A wrong value at `path`, counted from the block that raises it."""

    def __init__(self, message: str, *path: str | int) -> None:
        super().__init__(message)
        self.path: KeyPath = tuple(map(str, path))


def pick(kind: str, name: str, choices: Iterable[str], *path: str | int) -> str:
    """The choice that `name` spells, or a Mistake that lists the choices."""
    valid = list(choices)
    found = same_name(name, valid)
    if found is None:
        raise Mistake(unknown(kind, name, valid), *path)
    return found


def _from_text(text: str) -> float:
    text = text.strip().replace("−", "-")
    if may_mark_thousands(",", text):
        raise ValueError(f"'{text}' could hold thousands or decimals: write it without a comma")
    if re.fullmatch(r"[\d.]+ *(-|–|to|\.\.) *[\d.]+", text):
        raise ValueError(f"'{text}' is not one number; write a range or a list as [a, b]")
    if (number := typed_number(text)) is not None:
        return number
    try:
        if not expressions.names_in(text):
            return float(expressions.evaluate(text, {}))
    except ValueError:
        pass
    raise ValueError(f"'{text[:80]}' is not a number")


def _number(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, str | Real):
        raise ValueError("should be a number")
    number = _from_text(value) if isinstance(value, str) else float(value)
    if not math.isfinite(number):
        raise ValueError(f"'{value}' is not a finite number")
    return number


def _whole(value: Any) -> int:
    number = _number(value)
    if number != round(number):
        raise ValueError(f"should be a whole number, not {number:g}")
    return round(number)


def _as_pair(value: Any) -> Any:
    if not isinstance(value, list | tuple | np.ndarray):
        return (value, value)
    if len(value) != 2:
        raise ValueError("should be one number, or two as [low, high]")
    return tuple(value)


def _triple(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 3:
        raise ValueError("should be three numbers, as [x, y, z]")
    return value


def _ordered(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] > pair[1]:
        raise ValueError("should be [low, high], the smaller number first")
    return pair


def _identifier(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,39}", text):
        raise ValueError(
            f"'{text[:80]}' cannot be a name here: use up to 40 letters, digits and "
            "underscores, a letter first"
        )
    return text


def _label(text: str) -> str:
    if not re.fullmatch(r"[^./*]{1,60}", text) or not text.isprintable():
        raise ValueError(
            f"{text[:80]!r} cannot be a label: use up to 60 characters, without . / or *. "
            + refusal(Pattern.LABEL)
        )
    return text


def _tag(text: str) -> str:
    try:
        return _identifier(text)
    except ValueError as error:
        raise ValueError(f"{error}. {refusal(Pattern.LABEL)}") from None


def as_list(given: Any) -> list[Any]:
    """Return a list or tuple as a list, and a single value as a list of one."""
    return list(given) if isinstance(given, list | tuple) else [given]


def _names(given: Any) -> str | list[str]:
    names = as_list(given)
    if not names or not all(isinstance(name, str | int) for name in names):
        raise ValueError("should be a name, or a list of names")
    return str(names[0]) if len(names) == 1 else list(map(str, names))


def listed(names: str | list[str] | None) -> list[str]:
    """The value of a `Names` field as a list."""
    return [names] if isinstance(names, str) else list(names or [])


def check_reads(text: str, known: list[str], *path: str) -> None:
    if strays := sorted(expressions.names_in(text) - set(known)):
        raise Mistake(unknown("variable", strays[0], known), *path)


def check_new(name: str, known: list[str], *path: str) -> None:
    if name in known:
        raise Mistake(f"'{name}' already has a meaning here", *path)


def check_where(where: Mapping[str, str], known: list[str], *path: str) -> list[str]:
    """Return the `known` names with those that `where` defines, each from the ones before it."""
    known = list(known)
    for name, text in where.items():
        check_new(name, known, *path, "where", name)
        check_reads(text, known, *path, "where", name)
        known.append(name)
    return known


def _expression(text: str) -> str:
    expressions.parse(text)
    return text


def _readable(version: int) -> int:
    if not 1 <= version <= (newest := versions.EXPERIMENT):
        raise ValueError(f"this olfbulb reads the formats 1 to {newest}, not {version}: upgrade it")
    return newest  # what is read is brought up to date


def one_of(kind: str, *choices: str) -> BeforeValidator:
    """Accept each of `choices` in any letter case."""
    return BeforeValidator(lambda value: pick(kind, str(value), choices))


def chosen_by(
    key: str, kinds: Mapping[str, type[BaseModel]], otherwise: type[BaseModel] | None = None
) -> Callable[[Any], Any]:
    """A validator that reads a block as the class which its `key` names, or else as `otherwise`."""

    def read(block: Any) -> Any:
        if not isinstance(block, dict):
            raise ValueError("should be a block of keys and values")
        given = same_name(key, block)
        if given is None:
            raise Mistake(f"needs '{key}', one of {', '.join(kinds)}")
        if otherwise and not same_name(str(block[given]), kinds):
            rest = {name: value for name, value in block.items() if name != given}
            return otherwise.model_validate({key: block[given], **rest})
        if block[given] in netpyne_only.NAMES["type"]:
            raise Mistake(refusal(block[given]), given)
        kind = pick(key, str(block[given]), kinds, given)
        return kinds[kind].model_validate({**block, given: kind})

    return read


Number = Annotated[float, BeforeValidator(_number)]
Positive = Annotated[Number, Field(gt=0)]
NotNegative = Annotated[Number, Field(ge=0)]
Fraction = Annotated[Number, Field(ge=0, le=1)]
Voltage = Annotated[Number, Field(ge=-150, le=150)]
Whole = Annotated[int, BeforeValidator(_whole)]
Count = Annotated[Whole, Field(ge=0)]
Name = Annotated[str, AfterValidator(_identifier)]
Tag = Annotated[str, AfterValidator(_tag)]  # a name where NetPyNE takes any text
Label = Annotated[str, AfterValidator(_label)]  # such as "mitral->cortex"
Names = Annotated[str | list[str], BeforeValidator(_names)]
Expression = Annotated[str, AfterValidator(_expression)]
Format = Annotated[Whole, AfterValidator(_readable)]
Point = Annotated[tuple[Number, Number, Number], BeforeValidator(_triple)]

# A range to draw from uniformly; one number stands for a range of no width.
_RANGE = (BeforeValidator(_as_pair), AfterValidator(_ordered))
Range = Annotated[tuple[Number, Number], *_RANGE]
PositiveRange = Annotated[tuple[Positive, Positive], *_RANGE]
NotNegativeRange = Annotated[tuple[NotNegative, NotNegative], *_RANGE]
FractionRange = Annotated[tuple[Fraction, Fraction], *_RANGE]
CountRange = Annotated[tuple[Count, Count], *_RANGE]
WholeRange = Annotated[tuple[Whole, Whole], *_RANGE]


class Block(BaseModel):
    """A block with fixed keys, which may be written in any letter case."""

    model_config = ConfigDict(coerce_numbers_to_str=True, serialize_by_alias=True)
    in_netpyne: ClassVar[tuple[str, ...]] = ()  # the places of `netpyne_only.NAMES` that it is

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, block: Any) -> Any:
        if not isinstance(block, dict):
            return block
        keys = [field.alias or name for name, field in cls.model_fields.items()]
        lacking = {key for place in cls.in_netpyne for key in netpyne_only.NAMES[place]}
        for key in sorted(lacking.intersection(block).difference(keys)):
            if block[key] not in (None, {}, []):  # NetPyNE's scripts start with empty blocks
                raise Mistake(refusal(key), key)
            block = {name: value for name, value in block.items() if name != key}
        named = {pick("key", str(key), keys, str(key)): value for key, value in block.items()}
        return {key: value for key, value in named.items() if value is not None}


def with_defaults(block: Any, defaults: Mapping[str, float]) -> Any:
    """The block with these values where it has none.

    They are no defaults of its fields, as a model's hash leaves those out, and must not change.
    """
    if not isinstance(block, dict):
        return block
    given = {key: value for key, value in block.items() if value is not None}
    return {
        key: value for key, value in defaults.items() if not same_name(key, map(str, given))
    } | given


def refuse_keys(block: Block, keys: Iterable[str], why: str) -> None:
    """Raise a Mistake if the block has a value for one of these keys."""
    for key in keys:
        if (value := getattr(block, key)) is not None and value is not False:
            raise Mistake(why, key)


@cache
def fixed_keys() -> set[str]:
    """The keys of every kind of block, as opposed to the labels that users choose."""
    kinds = [Block]
    for kind in kinds:
        kinds += kind.__subclasses__()
    return {name for kind in kinds for name in kind.model_fields}
