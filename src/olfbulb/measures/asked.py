"""Measures as a user asks for them: by name, with arguments, and for one phase."""

import inspect
import math
import re
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from pydantic import TypeAdapter, ValidationError

from olfbulb.errors import InputError, same_name, unknown
from olfbulb.measures import MEASURES, Measured
from olfbulb.measures.choosing import choose, window
from olfbulb.measures.registry import Measure
from olfbulb.results import StoredRun
from olfbulb.schema import Spec

_WITH_UNIT = re.compile(r"(.*) \((%|Hz|Hz/nA|MΩ|dB|mV|ms|µm|steps a second)\)")


def of_a_run() -> dict[str, Measure]:
    """The measures that need nothing but one run."""
    return {
        name: each for name, each in MEASURES.items() if each.needs is None and each.compare is None
    }


class Title(NamedTuple):
    """The words with which a measure's value is told."""

    words: str
    unit: str = ""
    when: str = ""

    def told(self, value: Any) -> str:
        if value is None or not math.isfinite(value):
            return f"{self.words}: no value"
        number = f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"
        return " ".join(filter(None, (f"{self.words}:", number, self.unit, self.when)))


@dataclass(frozen=True)
class Asked:
    label: str
    measure: Measure
    arguments: dict[str, Any]

    def take(self, results: StoredRun) -> Measured:
        """The measure of that run; or nan, with a warning, so that the run is not lost for it."""
        try:
            return self.measure.function(results, **self.arguments)
        except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError) as error:
            warnings.warn(f"the measure '{self.label}' has no value: {error}", stacklevel=2)
            return Measured(math.nan)

    def title(self, results: StoredRun) -> Title:
        """Return the registry's words and unit, after the user's label if it has one."""
        found = _WITH_UNIT.fullmatch(self.measure.label)
        words, unit = found.groups() if found else (self.measure.label, "")
        if not same_name(self.label, [self.measure.function.__name__]):
            words = f"{words}, '{self.label}'"
        return Title(words, unit, self._time_covered(results))

    def _time_covered(self, results: StoredRun) -> str:
        """The measure's window in words. One without a window says itself what it is of."""
        if "ms" not in _parameters(self.measure.function):
            return ""
        start, end = window(results, self.arguments.get("ms"))
        return f"from {start / 1000:g} to {end / 1000:g} s"


def own_measures(experiment: Spec) -> list[Asked]:
    """The experiment's `measures`, but for any of a phase that the run does not reach."""
    given = (experiment.measures or {}).items()
    found = (
        _asked(experiment, label, arguments, f"measures.{label}") for label, arguments in given
    )
    return [each for each in found if each]


def measure_titles(results: StoredRun) -> dict[str, Title]:
    """Return the titles of the measures in a run's summary, by label."""
    if not results.summary.get("measures"):
        return {}
    asked = own_measures(results.spec)
    return {each.label: each.title(results) for each in asked}


def named(experiment: Spec, name: str, arguments: Mapping[str, Any] = {}, place: str = "") -> Asked:
    """Return one of the experiment's own measures by its label, or else one of the registry."""
    own, place = experiment.measures or {}, place or f"--measure {name}"
    label = same_name(name, own)
    if not label and not same_name(name, of_a_run()):
        raise InputError(f"{place}: {unknown('measure', name, [*own, *of_a_run()])}")
    found = _asked(experiment, label or name, {**(own[label] if label else {}), **arguments}, place)
    if found is None:
        raise InputError(f"{place}: the run ends before its phase")
    return found


def _asked(experiment: Spec, label: str, given: Mapping[str, Any], place: str) -> Asked | None:
    arguments: dict[str, Any] = {key: value for key, value in given.items() if value is not None}
    wanted = str(arguments.pop("measure", label))
    if not (name := same_name(wanted, of_a_run())):
        raise InputError(f"{place}: {unknown('measure', wanted, of_a_run())}")
    offered = _parameters(MEASURES[name].function)
    if "phase" in arguments and "ms" in offered:
        if "ms" in arguments:
            raise InputError(f"{place}: takes 'phase' or 'ms', and not both")
        arguments["ms"] = _span_of(experiment, str(arguments.pop("phase")), place)
        if arguments["ms"] is None:
            return None
    choices = [*offered, *(["phase"] if "ms" in offered else [])]
    if strays := [key for key in arguments if key not in offered]:
        raise InputError(f"{place}: {unknown('argument', strays[0], choices)}")
    needed = [key for key, parameter in offered.items() if parameter.default is parameter.empty]
    if missing := [key for key in needed if key not in arguments]:
        raise InputError(
            f"{place}: needs {' and '.join(missing)}. Give it under 'measures', as in "
            f"--set 'measures.{label}={{{missing[0]}: ...}}'"
        )
    if "population" in arguments and not same_name(
        str(arguments["population"]), experiment.popParams
    ):
        raise InputError(
            f"{place}: {unknown('population', str(arguments['population']), experiment.popParams)}"
        )
    typed = {key: _typed(value, offered[key], f"{place}.{key}") for key, value in arguments.items()}
    return Asked(label, MEASURES[name], typed)


def _typed(value: Any, parameter: inspect.Parameter, place: str) -> Any:
    """The value as the measure takes it. From a file it comes as text."""
    try:
        return TypeAdapter(parameter.annotation).validate_python(value)
    except ValidationError as error:
        reason = error.errors()[0]["msg"].removeprefix("Input ")
        raise InputError(f"{place}: {reason}, not {value!r:.80}") from None


def _span_of(experiment: Spec, phase: str, place: str) -> list[int] | None:
    names = [each.name for each in experiment.phases or [] if each.name]
    if not (name := same_name(phase, names)):
        raise InputError(f"{place}: {unknown('phase', phase, names)}")
    return next(([p.start_ms, p.end_ms] for p in experiment.timeline if p.name == name), None)


def _parameters(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    """A measure's arguments by name. `**which` stands for those of `choose`."""
    found: dict[str, inspect.Parameter] = {}
    for parameter in list(inspect.signature(function).parameters.values())[1:]:
        if parameter.kind is parameter.VAR_KEYWORD:
            found |= _parameters(choose)
        elif parameter.kind is not parameter.KEYWORD_ONLY:  # those are not the user's to give
            found[parameter.name] = parameter
    return found
