"""NetPyNE's expressions in rules and inputs: what they may name, and the values that hold one."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, TypeAdapter

from olfbulb.schema import expressions, netpyne_only
from olfbulb.schema.fields import Mistake, Number

# Beside those of any expression: name: (number of arguments, on arrays)
FUNCTIONS: dict[str, tuple[int, Callable[..., Any]]] = {
    **{name: (1, getattr(np, name)) for name in ("sin", "cos", "tan", "log10", "ceil", "round")},
    **{name: (2, getattr(np, name)) for name in ("arctan2", "remainder", "floor_divide")},
    "pow": (2, np.power),
    "int": (1, np.trunc),
    "float": (1, np.positive),
}
# The random functions of NEURON, with their numbers of arguments.
DRAWS = {"negexp": 1, "poisson": 1, "geometric": 1} | dict.fromkeys(
    ("uniform", "discunif", "normal", "lognormal", "binomial", "erlang", "weibull"), 2
)
SIGNATURES = (*((name, entry[0]) for name, entry in FUNCTIONS.items()), *DRAWS.items())

PLACES = [f"{axis}{norm}" for norm in ("", "norm") for axis in "xyz"]
OF_SENDER, OF_RECEIVER, _APART = (
    [f"{of}_{place}" for place in PLACES] for of in ("pre", "post", "dist")
)
OF_PAIR = [*OF_SENDER, *OF_RECEIVER, *_APART, "dist_2D", "dist_3D"]
_NUMBER = TypeAdapter(Number)


def words_in(text: str) -> set[str]:
    return set(re.findall(r"[A-Za-z_]\w*", text))


def refuse_varying(block: Any) -> Any:
    """Return a block of plain values, unless one differs by cell or segment, as NetPyNE's can."""
    varying = {*DRAWS, *PLACES, *OF_RECEIVER, "dist_path", "dist_euclidean", "post_dist_path"}
    for key, value in block.items() if isinstance(block, dict) else ():
        is_expression = isinstance(value, str) and varying & words_in(value) - {value}
        if is_expression or (isinstance(value, list) and key != "pt3d"):
            raise Mistake(netpyne_only.refusal(netpyne_only.Pattern.VARYING), key)
    return block


def _number_or_expression(kind: TypeAdapter[Any], given: Any) -> Any:
    if isinstance(given, str):
        try:
            _NUMBER.validate_python(given)
        except ValueError:
            if lacking := words_in(given).intersection(netpyne_only.NAMES["expressions"]):
                raise ValueError(netpyne_only.refusal(min(lacking))) from None
            expressions.parse(given, SIGNATURES)
            return given
    return kind.validate_python(given)


def or_expression(kind: Any) -> BeforeValidator:
    """Accept a number of that kind, or an expression, whose variables are checked later."""
    return BeforeValidator(partial(_number_or_expression, TypeAdapter(kind)))


def _nested(given: Any) -> Any:
    if isinstance(given, list | tuple):
        return [_nested(each) for each in given]
    return _number_or_expression(_NUMBER, given)


def flattened(given: Any) -> Iterator[Any]:
    """Yield a value, or all those in a list of lists."""
    if isinstance(given, list):
        for each in given:
            yield from flattened(each)
    elif given is not None:
        yield given


Value = Annotated[float | str, or_expression(Number)]
Values = Annotated[float | str | list[Any], BeforeValidator(_nested)]
