"""What a mod file declares, read from its text.

NEURON's own translators judge a file later. This has to work without them, so that a stored run
opens anywhere, and it keeps positions, so that a copy can be edited line for line.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

NAME = r"(?<![\w.])[A-Za-z_]\w*"
ROUTINES = ("PROCEDURE", "FUNCTION")
GIVEN_BY_NEURON = frozenset({"v", "t", "dt", "celsius", "diam", "area"})
OF_SHAPE = frozenset({"diam", "area"})
BRANCHES = "olfbulb_branches"  # a parameter that a copy of the file can have
NOT_CODE = re.compile(
    r"(?P<comment>\bCOMMENT\b.*?(?:\bENDCOMMENT\b|\Z)|\bTITLE\b[^\n]*|[:?][^\n]*)"
    r"|(?P<verbatim>\bVERBATIM\b.*?(?:\bENDVERBATIM\b|\Z))"
    r'|(?P<string>"[^"\n]*")',
    re.DOTALL,
)
_DECLARING = ("NEURON", "PARAMETER", "CONSTANT", "ASSIGNED", "STATE", "UNITS", "INDEPENDENT")
_RUNNING = ("INITIAL", "BREAKPOINT", "DERIVATIVE", "KINETIC", "LINEAR", "NONLINEAR", "DISCRETE")
_RUNNING_TOO = ("BEFORE", "AFTER", "NET_RECEIVE", "CONSTRUCTOR", "DESTRUCTOR", *ROUTINES)
_BLOCK_WORD = re.compile(rf"\b({'|'.join((*_DECLARING, *_RUNNING, *_RUNNING_TOO))})\b")
_STATEMENT_WORD = re.compile(
    r"\b(SUFFIX|POINT_PROCESS|ARTIFICIAL_CELL|USEION|READ|WRITE|VALENCE|REPRESENTS|RANGE|GLOBAL"
    r"|NONSPECIFIC_CURRENT|ELECTRODE_CURRENT|POINTER|BBCOREPOINTER|EXTERNAL|THREADSAFE|RANDOM)\b"
)
_LOCALS = rf"\bLOCAL\s+({NAME}(?:\s*\[\w+\])?(?:\s*,\s*{NAME}(?:\s*\[\w+\])?)*)"
_NUMBER = r"[-+]?\s*(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


class Piece(NamedTuple):
    """A block, or a statement of the NEURON block. Positions count in the file's text."""

    keyword: str
    start: int
    end: int
    code: str  # all that follows the keyword

    @property
    def names(self) -> list[str]:
        return re.findall(NAME, self.code)


def blanked(text: str) -> str:
    """Spaces in place of the text, with its line breaks."""
    return "\n".join(" " * len(line) for line in text.split("\n"))


def code_of(text: str) -> str:
    """The text with spaces in place of its comments, strings and C code."""
    return NOT_CODE.sub(lambda found: blanked(found[0]), text)


def blocks_of(text: str) -> list[Piece]:
    code, blocks = code_of(text), []
    depth, previous_end, keyword = 0, 0, None
    for brace in re.finditer(r"[{}]", code):
        if brace[0] == "{":
            if depth == 0:
                keyword = _BLOCK_WORD.search(code, previous_end, brace.start())
            depth += 1
        elif depth:
            depth -= 1
            if depth == 0:
                previous_end = brace.end()
                if keyword:
                    rest = code[keyword.end() : previous_end]
                    blocks.append(Piece(keyword[0], keyword.start(), previous_end, rest))
    return blocks


def statements_of(text: str) -> Iterator[Piece]:
    """Yield the NEURON block's statements. READ and WRITE count as ones that follow a USEION."""
    for block in blocks_of(text):
        if block.keyword == "NEURON":
            offset = block.start + len(block.keyword)
            words = list(_STATEMENT_WORD.finditer(block.code))
            ends = [word.start() for word in words[1:]] + [len(block.code) - 1]
            for word, end in zip(words, ends, strict=False):
                code = block.code[word.end() : end].rstrip()
                yield Piece(word[0], offset + word.start(), offset + word.end() + len(code), code)


def file_locals(text: str) -> list[Piece]:
    """The LOCAL statements outside any block, whose variables all compartments share."""
    code, outside, previous_end = code_of(text), [], 0
    for block in blocks_of(text):
        outside += [code[previous_end : block.start], " " * (block.end - block.start)]
        previous_end = block.end
    found = re.finditer(_LOCALS, "".join(outside) + code[previous_end:])
    return [Piece("LOCAL", each.start(), each.end(), each[1]) for each in found]


def first_statement(code: str, block: Piece) -> int:
    """Return where a statement can be put at the block's start: after its LOCALs."""
    start = re.compile(rf"\{{(\s*{_LOCALS})*").search(code, block.start)
    assert start
    return start.end()


def ion_keys(ion: str) -> dict[str, str]:
    """NEURON's variable for each key of NetPyNE's `ions`."""
    return {"e": f"e{ion}", "i": f"{ion}i", "o": f"{ion}o"}


