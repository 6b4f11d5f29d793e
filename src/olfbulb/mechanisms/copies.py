"""Edited copies of a user's mod file. Each edit keeps the lines' numbers, for error messages."""

import re
from collections.abc import Collection, Iterable

from olfbulb.schema.nmodl import (
    BRANCHES,
    NAME,
    NOT_CODE,
    blocks_of,
    code_of,
    declarations,
    file_locals,
    first_statement,
    places_of_shape,
    statements_of,
)

Edit = tuple[int, int, str]  # from, to, and the new text
_LONGEST_COMMENT = 250  # NEURON's translator refuses a line of 512 characters
_RETURN = re.compile(r"VERBATIM\s+return\s+0\s*;\s*ENDVERBATIM")
_TABLE = re.compile(r"\bTABLE\b[^{}]*?\bWITH\s+\w+")


def repaired(text: str, suffix: str) -> str:
    """The file as NEURON 9 accepts it, under the name `suffix`. Its equations stay as they are."""
    text = NOT_CODE.sub(_plain, text.replace("\r\n", "\n").replace("\r", "\n"))
    declared = declarations(text)
    # Older versions of NEURON let these pass, and ignored them.
    text = _unlisted(text, "GLOBAL", {*declared.ion_variables, *declared.states})
    text = _unlisted(text, "RANGE", declared.routines)
    text = _unlisted(text, "GLOBAL", declared.routines)
    if declared.suffix != suffix:
        old = next(each for each in statements_of(text) if each.keyword == declared.keyword)
        text = _edited(text, [(old.start, old.end, f"{declared.keyword} {suffix}")])
    return text if text.endswith("\n") else f"{text}\n"


def unshared(text: str) -> str:
    """A thread-safe copy, in which each compartment has its own of every variable that is written.

    `sharing.obstacle` tells whether it computes the same. The variables do not become RANGE
    where they need not, so a checkpoint holds the same ones as with the original.
    """
    text = without_returns(text)
    declared = declarations(text)
    text = with_range(text, declared.shared & declared.parameters.keys())
    text = _unlisted(text, "GLOBAL", declared.shared)
    moved = [
        (each.start, each.end, f"ASSIGNED {{ {each.code.replace(',', ' ')} }}")
        for each in file_locals(text)
    ]
    text = _edited(text, moved)
    return text if "THREADSAFE" in declared.listed else _declaring(text, "THREADSAFE")


def without_returns(text: str) -> str:
    """Return a copy without `return 0;` in C at a PROCEDURE's end, where NEURON adds it."""
    edits = []
    for block in blocks_of(text):
        if block.keyword == "PROCEDURE":
            last_statement_end = block.end - len(block.code) + len(block.code[:-1].rstrip())
            for part in NOT_CODE.finditer(text, last_statement_end, block.end):
                if _RETURN.fullmatch(part[0]):
                    edits.append((part.start(), part.end(), ""))
    return _edited(text, edits)


def with_range(text: str, parameters: Collection[str]) -> str:
    """A copy in which each section can have its own value of these."""
    text = _unlisted(text, "GLOBAL", parameters)
    return _declaring(text, f"RANGE {', '.join(sorted(parameters))}") if parameters else text


def with_inputs(text: str, names: Collection[str]) -> str:
    """Return a copy in which these, POINTERs too, are variables that each instance can be given."""
    pointers = set(declarations(text).after("POINTER")).intersection(names)
    text = _with_variables(_unlisted(text, "POINTER", pointers), sorted(pointers))
    return with_range(text, set(names).difference(declarations(text).after("RANGE")))


def with_learning(text: str, suffix: str, arguments: list[str], weight: str, *parts: str) -> str:
    """Return a synapse whose connections begin with `arguments`, and which learns at each spike.

    The `parts` are statements of NEURON, whole blocks, statements of INITIAL, and the start of
    NET_RECEIVE. That sets `@weight`: the file's first argument, or else its variable `weight`.
    """
    statements, more_blocks, start, step = parts
    text = _with_variables(repaired(text, suffix), ["v", "dt"])
    text += "INITIAL {\n}\n" * all(block.keyword != "INITIAL" for block in blocks_of(text))
    text += "NET_RECEIVE() {\n}\n" * (not declarations(text).receives_spikes)
    blocks, code = {block.keyword: block for block in blocks_of(text)}, code_of(text)
    receive = blocks["NET_RECEIVE"]
    own = code.index("(", receive.start) + 1
    first = re.match(rf"\s*({NAME})", code[own:])
    step = step.replace("@weight", first[1] if first else weight)
    if "INITIAL" not in receive.names:  # without one, NEURON would set the arguments to 0
        step = f"\n    INITIAL {{ {arguments[0]} = {arguments[0]} }}{step}"
    insertions = {
        blocks["NEURON"].end - 1: f"\n{statements}",
        first_statement(code, blocks["INITIAL"]): start,
        own: ", ".join(arguments) + ",\n    " * bool(first),
        first_statement(code, receive): step,
        len(text): more_blocks,
    }
    return _edited(text, [(at, at, new) for at, new in insertions.items()])


def _with_variables(text: str, names: list[str]) -> str:
    """Return a copy that declares these."""
    if not (lacking := [name for name in names if name not in declarations(text).scalars]):
        return text
    end = next(block.end for block in blocks_of(text) if block.keyword == "NEURON")
    return _edited(text, [(end, end, f" ASSIGNED {{ {' '.join(lacking)} }}")])


def for_one_branch(text: str) -> str:
    """A copy that reads the shape of one of the branches that a section stands for."""
    end = next(block.end for block in blocks_of(text) if block.keyword == "NEURON")
    edits = [(a, b, f"({text[a:b]} / {BRANCHES})") for a, b in places_of_shape(text)]
    declared = (end, end, f" PARAMETER {{ {BRANCHES} = 1 }}")
    return with_range(_edited(text, [declared, *edits]), [BRANCHES])


def without_tables(text: str) -> str:
    """A copy that works its rates out at every step."""
    return _edited(text, [(*table.span(), "") for table in _TABLE.finditer(code_of(text))])


def _plain(part: re.Match[str]) -> str:
    """A comment in ASCII and in lines that are short enough. C code can have comments too."""
    text = part[0].encode("ascii", "replace").decode()
    if not part["comment"]:
        return text
    lines = text.split("\n")
    if text.endswith("ENDCOMMENT") and len(lines[-1]) > _LONGEST_COMMENT:
        lines[-1] = "ENDCOMMENT" if len(lines) > 1 else ""
    return "\n".join(line[:_LONGEST_COMMENT] for line in lines)


def _unlisted(text: str, keyword: str, names: Collection[str]) -> str:
    """Return a copy without these names in the NEURON block's statements of one kind."""
    edits = []
    for statement in statements_of(text):
        if statement.keyword == keyword and any(name in names for name in statement.names):
            kept = [name for name in statement.names if name not in names]
            new = f"{keyword} {', '.join(kept)}" if kept else ""
            edits.append((statement.start, statement.end, new))
    return _edited(text, edits)


def _declaring(text: str, statement: str) -> str:
    """Return a copy with one more statement, after the mechanism's name."""
    keyword = declarations(text).keyword
    end = next(each.end for each in statements_of(text) if each.keyword == keyword)
    return _edited(text, [(end, end, f" {statement}")])


def _edited(text: str, edits: Iterable[Edit]) -> str:
    pieces, done = [], 0
    for start, end, new in sorted(edits):
        missing_lines = text.count("\n", start, end) - new.count("\n")
        pieces += [text[done:start], new, "\n" * missing_lines]
        done = end
    return "".join(pieces) + text[done:]
