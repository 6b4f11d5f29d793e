"""A gate's expressions as LEMS: a standard form where one is exact, or else a type of its own."""

import ast
import re
from collections.abc import Callable, Mapping
from typing import Any

import neuroml
import numpy as np

from olfbulb.arrays import Floats
from olfbulb.exchange.nml.documents import number
from olfbulb.schema.cells import CALCIUM_INSIDE
from olfbulb.schema.channels import CALCIUM_RANGE_MM, VOLTAGE_RANGE_MV
from olfbulb.schema.expressions import LINOID_LIMIT, OPERATORS, evaluate, parse

_VOLTAGES = np.linspace(*VOLTAGE_RANGE_MV, 97) + 0.0123  # clear of the usual singular points
# A standard form has to hold at any temperature, and with any calcium.
_CELSIUS = np.resize([6.3, 35.0], (8, 1))
_CALCIUM = np.geomspace(*CALCIUM_RANGE_MM, len(_CELSIUS))[:, None]

_LONGEST = 70  # characters of a term; NEURON cannot read a line that jNeuroML makes much longer
_Cases = list[tuple[str | None, str]]  # conditions and values; the last has no condition


class Formulas:
    """The named values that one gate can use, as text and on a grid of voltages."""

    def __init__(self, parameters: Mapping[str, float], where: Mapping[str, str]) -> None:
        self.texts = {name: repr(value) for name, value in parameters.items()} | dict(where)
        self._values: dict[str, Any] = {"v": _VOLTAGES, "celsius": _CELSIUS}
        self._values[CALCIUM_INSIDE] = _CALCIUM
        for name, text in self.texts.items():
            self._values[name] = evaluate(text, self._values)

    def curve(self, text: str) -> Floats:
        return np.asarray(evaluate(text, self._values) + np.zeros((len(_CELSIUS), len(_VOLTAGES))))

    def equal(self, one: str, other: str) -> bool:
        return bool(np.allclose(self.curve(one), self.curve(other), rtol=1e-11, atol=0))

    def constant(self, text: str) -> float | None:
        first = float(self.curve(text)[0, 0])
        return first if self.equal(text, repr(first)) else None

    def standard(self, text: str) -> tuple[str, float, float, float] | None:
        """The shape (Exp, Sigmoid or ExpLinear) that `text` has, its rate, midpoint and scale."""
        for call in ast.walk(parse(text)):
            match call:
                case ast.Call(func=ast.Name(id="exp"), args=[inner]):
                    x, shapes = ast.unparse(inner), {"Exp": "exp(X)", "Sigmoid": "1 / (1 + exp(X))"}
                case ast.Call(func=ast.Name(id="linoid"), args=[u, k]):
                    x = f"({ast.unparse(u)}) / ({ast.unparse(k)})"
                    shapes = {"ExpLinear": "linoid(X, 1)"}
                case _:
                    continue
            ends = self.curve(x)[0, [0, -1]]
            if not (np.isfinite(ends).all() and ends[0] != ends[1]):
                continue
            scale = _tidy((_VOLTAGES[-1] - _VOLTAGES[0]) / (ends[1] - ends[0]))
            midpoint = _tidy(_VOLTAGES[0] - ends[0] * scale)
            for shape, form in shapes.items():
                form = form.replace("X", f"(v - {midpoint!r}) / {scale!r}")
                with np.errstate(all="ignore"):
                    rate = _tidy(np.median(self.curve(text) / self.curve(form)))
                if np.isfinite(rate) and self.equal(text, f"{rate!r} * {form}"):
                    return shape, rate, midpoint, -scale if shape == "Sigmoid" else scale
        return None


def _tidy(value: Any) -> float:
    """The value without its last digits, which come from rounding."""
    return float(f"{round(float(value), 11) if abs(value) > 1 else float(value):.13g}")


