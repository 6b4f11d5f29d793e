"""A ComponentType that gives a rate, a steady state or a time constant, as our expressions."""

import ast
import re
from typing import Any

from olfbulb.errors import caseless
from olfbulb.readers.nml.document import attribute, free_name, only, quantity, refuse
from olfbulb.schema import expressions

_WORDS = {"gt": ">", "lt": "<", "geq": ">=", "leq": "<=", "eq": "==", "neq": "!="}
_WORDS |= {"and": "and", "or": "or"}
_NAME = r"(?<![\w.])[A-Za-z_]\w*+(?!\s*\()"  # not a function, nor the exponent of a number
_MAX_DEPTH = 100
# What a type may require, in SI.
_GIVEN = {"v": "(v / 1000)", "temperature": "(celsius + 273.15)", "rateScale": "q10"}
_GIVEN |= {"alpha": "(alpha * 1000)", "beta": "(beta * 1000)"}


class Translation:
    """A type's variables as our expressions. Each joins `where` after those that it reads."""

    def __init__(self, kind: Any, user: Any, where: dict[str, str]) -> None:
        self._kind, self._user, self._where = kind, user, where
        only(kind, "Constant", "Parameter", "Requirement", "Exposure", "Dynamics")
        for dynamics in kind.findall("Dynamics"):
            only(dynamics, "DerivedVariable", "ConditionalDerivedVariable")
        self._defined = {
            e.get("name"): e for e in kind.iter() if e.tag.endswith(("Variable", "Constant"))
        }
        self._done: dict[str, str] = {}
        self._open: list[str] = []

    def exposed(self, exposure: str) -> str:
        for name, element in self._defined.items():
            if element.get("exposure") == exposure:
                return self._variable(name)
        raise refuse(self._kind, f"'{self._kind.get('name')}' does not give '{exposure}'")

    def _variable(self, name: str) -> str:
        if name in self._done:
            return self._done[name]
        if (element := self._defined.get(name)) is None:
            if name != "type" and self._user.get(name):
                return f"({quantity(self._user, name, None)!r})"
            if name not in _GIVEN or (name in ("alpha", "beta") and name not in self._where):
                raise refuse(
                    self._kind, f"'{self._kind.get('name')}' needs '{name}', which is not known"
                )
            return _GIVEN[name] if name != "rateScale" or "q10" in self._where else "1"
        if element.tag == "Constant":
            return f"({quantity(element, 'value', None)!r})"
        if name in self._open or len(self._open) > _MAX_DEPTH:
            raise refuse(element, f"'{name}' depends on itself, or on over {_MAX_DEPTH} others")
        self._open.append(name)
        self._done[name] = self._add(name, self._definition(element), element)
        return self._done[self._open.pop()]

    def _add(self, name: str, text: str, element: Any) -> str:
        try:
            expressions.parse(text)
        except ValueError as error:
            raise refuse(element, str(error)) from None
        key = free_name(f"{self._user.tag[:7]}_{name}", {caseless(key) for key in self._where})
        self._where[key] = text
        return key

    def _definition(self, element: Any) -> str:
        if element.tag == "DerivedVariable":
            return self._text(element, "value")
        cases = sorted(element.findall("Case"), key=lambda case: case.get("condition") is None)
        if not cases:
            raise refuse(element, "needs <Case>")
        text = self._text(cases[-1], "value")
        for case in reversed(cases[:-1]):
            parts = (self._text(case, "condition"), self._text(case, "value"), text)
            text = f"if_positive({', '.join(self._add('case', part, case) for part in parts)})"
        return text

    def _text(self, element: Any, key: str) -> str:
        given = attribute(element, key)
        text = re.sub(rf"\.({'|'.join(_WORDS)})\.", lambda m: f" {_WORDS[m[1]]} ", given)
        text = re.sub(
            _NAME, lambda m: m[0] if m[0] in ("and", "or") else self._variable(m[0]), text
        )
        try:
            tree = ast.parse(" ".join(text.replace("^", "**").split()), mode="eval")
            return ast.unparse(_Arithmetic().visit(tree)).replace("**", "^")
        except (SyntaxError, ValueError, KeyError, MemoryError, RecursionError):
            raise refuse(element, f"cannot read '{given[:80]}'") from None


class _Arithmetic(ast.NodeTransformer):
    """A rewriting of each condition as a number that is 1 where it holds, and 0 elsewhere."""

    def _written(self, text: str, *parts: ast.expr) -> ast.expr:
        filled = text.format(*(f"({ast.unparse(self.visit(part))})" for part in parts))
        return ast.parse(filled, mode="eval").body

    def visit_Compare(self, node: ast.Compare) -> ast.expr:
        forms: dict[type, str] = {ast.Gt: "{0} - {1}, 1, 0", ast.Lt: "{1} - {0}, 1, 0"}
        forms |= {ast.GtE: "{1} - {0}, 0, 1", ast.LtE: "{0} - {1}, 0, 1"}
        forms |= {ast.NotEq: "abs({0} - {1}), 1, 0", ast.Eq: "abs({0} - {1}), 0, 1"}
        (operator,), (right,) = node.ops, node.comparators
        return self._written(f"if_positive({forms[type(operator)]})", node.left, right)

    def visit_BoolOp(self, node: ast.BoolOp) -> ast.expr:
        sign = " * " if isinstance(node.op, ast.And) else " + "
        return self._written(sign.join(["{}"] * len(node.values)), *node.values)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        forms = {
            "ln": "log({0})",
            "H": "(1 + if_positive({0}, 1, 0) - if_positive(-{0}, 1, 0)) / 2",
        }
        if isinstance(node.func, ast.Name) and node.func.id in forms and len(node.args) == 1:
            return self._written(forms[node.func.id], *node.args)
        return self.generic_visit(node)
