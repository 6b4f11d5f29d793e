"""A NeuroML file with all that it includes, and its quantities."""

import math
import re
import warnings
from pathlib import Path
from typing import Any

from lxml import etree

from olfbulb.errors import InputError, caseless, unknown
from olfbulb.readers.text import read_text

# The names on which the NeuroML that we write and the NeuroML that we read agree.
UNBRANCHED = "sao864921383"  # the NeuroLex id that marks a segment group as one section
SPINES = "spine_group"
TUFT_INPUTS = "olfbulb_tuft_inputs"  # a cell's property: how many odor synapses' worth it takes


MAX_BYTES, MAX_FILES = 20_000_000, 100  # over a file and its includes
ANNOTATIONS = ("notes", "annotation", "property")  # children that change nothing

# Each unit's dimension, and its size in SI.
_UNITS = {
    "": ("", 1.0),
    "V": ("V", 1.0),
    "mV": ("V", 1e-3),
    "per_V": ("/V", 1.0),
    "per_mV": ("/V", 1e3),
    "s": ("s", 1.0),
    "ms": ("s", 1e-3),
    "per_s": ("/s", 1.0),
    "Hz": ("/s", 1.0),
    "per_ms": ("/s", 1e3),
    "K": ("K", 1.0),
    "degC": ("K", 1.0),
    "S_per_m2": ("S/m2", 1.0),
    "mS_per_cm2": ("S/m2", 10.0),
    "S_per_cm2": ("S/m2", 1e4),
    "F_per_m2": ("F/m2", 1.0),
    "uF_per_cm2": ("F/m2", 1e-2),
    "ohm_m": ("ohm m", 1.0),
    "ohm_cm": ("ohm m", 1e-2),
    "kohm_cm": ("ohm m", 10.0),
}
_ZERO_K = {"degC": 273.15}


def refuse(element: Any, message: str) -> InputError:
    named = f" '{element.get('id')[:80]}'" if element.get("id") else ""
    file = element.getroottree().getroot().get("olfbulb_file")
    return InputError(f"{file}, line {element.sourceline}: {element.tag}{named}: {message}")


def warn(element: Any, message: str) -> None:
    warnings.warn(str(refuse(element, message)), stacklevel=2)


def attribute(element: Any, name: str) -> str:
    if (value := element.get(name)) is None:
        raise refuse(element, f"needs '{name}'")
    return str(value).strip()


def child(element: Any, tag: str) -> Any:
    if (found := element.find(tag)) is None:
        raise refuse(element, f"needs <{tag}>")
    return found


def properties(element: Any, tag: str) -> list[Any]:
    """The element's properties of this tag: its own, and then those in its annotation."""
    wanted = f"property[@tag='{tag}']"
    return [*element.findall(wanted), *element.findall(f"annotation/{wanted}")]


def only(element: Any, *tags: str) -> None:
    """Refuse any child of the element that has none of these tags."""
    for each in element:
        if each.tag not in (*tags, *ANNOTATIONS):
            raise refuse(
                each, f"cannot be used; here olfbulb reads only {', '.join(tags) or 'notes'}"
            )


def quantity(element: Any, name: str, unit: str | None = "") -> float:
    """The attribute in `unit`; with None, in the SI unit of whatever it is."""
    text = attribute(element, name)
    found = re.fullmatch(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(\w*)", text)
    if not found or not math.isfinite(value := float(found[1])):
        raise refuse(element, f"{name}: '{text[:80]}' is not a number")
    fitting = [u for u, (kind, _) in _UNITS.items() if unit is None or kind == _UNITS[unit][0]]
    if found[2] not in fitting:
        raise refuse(element, f"{name}: {unknown('unit', found[2], fitting)}")
    if found[2] == unit:
        return value
    value = value * _UNITS[found[2]][1] + _ZERO_K.get(found[2], 0)
    return float(f"{(value - _ZERO_K.get(unit or '', 0)) / _UNITS[unit or ''][1]:.15g}")


class Document:
    def __init__(self, path: Path) -> None:
        self._roots: dict[Path, Any] = {}
        self._characters = 0
        self.root = self._read(path)
        self._by_name = {
            (each.tag == "ComponentType", each.get("id") or each.get("name")): each
            for root in reversed(self._roots.values())
            for each in root
        }

    def _read(self, path: Path) -> Any:
        text = read_text(path, MAX_BYTES)
        self._characters += len(text)
        if self._characters > MAX_BYTES or len(self._roots) == MAX_FILES:
            raise InputError(
                f"{path}: with its includes, a cell may have {MAX_BYTES:,} bytes in "
                f"{MAX_FILES} files"
            )
        if "<!DOCTYPE" in text:
            raise InputError(f"{path}: has a DOCTYPE, which NeuroML does not use")
        # It is text by now, whatever encoding it declares.
        text = re.sub(r"\A(\s*)<\?xml[^>]*>", r"\1", text)
        parser = etree.XMLParser(resolve_entities=False, remove_comments=True, remove_pis=True)
        try:
            root = self._roots[path.resolve()] = etree.fromstring(text.encode(), parser)
        except etree.XMLSyntaxError as error:
            raise InputError(f"{path}, line {error.lineno}: broken XML: {error.msg}") from None
        for element in root.iter():
            element.tag = etree.QName(element).localname
        root.set("olfbulb_file", str(path))
        if root.tag != "neuroml" or root.find("cells") is not None:
            raise InputError(f"{path}: is not NeuroML 2")
        for include in root.findall("include"):
            name = attribute(include, "href")
            file = path.parent / name.replace("\\", "/")
            if "://" in name or not file.is_file():
                raise refuse(include, f"there is no file '{name[:200]}' here, and none is fetched")
            if file.resolve() not in self._roots:
                self._read(file)
        return root

    def find(self, user: Any, key: str, is_type: bool = False) -> Any:
        """The element that the attribute `key` of `user` names."""
        if (is_type, name := attribute(user, key)) not in self._by_name:
            raise refuse(user, f"its {key} '{name[:80]}' is in neither this file nor its includes")
        return self._by_name[is_type, name]

    def cell(self) -> Any:
        cells = self.root.findall("cell")
        if len(cells) != 1:
            raise refuse(self.root, f"should hold one <cell>, and has {len(cells)}")
        return cells[0]

    def part(self, cell: Any, tag: str) -> Any:
        """The cell's morphology or properties, which it either holds or names."""
        return self.find(cell, tag) if cell.get(tag) else child(cell, tag)


def free_name(wanted: str, taken: Any) -> str:
    """A valid name that is near to `wanted`, and unlike those `taken` in any letter case."""
    stem = re.sub(r"[^A-Za-z0-9_]", "_", wanted if wanted[:1].isalpha() else f"n{wanted}")
    name, number = stem[:40], 1
    while caseless(name) in taken:
        number += 1
        name = f"{stem[:32]}_{number}"
    return name
