"""Find the calls within a traced kernel that one function or module can serve.

A trace is flat, and that is what is scheduled and what defines the bits. Outlining only groups its nodes for printing.
"""

import contextlib
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from itertools import takewhile

from gbcd_hls.dataflow.calls import Call, Function
from gbcd_hls.dataflow.formats import Format
from gbcd_hls.dataflow.identifiers import unique
from gbcd_hls.dataflow.naming import assign_names
from gbcd_hls.dataflow.nodes import Node, Op
from gbcd_hls.dataflow.records import leaves
from gbcd_hls.dataflow.tracing import Kernel
from gbcd_hls.dataflow.values import Column, Fixed

_FEWEST_NODES = 3  # fewer read better where they are
_DEPEND_ON_WIDTH = (Op.LEADING_ZEROS, Op.NORMALISE)

Timing = Callable[[Sequence[Node]], Hashable]  # what else must be equal in calls that share a module


@dataclass(frozen=True, eq=False)
class Invocation:
    """One call of `part`, whose words are as wide as the widest call needs."""

    part: Kernel
    counterparts: Mapping[Node, Node]  # for each input and node of the part, the caller's

    @property
    def arguments(self) -> list[Node]:
        return [self.counterparts[node] for node in self.part.inputs]

    @property
    def results(self) -> list[Node]:
        return [self.counterparts[node] for node in self.part.outputs.values()]

    @property
    def nodes(self) -> list[Node]:
        return [self.counterparts[node] for node in self.part.nodes if node.op is not Op.CONSTANT]

    @property
    def name(self) -> str:
        """What the names of its results begin with."""
        words = zip(*(node.name.split("_") for node in self.results), strict=False)
        return "_".join(alike[0] for alike in takewhile(lambda x: len(set(x)) == 1, words)) or self.part.name


Step = Node | Invocation


@dataclass(frozen=True, eq=False)
class _Body:
    call: Call
    nodes: list[Node]

    @property
    def inputs(self) -> list[Node]:
        operands = (x for node in self.nodes for x in node.operands)
        return list(dict.fromkeys(x for x in operands if x not in self.nodes and x.op is not Op.CONSTANT))

    def shape(self) -> Hashable:
        """Equal for bodies that differ only in the widths of values that never overflow."""
        places = {node: place for place, node in enumerate([*self.inputs, *self.nodes])}

        def step(node: Node) -> Hashable:
            operands = tuple(places.get(x, (x.low, x.fraction)) for x in node.operands)
            is_bound = node.may_overflow or (node.op is Op.CAST and node.format.name)
            widths = node.operands[0].format.width if node.op in _DEPEND_ON_WIDTH else 0
            return node.op, operands, node.table, node.format.rounding, node.format if is_bound else None, widths

        return tuple(map(step, self.nodes)), tuple(node.fraction for node in places)


def outline(kernel: Kernel, timing: Timing = lambda _: None) -> list[Step]:
    """The kernel's nodes, with an invocation in the place of each repeated call. Each step follows what it reads."""
    invocations: list[Invocation] = []
    steps: list[Step] = list(kernel.nodes)
    for bodies in _bodies_by_function(kernel):
        taken = {node for invocation in invocations for node in invocation.nodes}
        alike: dict[Hashable, list[_Body]] = defaultdict(list)
        for body in bodies:
            if len(body.nodes) >= _FEWEST_NODES and taken.isdisjoint(body.nodes):
                alike[body.shape(), timing(body.nodes)].append(body)
        for group in (group for group in alike.values() if len(group) > 1):
            # Calls that share a value may each need the other's, and then stay as they are.
            with contextlib.suppress(CycleError):
                more = [*invocations, *_invocations(kernel, group)]
                steps, invocations = _in_order(kernel, more), more
    return steps


def _bodies_by_function(kernel: Kernel) -> list[list[_Body]]:
    """The largest first, so that a call is outlined before the calls within it."""
    members: dict[Call, list[Node]] = defaultdict(list)
    depth = len(kernel.call.path) if kernel.call else 0
    for node in kernel.nodes:
        if node.op is not Op.CONSTANT and node.origin.call:
            for call in node.origin.call.path[depth:]:
                members[call].append(node)
    by_function: dict[Function, list[_Body]] = defaultdict(list)
    for call, nodes in members.items():
        by_function[call.function].append(_Body(call, nodes))
    return sorted(by_function.values(), key=lambda bodies: -max(len(body.nodes) for body in bodies))


def _invocations(kernel: Kernel, bodies: list[_Body]) -> Iterator[Invocation]:
    first, results = bodies[0], set(kernel.outputs.values())
    rows = list(zip(*([*body.inputs, *body.nodes] for body in bodies), strict=True))
    own: dict[Node, Node] = {}
    for row in rows:
        node, is_input = row[0], row[0] not in first.nodes
        own |= {x: replace(x) for x in node.operands if x.op is Op.CONSTANT and x not in own and not is_input}
        low, high = min(x.low for x in row), max(x.high for x in row)
        widened = replace(node, format=_widest([x.format for x in row]), low=low, high=high)
        if is_input:
            own[node] = replace(widened, op=Op.INPUT, operands=(), table=None)
        else:
            own[node] = replace(widened, operands=tuple(own[x] for x in node.operands))

    def is_needed(node: Node, body: _Body) -> bool:
        return node in results or any(node in x.operands for x in kernel.nodes if x not in body.nodes)

    outputs = [Fixed(own[row[0]]) for row in rows[len(first.inputs) :] if any(map(is_needed, row, bodies))]
    part = _part(kernel, first.call, list(own.values()), outputs[0] if len(outputs) == 1 else tuple(outputs))
    for number in range(len(bodies)):
        yield Invocation(part, {own[row[0]]: row[number] for row in rows})


def _part(kernel: Kernel, call: Call, nodes: list[Node], result: object) -> Kernel:
    inputs, nodes = [x for x in nodes if x.op is Op.INPUT], [x for x in nodes if x.op is not Op.INPUT]
    used = {node.table for node in nodes}
    tables = {
        name: record
        for name, record in kernel.arguments.items()
        if any(isinstance(leaf, Column) and leaf.table in used for _, leaf in leaves(record))
    }
    taken = set(tables)
    for node in inputs:
        wanted = node.origin.parameters.get(call) or node.origin.variables.get(call) or node.role or node.name
        node.name, node.from_variable = unique(wanted, taken), True
        taken.add(node.name)
    arguments = {node.name: Fixed(node) for node in inputs} | tables
    part = Kernel(call.name, call.doc, arguments, result, tuple(nodes), call)
    assign_names(nodes, part.outputs, call, taken)
    return part


def _widest(formats: list[Format]) -> Format:
    if len(set(formats)) == 1:
        return formats[0]
    plain = [Format(x.width, x.fraction, x.signed) for x in formats]
    holding = Format.holding(min(x.lowest for x in plain), max(x.highest for x in plain), formats[0].fraction)
    return replace(holding, rounding=formats[0].rounding)


def _in_order(kernel: Kernel, invocations: list[Invocation]) -> list[Step]:
    owners: dict[Node, Step] = {node: node for node in kernel.nodes}
    owners |= {node: invocation for invocation in invocations for node in invocation.nodes}
    needs = {
        step: [owners[x] for x in (step.operands if isinstance(step, Node) else step.arguments) if x in owners]
        for step in owners.values()
    }
    TopologicalSorter(needs).prepare()
    ordered: dict[Step, None] = {}

    def add(step: Step) -> None:
        for needed in needs[step] if step not in ordered else ():
            add(needed)
        ordered[step] = None

    for step in needs:
        add(step)
    return list(ordered)
