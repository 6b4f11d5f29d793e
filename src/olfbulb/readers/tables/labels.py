"""What the labels of a table's rows and columns mean."""

import re

from olfbulb.readers.tables.numbers import no_words, number_in

ROWS, COLUMNS, LONG = "rows", "columns", "long"  # where a table has its odors

_ID = r"([ _.-]*(id|name|number|num|no\.?|nr\.?|#|code|index|idx|label))?"
_LENGTH = r"([ _-]*[(\[]?([uµμ]m|mm|px|pixels?|pos(ition)?)(\^?2|²)?[)\]]?)?"
# With no digit in it: "conc (1%)" is one stimulus of a series.
_UNIT = r"\.?([ _.]*[(\[][^\d]*[)\]]|[ _.]+([mnuµμ]?m|m?[sg]|mol\w*|ppm|%|pct|percent|days|weeks))?"


def _any_of(*patterns: str, then: str = "") -> re.Pattern[str]:
    return re.compile(f"(?:{'|'.join(patterns)}){then}", re.I)


# Headings of the columns that say which odor or glomerulus a row is of.
REGISTRY = _any_of(r"(pubchem[ _.-]*)?cids?", "pubchem", "cas", "smiles", "inchi(key)?", then=_ID)
ODOR = _any_of(
    "odou?r(ant)?s?", "stim(ul(us|i))?", "compound", "chemical", "molecule", "ligand", then=_ID
)
GLOMERULUS = _any_of("(# ?)?(glom(erul(us|i))?s?|rois?)", then=_ID)
SUBJECT = _any_of("subject", then=_ID)  # Pyrfume's word for what was measured: here a glomerulus
NAME = _any_of("name", "label")
INDEX = _any_of("id", "index", "label", "name", "number", r"no\.?", "#", "unnamed: 0", "row")
RESPONSE = _any_of(
    r"(delta|d|Δ)[ _.]?[fr]([ _./]?(over)?[ _]?[fr]0?)?",
    r"(response|value|amplitude|signal|activity|z[ _.-]?score)s?",
    then=_UNIT,
)

# Headings of columns that hold no responses.
_AXIS = re.compile(rf"(?:cent(?:roid|re|er)[ _.-]*)?([xyz]){_LENGTH}", re.I)
SHAPE = _any_of("area", "diameter", "radius", "perimeter", "size", "depth", then=_LENGTH)
SUMMARY = _any_of("total|sum|mean|average|avg|median|max|min|sd|std|sem", then=":?")
CONCENTRATION = _any_of(
    r"(odou?r(ant)?|log(10)?)?[ _.]*(conc(entration)?|dilution|dose|ppm)", then=_UNIT
)
ALSO_AN_ODOR = _any_of("animal|mouse|rat|fish|fly|date", then=_UNIT)
PREPARATION = _any_of(
    "animal|mouse|rat|fish|fly|subject|exp(t|eriment)?|prep|session|recording",
    "(hemi)?bulb|hemisphere|side|fov|field[ _.]of[ _.]view|plane|slice",
    then=_ID + _UNIT,
)
_REMARK = "comments?|notes?|remarks?|art[ie]fact|quality|snr"
REMARK = _any_of(_REMARK, then=_ID + _UNIT)
CIRCUMSTANCE = _any_of(
    "trial|rep(eat|etition|licate)?|block|run|day|date|time(stamp)?|frame|file|batch|cohort",
    "age|sex|gender|genotype|strain|weight|group|condition|class|cluster",
    _REMARK,
    "mw|molecular[ _.]?weight|vapou?r[ _.]?pressure",
    then=_ID + _UNIT,
)

# Labels of single glomeruli.
NUMBERED = re.compile(r"((g|glom(erulus)?|roi)[ _#.-]*)?\d+", re.I)
_PLACE = re.compile(
    r"(?<![a-z])(glom(erulus)?|roi|cell|left|right|dorsal|ventral|medial|lateral|(ant|post)erior)"
    r"(?![a-z])|^mean\d+$",  # the last is ImageJ's
    re.I,
)


def is_key(label: str) -> bool:
    """Whether this heads a column of odors or of glomeruli."""
    return any(kind.fullmatch(label) for kind in (ODOR, REGISTRY, GLOMERULUS))


def find(labels: list[str], *kinds: re.Pattern[str]) -> int | None:
    """Where a label of the first kind stands, or else one of the second, and so on."""
    return next(
        (i for kind in kinds for i, text in enumerate(labels) if kind.fullmatch(text)), None
    )


def axes_among(labels: list[str]) -> list[int]:
    """Where x, y and perhaps z stand. One of them alone is an odor's name."""
    found = {m[1].lower(): i for i, label in enumerate(labels) if (m := _AXIS.fullmatch(label))}
    return [found[axis] for axis in "xyz" if axis in found] if {"x", "y"} <= found.keys() else []


def are_numbered(labels: list[str]) -> bool:
    """Whether these are like 1, 2 or G1, G2."""
    return bool(labels) and all(map(NUMBERED.fullmatch, labels))


def are_numbered_glomeruli(labels: list[str]) -> bool:
    """Whether these are like G1, G2, which no odors are."""
    return are_numbered(labels) and not no_words(labels)


def are_names(labels: list[str]) -> bool:
    return bool(labels) and all(number_in(x) is None for x in labels) and not are_numbered(labels)


def are_places(labels: list[str]) -> bool:
    """Whether these names are like those of glomeruli, such as left_a."""
    return bool(labels) and all(map(_PLACE.search, labels))


def repeats(labels: list[str]) -> bool:
    return len({label.casefold() for label in labels}) < len(labels)


def listed(names: list[str], most: int = 20) -> str:
    """Names for a message."""
    shown = ", ".join(name[:80] for name in names[:most])
    return shown if len(names) <= most else f"{shown}, and {len(names) - most} more"
