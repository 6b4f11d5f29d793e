"""The key `measures`: what a run's summary and report are to say about it."""

from typing import Annotated, Any

from pydantic import BeforeValidator

from olfbulb.schema.fields import Name


def _by_label(given: Any) -> Any:
    if isinstance(given, str):
        given = [given]
    if isinstance(given, list | tuple):
        return {str(name): {} for name in given}
    if isinstance(given, dict):
        return {label: arguments for label, arguments in given.items() if arguments is not None}
    return given


# By label, a measure's arguments. `measure` names it, if the label does not.
Measures = Annotated[dict[Name, dict[str, Any]], BeforeValidator(_by_label)]
