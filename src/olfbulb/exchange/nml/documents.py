"""Quantities and annotations, and a document as a file."""

import re
from pathlib import Path
from typing import Any
from urllib.parse import quote

import neuroml
import numpy as np
from neuroml.writers import NeuroMLWriter

_RDF = (
    '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" '
    'xmlns:bqmodel="http://biomodels.net/model-qualifiers/"><rdf:Description rdf:about="{}">'
    "<bqmodel:isDescribedBy><rdf:Bag>{}</rdf:Bag></bqmodel:isDescribedBy>"
    "</rdf:Description></rdf:RDF>"
)


def number(value: float) -> str:
    """The value with every digit and no exponent: NeuroML refuses one with a plus sign."""
    return np.format_float_positional(value, trim="-")


def quantity(value: float, unit: str) -> str:
    return f"{number(value)} {unit}"


def notes(text: str | None) -> str | None:
    """The text as one line of ASCII: jNeuroML copies it into comments of hoc, NMODL and Python."""
    if not text:
        return None
    plain = " ".join(text.replace("µ", "u").split()).encode("ascii", "replace").decode()
    plain = re.sub(r"""['"\\]|\*/|]]>|[^ -~]""", "_", plain)
    return re.sub(r"END(?=COMMENT|VERBATIM)", "END ", plain)


def described_by(about: str, sources: list[str]) -> Any:
    items = (f'<rdf:li rdf:resource="https://identifiers.org/{quote(s, ":/")}"/>' for s in sources)
    text = _RDF.format(about, "".join(items))
    return neuroml.Annotation(anytypeobjs_=[text]) if sources else None


def document(name: str, includes: list[str] | None = None, **parts: Any) -> Any:
    included = [neuroml.IncludeType(href=file) for file in includes or []]
    return neuroml.NeuroMLDocument(id=name, includes=included, **parts)


def write(path: Path, content: Any) -> str:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        NeuroMLWriter.write(content, file, close=False)
    return path.name
