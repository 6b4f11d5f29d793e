"""Arithmetic in model files: parsed against a short list, and never run as Python."""

import ast
from collections.abc import Callable, Mapping
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from olfbulb.errors import unknown

MAX_CHARACTERS = 300
LINOID_LIMIT = 1e-6  # below this |u/k| the quotient loses its digits, and the series takes over

Signatures = tuple[tuple[str, int], ...]  # functions' names and numbers of arguments


def _linoid(u: Any, k: Any) -> Any:
    ratio = np.divide(u, k)
    return np.where(np.abs(ratio) < LINOID_LIMIT, k + u / 2, u / -np.expm1(-ratio))


# name: (number of arguments, on arrays, in NMODL)
FUNCTIONS: dict[str, tuple[int, Callable[..., Any], str]] = {
    "abs": (1, np.abs, "fabs"),
    "cosh": (1, np.cosh, "cosh"),
    "exp": (1, np.exp, "exp"),
    "if_positive": (3, lambda x, a, b: np.where(np.greater(x, 0), a, b), "if_positive"),
    "linoid": (2, _linoid, "linoid"),
    "log": (1, np.log, "log"),
    "max": (2, np.maximum, "larger"),
    "min": (2, np.minimum, "smaller"),
    "sinh": (1, np.sinh, "sinh"),
    "sqrt": (1, np.sqrt, "sqrt"),
    "tanh": (1, np.tanh, "tanh"),
}
OPERATORS: dict[type[ast.operator], tuple[Callable[..., Any], str]] = {
    ast.Add: (np.add, "+"),
    ast.Sub: (np.subtract, "-"),
    ast.Mult: (np.multiply, "*"),
    ast.Div: (np.divide, "/"),
    ast.Pow: (np.power, "^"),
}
_AS_FUNCTIONS: dict[type, str] = {
    ast.Gt: "if_positive({} - {}, 1, 0)",
    ast.LtE: "if_positive({} - {}, 0, 1)",
    ast.Lt: "if_positive({1} - {0}, 1, 0)",
    ast.GtE: "if_positive({1} - {0}, 0, 1)",
    ast.NotEq: "if_positive(abs({} - {}), 1, 0)",
    ast.Eq: "if_positive(abs({} - {}), 0, 1)",
    ast.IfExp: "if_positive(abs({}), {}, {})",
    ast.Mod: "remainder({}, {})",
    ast.FloorDiv: "floor_divide({}, {})",
}


@lru_cache(maxsize=1024)
def parse(text: str, more: Signatures = ()) -> ast.expr:
    """The tree of `text`. Raises ValueError for anything but arithmetic and `more` functions.

    Those come with NetPyNE's expressions, which also have Python's comparisons and conditionals.
    """
    if len(text) > MAX_CHARACTERS:
        raise ValueError(f"an expression may have {MAX_CHARACTERS} characters at most")
    plain = " ".join(text.replace("^", "**").replace("−", "-").split())
    try:
        tree = ast.parse(plain, mode="eval").body
    except (SyntaxError, ValueError, MemoryError):
        raise ValueError(f"cannot read '{text}' as arithmetic") from None
    if more:
        tree = _AsArithmetic().visit(tree)
    _check(tree, {name: entry[0] for name, entry in FUNCTIONS.items()} | dict(more))
    return tree


class _AsArithmetic(ast.NodeTransformer):
    """Writes Python's other operators with functions, so that nothing else has to know them."""

    def visit(self, node: Any) -> Any:
        is_logic = isinstance(node, ast.BoolOp) and all(
            isinstance(each, ast.Compare | ast.BoolOp) for each in node.values
        )
        match node := self.generic_visit(node):
            case ast.Compare(left=left, ops=ops, comparators=others):
                steps = zip(ops, [left, *others], others, strict=False)
                return _folded("min", [_written(type(op), a, b) for op, a, b in steps])
            case ast.BoolOp(op=op, values=values) if is_logic:
                return _folded("min" if isinstance(op, ast.And) else "max", values)
            case ast.IfExp(test=test, body=body, orelse=otherwise):
                return _written(ast.IfExp, test, body, otherwise)
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _AS_FUNCTIONS:
                return _written(type(op), left, right)
            case ast.Call(func=ast.Name(id="min" | "max" as name), args=[_, _, *_], keywords=[]):
                return _folded(name, node.args)
        return node


