"""What a heading says of its column: the unit of time, and what was recorded."""

import re

from olfbulb.errors import caseless

MS_PER_UNIT = {"s": 1000.0, "ms": 1.0}
_UNITS = {
    "s": {"s", "sec", "secs", "second", "seconds"},
    "ms": {"ms", "msec", "msecs", "millisecond", "milliseconds"},
    # Without its case, the micro sign is this Greek letter too.
    "other": {"us", "μs", "microseconds", "min", "minutes", "sample", "samples", "frame", "frames"},
}

ONSET = re.compile(r"onset|start|begin|inhal|inspir", re.I)
TIME = re.compile(r"time|^t\b|^t_|^\(?(m?s|m?secs?|(milli)?seconds)\)?$", re.I)
NO_ONSET = re.compile(r"offset|\bend|_end|stop|exhal|expir|duration|interval|period", re.I)
FLOW, PRESSURE = re.compile(r"flow", re.I), re.compile(r"press", re.I)
# These lag the flow by a quarter of a breath: inhalation starts at their turning points.
NO_FLOW = re.compile(r"therm|temp|volume", re.I)
BREATHING = re.compile(r"flow|press|resp|breath|therm|temp|volume", re.I)


def units_in(text: str) -> set[str]:
    """Return which of "s", "ms" and "other" it names, as in time_s, onsetMs or 'Time (sec)'."""
    text = re.sub(r"['\u2019]s\b", "", text)  # "the mouse's sniffs"
    words = set(re.findall(r"[^\W\d_]+", caseless(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text))))
    return {unit for unit, spellings in _UNITS.items() if words & spellings}


def units_in_title(title: str) -> set[str]:
    """Return which of "s" and "ms" it names, other than in "a 2 s odor pulse" or "ml/s"."""
    return units_in(re.sub(r"(\d|/) ?[a-z]+", "", title)) - {"other"}
