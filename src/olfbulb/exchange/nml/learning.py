"""A learning rule as LEMS: the assignments that a spike makes, one after another."""

import ast
from typing import Any

import numpy as np

from olfbulb.errors import InputError
from olfbulb.exchange.nml.documents import number
from olfbulb.exchange.nml.formulas import arithmetic
from olfbulb.schema.expressions import LINOID_LIMIT, evaluate, parse
from olfbulb.schema.learning import CURVE, SINCE_POST, Learning

_LONGEST = 50  # characters of a term; NEURON cannot read a line that jNeuroML makes much longer
_OFF_ZERO = "1e-30"  # simulators differ in what H, the step function, gives at 0


def parameter_name(name: str) -> str:
    return f"{name}_param"  # the ending keeps a user's name clear of LEMS's and NEURON's


def refuse_what_lems_lacks(label: str, learning: Learning) -> None:
    """Raise InputError for a rule that would learn otherwise in NeuroML."""
    key = f"synMechParams.{label}.learning"
    instead = "Use 'olfbulb export netpyne', or export fixed weights with --set plasticity=false"
    if learning.reads_post:
        raise InputError(
            f"{key}: a rule that reads {SINCE_POST} cannot be written as NeuroML. {instead}"
        )
    values = learning.samples()
    for text in (*learning.where.values(), learning.change):
        calls = [node for node in ast.walk(parse(text)) if isinstance(node, ast.Call)]
        for term in (ast.unparse(argument) for call in calls for argument in call.args):
            if not np.isfinite(evaluate(term, values)).all():
                raise InputError(
                    f"{key}: '{term}' is not always finite, and NeuroML works out both sides of "
                    f"a choice. {instead}"
                )


class RuleSteps:
    """A rule as `steps`, which leave the whole change of p in `change`.

    An event in LEMS has no `if` and no local variables, so a choice is a sum weighted by H, and
    each part is a state of the synapse.
    """

    def __init__(self, learning: Learning) -> None:
        self.steps: list[tuple[str, str]] = []
        self._names = {name: name for name in ("interval", "p", *CURVE)}
        self._names |= {name: parameter_name(name) for name in learning.values}
        for name, text in learning.where.items():
            self._names[name] = self._part(self._code(parse(text)))
        self.steps += [
            ("change", self._code(parse(learning.change))),
            # To the nearest whole number, with halves away from 0.
            ("opposite", f"1 - 2 * H(change - {_OFF_ZERO})"),
            ("change", "opposite * ceil(opposite * change - 0.5)"),
        ]

    def _part(self, code: str) -> str:
        name = f"part{len(self.steps) + 1}"
        self.steps.append((name, code))
        return name

    def _code(self, node: Any) -> str:
        match node:
            case ast.Name():
                return self._names[node.id]
            case ast.Constant():
                return arithmetic(node, self._code)
            case ast.Call(func=ast.Name(id=name)):
                code = self._call(name, *map(self._code, node.args))
            case _:
                code = arithmetic(node, self._code)
        return code if len(code) <= _LONGEST else self._part(code)

    def _call(self, name: str, a: str, b: str = "", c: str = "") -> str:
        match name:
            case "if_positive":
                return self._choice(a, b, c)
            case "abs":
                return self._choice(a, a, f"(0 - {a})")
            case "max":
                return self._choice(f"{a} - {b}", a, b)
            case "min":
                return self._choice(f"{a} - {b}", b, a)
            case "linoid":
                apart = self._part(f"({a} / {b}) ^ 2 - {number(LINOID_LIMIT**2)}")
                u = self._part(self._choice(apart, a, b))  # never 0
                quotient = self._part(f"{u} / (1 - exp(0 - {u} / {b}))")
                return self._choice(apart, quotient, f"({b} + {a} / 2)")
        return f"{name}({a})"

    def _choice(self, test: str, if_positive: str, otherwise: str) -> str:
        holds = self._part(f"H({test} - {_OFF_ZERO})")
        return f"({holds} * {if_positive} + (1 - {holds}) * {otherwise})"