class OwnType:
    """A ComponentType that works in mV, ms and °C as plain numbers.

    jNeuroML's NMODL works out all plain variables before any conditional one, and a gate's own
    `alpha` and `beta` after both. So whatever reads a conditional variable is conditional too, and
    the rates are worked out again here.
    """

    def __init__(self, formulas: Formulas) -> None:
        self._texts = formulas.texts
        self._parts = 0
        self._known: set[str] = set()
        self._requirements: list[Any] = []
        self._constants = {"MV": ("voltage", "1 mV"), "MS": ("time", "1 ms")}
        self._dynamics = neuroml.Dynamics()

    def defined(self, name: str, text: str, is_time: bool) -> Any:
        key, dimension = ("t", "time") if is_time else ("x", "none")
        self._define(key, self._cases(parse(text)), dimension, " * MS" * is_time, exposure=key)
        base = "baseVoltageConcDep" if "MM" in self._constants else "baseVoltageDep"
        return neuroml.ComponentType(
            name=name,
            extends=base + ("Time" if is_time else "Variable"),
            Constant=[neuroml.Constant(key, *given) for key, given in self._constants.items()],
            Requirement=self._requirements,
            Dynamics=[self._dynamics],
        )

    def _define(
        self, name: str, cases: _Cases, dimension: str = "none", unit: str = "", **more: str
    ) -> str:
        conditional = self._dynamics.ConditionalDerivedVariable
        words = set(re.findall(r"\w+", cases[0][1]))
        if len(cases) == 1 and not words & {variable.name for variable in conditional}:
            plain = neuroml.DerivedVariable(name, dimension, value=cases[0][1] + unit, **more)
            self._dynamics.DerivedVariable.append(plain)
        else:
            cases = cases if len(cases) > 1 else [("1 .gt. 0", cases[0][1]), *cases]
            listed = [neuroml.Case(condition, value + unit) for condition, value in cases]
            conditional.append(
                neuroml.ConditionalDerivedVariable(name, dimension, Case=listed, **more)
            )
        return name

    def _variable(self, name: str) -> str:
        ours = f"{name}_value"  # the ending keeps a user's name clear of LEMS's and NEURON's
        if name not in self._known:
            self._known.add(name)
            if name == "v":
                self._define(ours, [(None, "v / MV")])
            elif name == "celsius":
                self._requirements.append(neuroml.Requirement("temperature", "temperature"))
                self._constants["KELVIN"] = ("temperature", "1 K")
                self._define(ours, [(None, "temperature / KELVIN - 273.15")])
            elif name not in self._texts:
                self._constants["MM"] = ("concentration", "1 mM")
                self._define(ours, [(None, "caConc / MM")])
            else:
                self._define(ours, self._cases(parse(self._texts[name])))
        return ours

    def _code(self, node: Any) -> str:
        cases = self._cases(node)
        if len(cases) == 1 and len(cases[0][1]) <= _LONGEST:
            return cases[0][1]
        self._parts += 1
        return self._define(f"part{self._parts}", cases)

    def _cases(self, node: Any) -> _Cases:
        match node:
            case ast.Name():
                return [(None, self._variable(node.id))]
            case ast.Call(func=ast.Name(id=name)):
                return _call(name, *map(self._code, node.args))
        return [(None, arithmetic(node, self._code))]


def _call(name: str, a: str, b: str = "", c: str = "") -> _Cases:
    near_zero = f"({a} / {b}) ^ 2 .lt. {number(LINOID_LIMIT**2)}"
    conditional: dict[str, _Cases] = {
        "abs": [(f"{a} .lt. 0", f"(0 - {a})"), (None, a)],
        "if_positive": [(f"{a} .gt. 0", b), (None, c)],
        "linoid": [(near_zero, f"({b} + {a} / 2)"), (None, f"({a} / (1 - exp(0 - {a} / {b})))")],
        "max": [(f"{a} .gt. {b}", a), (None, b)],
        "min": [(f"{a} .lt. {b}", a), (None, b)],
    }
    return conditional.get(name, [(None, f"{name}({a})")])


def arithmetic(node: Any, code: Callable[[Any], str]) -> str:
    """LEMS for a number, a sign or an operator, whose operands `code` writes."""
    match node:
        case ast.UnaryOp(op=ast.USub()):
            return f"(0 - {code(node.operand)})"
        case ast.UnaryOp():
            return code(node.operand)
        case ast.BinOp():
            return f"({code(node.left)} {OPERATORS[type(node.op)][1]} {code(node.right)})"
    return number(node.value)
