"""A griffe extension: `olfbulb.figures` wraps its functions, which hides their docstrings."""

import griffe

from olfbulb import figures


class FigureDocstrings(griffe.Extension):
    def on_attribute_instance(self, *, attr: griffe.Attribute, **_: object) -> None:
        if attr.path.startswith("olfbulb.figures.") and attr.name in figures.__all__:
            attr.docstring = griffe.Docstring(getattr(figures, attr.name).__doc__, parent=attr)
            attr.labels.clear()
