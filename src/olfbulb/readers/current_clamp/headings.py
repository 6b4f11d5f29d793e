"""What a heading says of its column: what it holds, in which unit, and at which step."""

import re
from typing import NamedTuple

from olfbulb.errors import caseless
from olfbulb.readers.numbers import number_in
from olfbulb.schema.current_clamp import UNITS

# Without its case, the micro sign is a Greek letter. One letter is a unit only after a name.
_SPELLINGS = {
    "s": r"(?<=. )s|secs?|seconds?",
    "ms": r"ms|msecs?|milliseconds?",
    "us": r"[uμ]s|[uμ]secs?|microseconds?",
    "mV": r"mv|millivolts?",
    "V": r"(?<=\( )v|volts?|(?<=voltage )v|(?<=\bvm )v|(?<=\bv )v",
    "pA": r"pa|picoamp\w*",
    "nA": r"na|nanoamp\w*",
    "A": r"(?<=\( )a|amps?|amperes?|(?<=current )a|(?<=\bi )a",
}
_WORDS = {
    "time": r"times?|^t|timestamps?",
    "voltage": r"voltages?|potential|v|vm|vmem|response",
    "current": r"currents?|i|im|iinj|icmd|injected|command|cmd|stim|stimulus",
}
_SWEEP = r"(sweep|trace|trial|episode)s?"
_ROW_NUMBER = r"|index|unnamed|row|samples?|points?"
_AMOUNT = re.compile(
    r"(?P<before>.*?)(?P<minus>[-−–] ?|(?:minus|neg)[ _]?)?(?<![\d.,])"
    r"(?P<size>\d+(?:[.,]\d+)?(?:e-?\d+)?)[ _]?(?P<unit>pa|na|mv)(?![a-z])(?P<after>.*)"
)


class Heading(NamedTuple):
    text: str
    holds: str | None = None  # a quantity of UNITS, "sweep", "row" or "clamped"
    unit: str | None = None
    step_na: float | None = None


def parse(text: str) -> Heading:
    """Return what a heading such as 'Time (s)', 'v_mV', 'Trace #2 (pA)' or '-50 pA' says."""
    words, step_na = _words(text), None
    if (amount := _AMOUNT.fullmatch(caseless(text))) and _is_a_step(amount):
        words = _words(f"{amount['before']} {amount['after']}")
        if amount["unit"] == "mv":
            return Heading(text, "clamped")
        size = (number_in(amount["size"]) or 0) * (-1 if amount["minus"] else 1)
        step_na = size * UNITS["current"]["pA" if amount["unit"] == "pa" else "nA"]
    units = [unit for unit, spelling in _SPELLINGS.items() if _has(spelling, words)]
    named = [quantity for quantity, pattern in _WORDS.items() if _has(pattern, words)]
    # 'Sweep 1, 500 ms (mV)' is a voltage, so a time's unit counts last.
    for quantity in ("voltage", "current", "time"):
        if own := [unit for unit in units if unit in UNITS[quantity]]:
            return Heading(text, quantity, own[0] if len(own) == 1 else None, step_na)
    if step_na is not None:
        return Heading(text, "voltage", None, step_na)
    if re.fullmatch(rf"{_SWEEP}( (number|num|no|nr|id|index|name))?", words) and not any(
        map(str.isdigit, text)
    ):
        return Heading(text, "sweep")
    if re.fullmatch(_ROW_NUMBER, words) and (words or not text):
        return Heading(text, "row")
    return Heading(text, named[0] if named else None)


def is_unit(text: str) -> bool:
    """Return whether this is a unit and no more, as in a row under the headings."""
    return bool(re.fullmatch("|".join(["v", "s", "a", *_SPELLINGS.values()]), caseless(text)))


def _words(text: str) -> str:
    """Return its words in small letters, parted by spaces; an opening bracket counts as one."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)  # timeMs
    return " ".join(re.findall(r"[^\W\d_]+|\(", caseless(re.sub(r"[\[/]", "(", text))))


def _has(pattern: str, words: str) -> bool:
    return bool(re.search(rf"\b({pattern})\b", words))


def _is_a_step(amount: re.Match[str]) -> bool:
    """Return whether the number is an amount, and not a count as in 'sweep_2_mV' or 'I2 pA'."""
    if amount["minus"] or amount["before"].rstrip().endswith("="):
        return True
    counted = f"{_SWEEP}|{_WORDS['voltage' if amount['unit'] == 'mv' else 'current']}"
    return not re.search(rf"[a-z#]$|(?<![a-z])({counted})[ _]$", amount["before"])
