"""Rendering the NMODL templates."""

import textwrap
from collections.abc import Mapping
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from olfbulb.schema.expressions import to_nmodl

_TEMPLATES = Environment(
    loader=PackageLoader("olfbulb.mechanisms"),
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)


def render(template: str, **values: Any) -> str:
    return _TEMPLATES.get_template(template).render(values)


def in_lines(text: str, names: Mapping[str, str], indent: int = 8) -> str:
    """Return an expression as NMODL, in lines that are short enough for NEURON's translator."""
    lines = textwrap.wrap(to_nmodl(text, names), 90, break_long_words=False, break_on_hyphens=False)
    return ("\n" + " " * indent).join(lines)