@dataclass(frozen=True)
class Declarations:
    listed: dict[str, list[str]]  # by a keyword of the NEURON block, the names after it
    parameters: dict[str, float]  # with their defaults; without arrays, or what NEURON gives
    scalars: frozenset[str]  # of PARAMETER, ASSIGNED and STATE
    states: frozenset[str]
    routines: frozenset[str]
    function_tables: list[str]
    file_locals: frozenset[str]
    used: frozenset[str]  # all that the equations name
    assigned_to: frozenset[str]
    initialised: frozenset[str]  # by the INITIAL block itself
    receives_spikes: bool
    tabulated: frozenset[str]  # all that a routine with a TABLE names, or those that it calls

    def after(self, *keywords: str) -> list[str]:
        return [name for keyword in keywords for name in self.listed.get(keyword, [])]

    @property
    def suffix(self) -> str | None:
        """The mechanism's name, also that of a point process."""
        return next(iter(self.after(self.keyword)), None)

    @property
    def keyword(self) -> str:
        """The word that its name comes after."""
        kinds = ("POINT_PROCESS", "ARTIFICIAL_CELL")
        return next((word for word in kinds if word in self.listed), "SUFFIX")

    @property
    def sends_events(self) -> bool:
        """Whether it sends itself events, which no checkpoint can hold."""
        return bool(self.used & {"net_send", "WATCH"})

    @property
    def is_point_process(self) -> bool:
        return self.keyword != "SUFFIX"

    @property
    def ions(self) -> list[str]:
        return self.after("USEION")

    @property
    def ion_variables(self) -> list[str]:
        return self.after("READ", "WRITE")

    @property
    def settable(self) -> list[str]:
        """What a section's entry in `mechs` may hold."""
        ranges = [name for name in self.after("RANGE") if name in self.scalars]
        return list(dict.fromkeys([*ranges, *self.parameters]))

    @property
    def recordable(self) -> list[str]:
        """The variables of which each compartment or synapse has its own, by name."""
        ranges = self.after("RANGE", "NONSPECIFIC_CURRENT", "ELECTRODE_CURRENT")
        return sorted(self.states | self.scalars.intersection(ranges))

    @property
    def hidden(self) -> set[str]:
        """Each compartment's variables that no checkpoint can read, as they are not RANGE."""
        own = set(self.scalars & self.assigned_to - self.shared)
        return own.difference(self.recordable, self.ion_variables, GIVEN_BY_NEURON)

    @property
    def shared(self) -> set[str]:
        """The variables that the file assigns to, and of which NEURON keeps only one."""
        own = self.after("RANGE", "NONSPECIFIC_CURRENT", "ELECTRODE_CURRENT") + self.ion_variables
        single = {*self.after("GLOBAL"), *self.parameters, *self.file_locals}.difference(own)
        return single & self.assigned_to - self.states


@lru_cache(maxsize=256)
def declarations(text: str) -> Declarations:
    listed: dict[str, list[str]] = defaultdict(list)
    for statement in statements_of(text):
        listed[statement.keyword] += statement.names
    blocks = blocks_of(text)
    running = [block for block in blocks if block.keyword not in _DECLARING]
    routines = {b.names[0]: b for b in running if b.keyword in ROUTINES and b.names}
    given = {*GIVEN_BY_NEURON, *listed["READ"], *listed["WRITE"], *listed["POINTER"]}
    parameters = _scalars(blocks, "PARAMETER")
    return Declarations(
        listed=dict(listed),
        parameters={name: value for name, value in parameters.items() if name not in given},
        scalars=frozenset(_scalars(blocks, "PARAMETER", "ASSIGNED", "STATE")),
        states=frozenset(_scalars(blocks, "STATE")),
        routines=frozenset(routines),
        function_tables=re.findall(r"\bFUNCTION_TABLE\s+(\w+)", code_of(text)),
        file_locals=frozenset(name for each in file_locals(text) for name in each.names),
        used=frozenset(name for block in running for name in _outer(block, block.names)),
        assigned_to=frozenset(name for block in running for name in _targets(block)),
        initialised=frozenset(n for b in running if b.keyword == "INITIAL" for n in _targets(b)),
        receives_spikes=any(block.keyword == "NET_RECEIVE" for block in blocks),
        tabulated=_tabulated(routines),
    )


def _scalars(blocks: list[Piece], *keywords: str) -> dict[str, float]:
    """The variables that these blocks declare, each with its value or else 0."""
    code = " ".join(block.code for block in blocks if block.keyword in keywords)
    code = re.sub(r"\([^()]*\)|<[^<>]*>|\b(?:FROM|TO|START)\b", " ", code)  # units and limits
    found = re.findall(rf"({NAME})\s*(\[\s*\w+\s*\])?\s*(?:=\s*({_NUMBER}))?", code)
    return {name: float("".join(value.split()) or 0) for name, size, value in found if not size}


def places_of_shape(text: str) -> Iterator[tuple[int, int]]:
    """Yield where the equations name NEURON's `diam` or `area`."""
    for block in blocks_of(text):
        if block.keyword not in _DECLARING:
            offset, names = block.end - len(block.code), _outer(block, list(OF_SHAPE))
            for found in re.finditer(NAME, block.code):
                if found[0] in names:
                    yield offset + found.start(), offset + found.end()


def _outer(block: Piece, names: list[str]) -> set[str]:
    """Return the `names` that are not the block's own arguments or LOCALs."""
    header = re.sub(r"(\w)\s*\([^()]*\)(?=\s*[,)])", r"\1", block.code.partition("{")[0])
    arguments = header.partition("(")[2].partition(")")[0]
    own = " ".join([arguments, *re.findall(_LOCALS, block.code)])
    return set(names) - set(re.findall(NAME, own))


def _targets(block: Piece) -> set[str]:
    """The variables that a block assigns to. A FUNCTION's own name is none."""
    names = re.findall(rf"({NAME})\s*(?:\[[^\[\]]*\]\s*)?=(?!=)", block.code)
    return _outer(block, names).difference(block.names[:1] if block.keyword == "FUNCTION" else [])


def _tabulated(routines: dict[str, Piece]) -> frozenset[str]:
    waiting = [name for name, block in routines.items() if "TABLE" in block.names]
    named = set(waiting)
    while waiting:
        block = routines[waiting.pop()]
        new = _outer(block, block.names) - named
        named |= new
        waiting += new & routines.keys()
    return frozenset(named)