def _written(operator: type, *operands: ast.expr) -> ast.expr:
    texts = [f"({ast.unparse(each)})" for each in operands]
    # A chain of comparisons repeats its operands, so nested ones could grow without end.
    if operator not in _AS_FUNCTIONS or sum(map(len, texts)) > 10 * MAX_CHARACTERS:
        raise ValueError("compare numbers or short terms, with < <= > >= == or !=")
    return ast.parse(_AS_FUNCTIONS[operator].format(*texts), mode="eval").body


def _folded(function: str, operands: list[ast.expr]) -> ast.expr:
    return reduce(lambda a, b: ast.Call(ast.Name(function), [a, b], []), operands)


def _check(node: ast.expr, arguments: Mapping[str, int]) -> None:
    match node:
        case ast.Name():
            pass
        case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
            if not abs(value) < 1e300:
                raise ValueError("a number in the expression is too large")
        case ast.UnaryOp(op=ast.USub() | ast.UAdd()):
            _check(node.operand, arguments)
        case ast.BinOp() if type(node.op) in OPERATORS:
            _check(node.left, arguments)
            _check(node.right, arguments)
        case ast.Call(func=ast.Name(id=name), keywords=[]):
            if name not in arguments:
                raise ValueError(unknown("function", name, arguments))
            if len(node.args) != arguments[name]:
                raise ValueError(f"{name} takes {arguments[name]} argument(s)")
            for argument in node.args:
                _check(argument, arguments)
        case _:
            raise ValueError(
                f"'{ast.unparse(node)}' is not allowed: use numbers, names, + - * / ^ "
                f"and {', '.join(arguments)}"
            )


@lru_cache(maxsize=1024)
def names_in(text: str, more: Signatures = ()) -> frozenset[str]:
    """The variables that `text` reads."""
    nodes = list(ast.walk(parse(text, more)))
    called = [node.func for node in nodes if isinstance(node, ast.Call)]
    return frozenset(n.id for n in nodes if isinstance(n, ast.Name) and n not in called)


def evaluate(text: str, values: Mapping[str, Any], more: Signatures = ()) -> Any:
    """The value of `text`, a number or an array. Overflow gives inf or nan, not an error.

    `values` has the variables, and the `more` functions.
    """

    def value(node: Any) -> Any:
        match node:
            case ast.Name():
                return values[node.id]
            case ast.UnaryOp():
                return value(node.operand) * (-1 if isinstance(node.op, ast.USub) else 1)
            case ast.BinOp():
                return OPERATORS[type(node.op)][0](value(node.left), value(node.right))
            case ast.Call(func=ast.Name(id=name)):
                function = FUNCTIONS[name][1] if name in FUNCTIONS else values[name]
                return function(*map(value, node.args))
        return float(node.value)

    with np.errstate(all="ignore"):
        return value(parse(text, more))


def with_definitions(where: Mapping[str, str], values: Mapping[str, Any]) -> dict[str, Any]:
    """Return `values` with those of the named expressions, each of which may read the earlier."""
    extended = dict(values)
    for name, text in where.items():
        extended[name] = evaluate(text, extended)
    return extended


def to_nmodl(text: str, names: Mapping[str, str]) -> str:
    """Return `text` in NMODL, with each variable replaced by its entry in `names`."""

    def write(node: Any) -> str:
        match node:
            case ast.Name():
                return names[node.id]
            case ast.UnaryOp():
                inner = write(node.operand)
                return f"(-{inner})" if isinstance(node.op, ast.USub) else inner
            case ast.BinOp():
                return f"({write(node.left)} {OPERATORS[type(node.op)][1]} {write(node.right)})"
            case ast.Call(func=ast.Name(id=name)):
                return f"{FUNCTIONS[name][2]}({', '.join(map(write, node.args))})"
        return repr(float(node.value))

    return write(parse(text))
