"""Tracing: run a Python function once on stand-ins, and keep the graph of what it did."""

import inspect
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from types import CodeType, FrameType
from typing import Any, TypeVar

from gbcd_hls.dataflow.nodes import Node, Op, Table
from gbcd_hls.dataflow.records import Leaf, join, leaves, map_leaves
from gbcd_hls.dataflow.values import Column, Fixed
from gbcd_hls.errors import InputError

# numpy and the vector lanes hold codes in 64-bit integers.
WIDEST_WORD = 62

Function = TypeVar("Function", bound=Callable[..., Any])
_KERNEL_CODE: set[CodeType] = set()


def kernel(function: Function) -> Function:
    """Mark a function as a kernel, so that its variables name the generated signals. Kernels may call kernels."""
    _KERNEL_CODE.add(function.__code__)
    return function


@dataclass(frozen=True, eq=False)
class Kernel:
    """A traced kernel: straight-line code in which every node has a unique name and follows its operands."""

    name: str
    doc: str
    arguments: Mapping[str, Any]  # records whose leaves are INPUT nodes or run-time tables
    result: Any
    nodes: tuple[Node, ...]  # without the inputs

    def fields(self, argument: str) -> dict[str, Node]:
        """The INPUT nodes of one argument, by field. A plain number has the single field ""."""
        return {name: leaf.node for name, leaf in leaves(self.arguments[argument]) if isinstance(leaf, Fixed)}

    @property
    def inputs(self) -> list[Node]:
        return [node for argument in self.arguments for node in self.fields(argument).values()]

    @property
    def outputs(self) -> dict[str, Node]:
        return {name: leaf.node for name, leaf in leaves(self.result) if isinstance(leaf, Fixed)}

    @property
    def tables(self) -> list[Table]:
        """ROMs and run-time tables alike, in order of first use."""
        return list(dict.fromkeys(node.table for node in self.nodes if node.table))

    @property
    def operations(self) -> list[tuple[object, ...]]:
        """What it computes, without any names."""
        numbers = {node: number for number, node in enumerate([*self.inputs, *self.nodes])}
        return [
            (
                node.op.value,
                [numbers[operand] for operand in node.operands],
                str(node.format),
                (node.format.rounding.value, node.format.overflow.value),
                node.low,
                node.table and node.table.pages,
            )
            for node in self.nodes
        ]


def trace(function: Callable[..., Any], **arguments: Any) -> Kernel:
    """Trace a kernel. Records of `Fixed` or `Column` stand for its inputs; anything else is a constant setting."""
    inputs = {name: map_leaves(_as_input, value, name) for name, value in arguments.items() if any(leaves(value))}
    result = _call_naming_variables(function, {**arguments, **inputs})
    traced = _finish(function.__name__, inspect.getdoc(function) or "", inputs, result)
    for node in traced.nodes:
        bits = max(abs(code) for code in node.working_range).bit_length()
        if bits > WIDEST_WORD:
            raise InputError(
                f"these word lengths make {node.name} in the kernel {function.__name__} {bits} bits wide, and the "
                f"back ends hold {WIDEST_WORD} exactly; shorten the word lengths of {', '.join(inputs)}"
            )
    return traced


def rewrite(traced: Kernel, rule: Callable[[Node], Node]) -> Kernel:
    """A kernel in which each node is replaced by what `rule` makes of it. The rule must keep its value and format."""
    replaced: dict[Node, Node] = {}
    for node in traced.nodes:
        name = node.name if node.from_variable else ""  # the others are numbered afresh
        replaced[node] = rule(replace(node, name=name, operands=tuple(replaced.get(x, x) for x in node.operands)))
    result = map_leaves(lambda _, leaf: Fixed(replaced.get(leaf.node, leaf.node)), traced.result)
    return _finish(traced.name, traced.doc, traced.arguments, result)


def _finish(name: str, doc: str, inputs: Mapping[str, Any], result: Any) -> Kernel:
    nodes, canonical = _straight_line(leaf.node for _, leaf in leaves(result) if isinstance(leaf, Fixed))
    _make_names_unique(nodes, taken={leaf for argument, value in inputs.items() for leaf, _ in leaves(value, argument)})
    return Kernel(name, doc, inputs, map_leaves(lambda _, leaf: Fixed(canonical[leaf.node]), result), tuple(nodes))


def _as_input(name: str, leaf: Leaf) -> Leaf:
    if isinstance(leaf, Column):
        return Column(replace(leaf.table, name=name))
    return Fixed(Node(Op.INPUT, (), leaf.format, leaf.node.low, leaf.node.high, name=name, from_variable=True))


def _call_naming_variables(function: Callable[..., Any], arguments: Mapping[str, Any]) -> Any:
    """A function's locals are gone once it has returned, so read them from a profiling hook as it does."""

    def on_return(frame: FrameType, event: str, _: object) -> None:
        if event != "return" or frame.f_code not in _KERNEL_CODE:
            return
        parameters = frame.f_code.co_varnames[: frame.f_code.co_argcount]
        # Callers return last, so their names win; among one function's names, the first wins.
        for variable, value in reversed(list(frame.f_locals.items())):
            for name, leaf in leaves(value, variable):
                if isinstance(leaf, Fixed) and leaf.node.op is not Op.INPUT and variable not in parameters:
                    leaf.node.name, leaf.node.from_variable = name, True

    previous = sys.getprofile()
    sys.setprofile(on_return)
    try:
        return function(**arguments)
    finally:
        sys.setprofile(previous if callable(previous) else None)


def _straight_line(results: Iterable[Node]) -> tuple[list[Node], dict[Node, Node]]:
    """Order the nodes that the results need, computing equal expressions once."""
    canonical: dict[Node, Node] = {}
    known: dict[tuple[object, ...], Node] = {}

    def visit(node: Node) -> Node:
        if node.op is Op.INPUT:
            canonical[node] = node
        elif node not in canonical:
            operands = tuple(visit(operand) for operand in node.operands)
            key = (node.op, operands, node.format, node.low, node.high, node.table)
            canonical[node] = known.setdefault(key, replace(node, operands=operands))
        return canonical[node]

    for result in results:
        visit(result)
    return list(known.values()), canonical


def _make_names_unique(nodes: list[Node], taken: set[str]) -> None:
    for node in sorted(nodes, key=lambda node: not node.from_variable):
        stem = node.name or (node.table.name if node.table and node.op is Op.LOOK_UP else node.op.value)
        number = 0 if node.from_variable else 1
        while (name := join(stem, number or "")) in taken:
            number = max(number, 1) + 1
        node.name = name
        taken.add(name)
