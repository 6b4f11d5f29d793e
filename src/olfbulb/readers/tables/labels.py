"""What the labels of a table's rows and columns mean."""

import re
from collections.abc import Iterable

from olfbulb.errors import caseless
from olfbulb.readers.numbers import no_words, number_in, whole_numbers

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
_AXIS = re.compile(rf"(?:(?:cent(?:roid|re|er)|pos(?:ition)?)[ _.-]*)?([xyz]){_LENGTH}", re.I)
_STEREOTAXIC = re.compile(rf"(m[-/]?l|a[-/]?p|d[-/]?v){_LENGTH}", re.I)
SHAPE = _any_of(
    r"area|diameter|radius|perim(eter|\.)?|size|depth|width|height",
    r"circ(ularity|\.)?|round(ness)?|solidity|eccentricity",
    then=_LENGTH,
)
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
REMARK = _any_of("comments?|notes?|remarks?|art[ie]fact|quality|snr", then=_ID + _UNIT)
CIRCUMSTANCE = _any_of(
    "trial|rep(eat|etition|licate)?|block|run|day|date|time(stamp)?|frame|file|batch|cohort",
    "age|sex|gender|genotype|strain|weight|group|condition|class|cluster",
    "mw|molecular[ _.]?weight|vapou?r[ _.]?pressure",
    then=_ID + _UNIT,
)
_DESCRIPTIONS = (SHAPE, CONCENTRATION, PREPARATION, REMARK, CIRCUMSTANCE, INDEX, REGISTRY)
# Such as mint_sd, 'SEM (mint)' or mint_p; but not p-cymene.
STATISTIC = re.compile(
    r"(?<![a-z])(sd|std|st[ _.]?dev|s\.?e\.?m|std?err|err(or)?|variance|deviation|ci|cv|iqr"
    r"|p[ _.-]?val(ue)?|latency|baseline)(?![a-z])|(^|[ _.(])(se|var|n|p|count)\)?$",
    re.I,
)
BLANK = re.compile(r"(mineral |clean )?(blank|air|oil|control|solvent|water|empty)[ _]?\d*", re.I)
# What a title has, and a heading lacks.
PROSE = re.compile(
    r"[:=]|(?<!\S)(in|of|on|at|by|to|for|from|with|the|and|data|responses?|export(ed)?)(?!\S)", re.I
)

# Labels of single glomeruli.
NUMBERED = re.compile(r"((g|glom(erulus)?|roi)[ _#.-]*)?\d+", re.I)
_PLACE = re.compile(
    r"(?<![a-z])(glom(erulus)?|roi|cell|left|right|dorsal|ventral|medial|lateral|(ant|post)erior)"
    r"(?![a-z])",
    re.I,
)
UNNAMED = re.compile(r"(v|var|x|col(umn)?|mean)[ _]?\d{1,3}", re.I)  # by R, Excel or ImageJ


def is_key(label: str) -> bool:
    """Return whether this heads a column of odors or of glomeruli."""
    return any(kind.fullmatch(label) for kind in (ODOR, REGISTRY, GLOMERULUS))


def find(labels: list[str], *kinds: re.Pattern[str]) -> int | None:
    """Return where a label of the first kind stands, or else one of the second, and so on."""
    return next(
        (i for kind in kinds for i, text in enumerate(labels) if kind.fullmatch(text)), None
    )


def is_description(label: str) -> bool:
    """Return whether this heads something other than responses, such as the animal or the area."""
    return any(kind.fullmatch(label) for kind in _DESCRIPTIONS)


def may_be_title(text: str) -> bool:
    """Return whether this is like 'Mouse 3' or 'Responses in May'."""
    return bool(PROSE.search(text)) or is_description(text.partition(" ")[0])


def matches(label: str, patterns: Iterable[str]) -> bool:
    """Return whether one of the user's patterns spells the label. `*` stands for any text."""
    return any(
        re.fullmatch(".*".join(map(re.escape, pattern.strip().split("*"))), label, re.I)
        for pattern in patterns
    )


def axes_among(labels: list[str]) -> list[int]:
    """Return where x, y and perhaps z stand, or else ML, AP and DV. One alone is no axis."""
    for pattern, initials in ((_AXIS, "xyz"), (_STEREOTAXIC, "mad")):
        found = {
            caseless(label[1][0]): i
            for i, label in enumerate(map(pattern.fullmatch, labels))
            if label
        }
        if initials[0] in found and initials[1] in found:
            return [found[axis] for axis in initials if axis in found]
    return []


def is_stereotaxic(label: str) -> bool:
    return bool(_STEREOTAXIC.fullmatch(label))


def are_numbered(labels: list[str]) -> bool:
    """Return whether these are like 1, 2 or G1, G2."""
    return bool(labels) and all(map(NUMBERED.fullmatch, labels))


def are_numbered_glomeruli(labels: list[str]) -> bool:
    """Return whether these are like G1, G2, which no odors are."""
    return are_numbered(labels) and not no_words(labels)


def are_names(labels: list[str]) -> bool:
    return bool(labels) and all(number_in(x) is None for x in labels) and not are_numbered(labels)


def are_places(labels: list[str]) -> bool:
    """Return whether these names are like those of glomeruli, such as left_a."""
    return bool(labels) and all(map(_PLACE.search, labels))


def repeats(labels: list[str]) -> bool:
    return len({caseless(label) for label in labels}) < len(labels)


def listed(names: list[str], most: int = 20) -> str:
    """Return the first names, for a message."""
    shown = ", ".join(name[:80] for name in names[:most])
    return shown if len(names) <= most else f"{shown}, and {len(names) - most} more"


def plain_names(names: list[str]) -> list[str]:
    """Return names without what programs add: the point in 7410.0, or a header's '# '."""
    if (ids := whole_numbers(names)) and all("." in name for name in names):
        return list(map(str, ids))
    marked = [name.startswith("# ") for name in names]
    return [name.removeprefix("# ") for name in names] if sum(marked) == 1 else names
