"""Whether a mod file computes the same when compartments no longer share its GLOBAL variables.

It does if each is scratch space, which every block assigns before it reads it, or a constant,
which INITIAL works out from values that are the same everywhere.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from olfbulb.schema.nmodl import Declarations

_ROUTINES = ("ProcedureBlock", "FunctionBlock")
_SOLVED = ("DerivativeBlock", "KineticBlock", "LinearBlock", "NonLinearBlock", "DiscreteBlock")
_STEPPING = ("BreakpointBlock", "BeforeBlock", "AfterBlock")
_LOOPS = ("FromStatement", "WhileStatement")


class Node(NamedTuple):
    """A node of the syntax tree that NEURON's `nmodl` writes as JSON."""

    kind: str
    children: list["Node"]
    text: str  # of the first leaf below: for a name, a call or a routine, that is the name

    def all(self, *kinds: str) -> Iterator["Node"]:
        if self.kind in kinds:
            yield self
        for child in self.children:
            yield from child.all(*kinds)


def _node(data: dict[str, Any]) -> Node:
    ((kind, content),) = data.items()
    if isinstance(content, str):
        return Node(kind, [], content)
    children = [_node(each) for each in content]
    return Node(kind, children, children[0].text if children else "")


def obstacle(tree: dict[str, Any], declared: Declarations) -> str | None:
    """Why the compartments cannot each have their own variables, if they cannot."""
    program = _node(tree)
    flow = _Flow(program)
    initialised: set[str] = set()
    for block in program.all("InitialBlock"):
        initialised |= flow.follow(block)
    read_too_soon = set(flow.inherited)
    _follow_a_step(program, flow)
    constants = _constants(flow, declared, initialised - read_too_soon)
    if carried := sorted(declared.shared & flow.inherited - constants):
        return f"passes values between compartments in its GLOBAL or LOCAL {', '.join(carried)}"
    changing = declared.assigned_to | declared.states | {"v", "t", *declared.ion_variables}
    if stale := sorted(flow.read_for_tables & changing):
        return f"has a TABLE that depends on {', '.join(stale)}, which can change"
    return None


def remembered(tree: dict[str, Any]) -> set[str]:
    """Return the variables whose values one step may leave for the next."""
    program = _node(tree)
    flow = _Flow(program)
    _follow_a_step(program, flow)
    return flow.inherited & flow.formulas.keys()


def _follow_a_step(program: Node, flow: "_Flow") -> None:
    for block in program.all(*_STEPPING):
        flow.follow(block)
    for solve in program.all("SolveBlock"):
        if solve.text in flow.blocks:
            flow.follow(flow.blocks[solve.text])


def _constants(flow: "_Flow", declared: Declarations, initialised: set[str]) -> set[str]:
    """The shared variables that have one formula, of values that are the same everywhere."""
    differing = {*declared.assigned_to, *declared.states, *declared.routines}
    differing |= {"v", "t", "diam", "area", *declared.after("RANGE"), *declared.ion_variables}
    constants: set[str] = set()
    for name, formulas in flow.formulas.items():  # in the order in which they are first assigned
        if name in initialised and name in declared.shared and len(formulas) == 1:
            (inputs,) = formulas.values()
            if inputs is not None and not inputs & differing - constants:
                constants.add(name)
    return constants


class _Flow:
    """Follows blocks and all that they call, and notes what is read before it is assigned."""

    def __init__(self, program: Node) -> None:
        self.blocks = {block.text: block for block in program.all(*_ROUTINES, *_SOLVED)}
        self.inherited: set[str] = set()
        self.read_for_tables: set[str] = set()
        # By variable and assignment, the names in its formula; None if a LOCAL is among them.
        self.formulas: dict[str, dict[int, set[str] | None]] = defaultdict(dict)
        self._summaries: dict[int, tuple[set[str], set[str]]] = {}

    def follow(self, block: Node) -> set[str]:
        """Go through a block that NEURON calls. Return what it is sure to assign."""
        reads, assigns = self._summary(block)
        self.inherited |= reads
        return assigns

    def _summary(self, block: Node) -> tuple[set[str], set[str]]:
        """What a block may read before it assigns it, and what it is sure to assign."""
        if id(block) not in self._summaries:
            self._summaries[id(block)] = (set(), set())  # for a routine that calls itself
            own = {each.text for each in block.all("Argument", "LocalVar", "FromStatement")}
            reads: set[str] = set()
            assigns = self._walk(block, set(), own, reads)
            if table := next(block.all("TableStatement"), None):
                # The body runs once, to fill the table. A call only looks the listed values up.
                self.read_for_tables |= reads
                listed = {each.text for each in table.children if each.kind == "Name"}
                reads, assigns = set(), listed & self._targets(block)
            self._summaries[id(block)] = (reads, assigns)
        return self._summaries[id(block)]

    def _targets(self, block: Node) -> set[str]:
        """All that a block may assign, itself or through a routine."""
        reached = {block.text: block}
        waiting = [block]
        while waiting:
            for call in waiting.pop().all("FunctionCall"):
                if call.text in self.blocks and call.text not in reached:
                    reached[call.text] = self.blocks[call.text]
                    waiting.append(self.blocks[call.text])
        found = (each for node in reached.values() for each in node.all("BinaryExpression"))
        return {each.text for each in found if _is_assignment(each)}

    def _walk(self, node: Node, assigned: set[str], own: set[str], reads: set[str]) -> set[str]:
        """Return what is sure to be assigned after `node`, and add to `reads`."""
        if node.kind in ("Name", "PrimeName"):
            reads |= {node.text} - own - assigned
            return assigned
        if node.kind in ("LocalListStatement", "Argument", "TableStatement"):
            return assigned
        if _is_assignment(node):
            return self._assign(node, assigned, own, reads)
        if node.kind == "IfStatement":
            return self._branches(node, assigned, own, reads)
        before = assigned
        for child in node.children:
            assigned = self._walk(child, assigned, own, reads)
        if node.kind in ("FunctionCall", "SolveBlock") and node.text in self.blocks:
            called_reads, called_assigns = self._summary(self.blocks[node.text])
            reads |= called_reads - assigned
            # A step's SOLVE runs apart from the block that names it, for all compartments in turn.
            return assigned | called_assigns if node.kind == "FunctionCall" else assigned
        return before if node.kind in _LOOPS else assigned

    def _assign(self, node: Node, assigned: set[str], own: set[str], reads: set[str]) -> set[str]:
        target, _, formula = node.children
        assigned = self._walk(formula, assigned, own, reads)
        if target.text in own:
            return assigned
        inputs = {each.text for each in formula.all("Name")}
        self.formulas[target.text][id(node)] = None if inputs & own else inputs
        is_element = any(target.all("IndexedName"))
        return assigned if is_element else assigned | {target.text}

    def _branches(self, node: Node, assigned: set[str], own: set[str], reads: set[str]) -> set[str]:
        condition, *branches = node.children
        assigned = self._walk(condition, assigned, own, reads)
        outcomes = [self._walk(branch, assigned, own, reads) for branch in branches]
        return set.intersection(*outcomes) if branches[-1].kind == "ElseStatement" else assigned


def _is_assignment(node: Node) -> bool:
    return node.kind == "BinaryExpression" and node.children[1].text == "="
