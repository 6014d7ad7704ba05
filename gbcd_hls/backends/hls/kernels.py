"""Print a traced kernel as a C++ function.

`ap_fixed` results grow exactly, as ours do, so arithmetic is printed as it was written. A value gets a variable if the
kernel's author named it, if it is used twice, or if the line would be too long otherwise.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

from gbcd_hls.backends.hls.declarations import Declarations, identifier, initialiser, paths
from gbcd_hls.dataflow import Column, Fixed
from gbcd_hls.dataflow.identifiers import unique
from gbcd_hls.dataflow.nodes import Node, Op, Table
from gbcd_hls.dataflow.outlining import Invocation, outline
from gbcd_hls.dataflow.tracing import Kernel

_LONGEST_EXPRESSION = 84
_LONGEST_MEMBER = 40
_INT_LIMIT = 1 << 31

Namer = Callable[[Kernel], str]


class _Binding(IntEnum):
    COMPARISON = 0
    SUM = 1
    PRODUCT = 2
    SIGN = 3
    ATOM = 4


_OPERATORS = {
    Op.LESS: ("<", _Binding.COMPARISON),
    Op.EQUAL: ("==", _Binding.COMPARISON),
    Op.ADD: ("+", _Binding.SUM),
    Op.SUBTRACT: ("-", _Binding.SUM),
    Op.MULTIPLY: ("*", _Binding.PRODUCT),
}
_FUNCTIONS = {Op.ABSOLUTE: "absolute", Op.MINIMUM: "minimum", Op.MAXIMUM: "maximum"}
_BIT_FUNCTIONS = {Op.SCALE: "same_bits", Op.LEADING_ZEROS: "leading_zeros"}
_SHIFTS = {Op.SHIFT_RIGHT: ">>", Op.NORMALISE: "<<"}


@dataclass(frozen=True)
class Statement:
    type: str
    name: str
    value: str
    table_length: int = 0  # of a RANK, whose value is the condition on entry n


@dataclass(frozen=True)
class Function:
    name: str
    doc: str
    result_type: str
    parameters: list[str]
    statements: list[Statement]
    result: str  # with a line break wherever a long one may be split
    parts: list[Kernel]  # that it calls, and that must be defined before it


@dataclass(frozen=True)
class _Expression:
    text: str
    binding: _Binding = _Binding.ATOM
    typed: bool = True  # its C++ type is the node's format, and not just one that holds the value
    uncast: str | None = None  # of a cast: what initialises a variable of its type
    boolean: bool = False

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


def print_kernel(kernel: Kernel, name: str, declarations: Declarations, name_of: Namer) -> Function:
    return _Printer(kernel, declarations, name_of).function(name)


class _Printer:
    def __init__(self, kernel: Kernel, declarations: Declarations, name_of: Namer) -> None:
        self.kernel, self.declarations, self.name_of = kernel, declarations, name_of
        self.steps = outline(kernel)
        read = (x for step in self.steps for x in (step.operands if isinstance(step, Node) else step.arguments))
        self.uses = Counter([*read, *kernel.outputs.values()])
        self.statements: list[Statement] = []
        self.expressions: dict[Node, _Expression] = {}
        self.inlined: set[Node] = set()
        self.table_fields: dict[Table, tuple[str, str]] = {}  # a run-time table is a field of an array of structs
        self.names = set(map(identifier, kernel.arguments))

    def function(self, name: str) -> Function:
        parameters = [self.parameter(identifier(name), record) for name, record in self.kernel.arguments.items()]
        for step in self.steps:
            if isinstance(step, Invocation):
                self.invoke(step)
            else:
                self.add(step)
        for node in self.kernel.outputs.values():
            if (
                node in self.inlined
                and len(self.expressions[node].text) > _LONGEST_MEMBER
                and len(self.kernel.outputs) > 1
            ):
                self.name(node)
        result = initialiser(self.kernel.result, lambda leaf: self.value(leaf.node).text, ",\n")
        result_type = self.declarations.record(self.kernel.result)
        parts = list(dict.fromkeys(step.part for step in self.steps if isinstance(step, Invocation)))
        return Function(name, self.kernel.doc, result_type, parameters, self.statements, result, parts)

    def parameter(self, name: str, record: Any) -> str:
        used, extent = False, ""
        for path, leaf in paths(record):
            if isinstance(leaf, Column):
                self.table_fields[leaf.table] = name, path
                used, extent = used or leaf.table in self.kernel.tables, f"[{leaf.table.length}]"
            else:
                self.expressions[leaf.node] = _Expression(name + path)
                used = used or leaf.node in self.uses
        type = self.declarations.record(record)
        return f"const {type}{'' if extent else '&'} {name if used else f'/*{name}*/'}{extent}"

    def add(self, node: Node) -> None:
        if node.op is Op.CONSTANT:
            self.expressions[node] = self.constant(node)
        elif node.op is Op.RANK:
            assert node.table
            condition = f"{self.table_entry(node.table, 'n', '0')} <= {self.exact(node.operands[0])}"
            self.declare(node, self.type(node), condition, node.table.length)
        else:
            expression = self.express(node)
            for operand in sorted(node.operands, key=lambda x: -len(self.expressions[x].text)):
                if len(expression.text) > _LONGEST_EXPRESSION and operand in self.inlined:
                    self.name(operand)
                    expression = self.express(node)
            self.expressions[node] = expression
            self.inlined.add(node)
            if node.from_variable or self.uses[node] > 1:
                self.name(node)

    def invoke(self, call: Invocation) -> None:
        for node in call.arguments:
            if node in self.inlined and len(self.expressions[node].text) > _LONGEST_MEMBER:
                self.name(node)
        tables = [identifier(name) for name in call.part.arguments if not call.part.fields(name)]
        text = f"{self.name_of(call.part)}({', '.join([*(self.value(x).text for x in call.arguments), *tables])})"
        self.names.add(name := unique(identifier(call.name), self.names))
        self.statements.append(Statement(self.declarations.record(call.part.result), name, text))
        for (path, leaf), node in zip(paths(call.part.result), call.results, strict=True):
            self.expressions[node] = _Expression(
                name + path, typed=isinstance(leaf, Fixed) and leaf.format == node.format
            )

    def name(self, node: Node) -> None:
        """Give a variable to what was going to be part of a longer expression."""
        self.inlined.remove(node)
        expression = self.expressions[node]
        if expression.boolean:
            self.expressions[node] = _Expression(self.declare(node, "bool", expression.text), boolean=True)
        elif expression.uncast is None and expression.text.partition("<")[2].startswith(f"{self.type(node)}>("):
            self.declare(node, "auto" if expression.typed else self.type(node), expression.text)
        else:
            self.declare(node, self.type(node), expression.uncast or expression.text)

    def declare(self, node: Node, type: str, value: str, table_length: int = 0) -> str:
        name = unique(identifier(node.name), self.names)
        self.names.add(name)
        self.statements.append(Statement(type, name, value, table_length))
        self.expressions[node] = _Expression(name)
        return name

    def type(self, node: Node) -> str:
        return self.declarations.number(node.format)

    def constant(self, node: Node) -> _Expression:
        if node.fraction == 0 and abs(node.low) < _INT_LIMIT:
            return _Expression(str(node.low), _Binding.SIGN if node.low < 0 else _Binding.ATOM, typed=False)
        value = node.low * node.format.step
        if value / node.format.step != node.low:
            return _Expression(f"from_code<{self.type(node)}>({node.low}LL)")
        return _Expression(f"{self.type(node)}({value!r})")

    def value(self, node: Node) -> _Expression:
        expression = self.expressions[node]
        return _Expression(f"{self.type(node)}({expression.text})") if expression.boolean else expression

    def exact(self, node: Node) -> str:
        """An operand whose width matters: to its bits, or to the size of a multiplier."""
        if node in self.inlined and not self.value(node).typed:
            self.name(node)
        expression = self.value(node)
        return expression.text if expression.typed else f"{self.type(node)}({expression.text})"

    def express(self, node: Node) -> _Expression:
        type, operands = self.type(node), node.operands
        if node.op in _OPERATORS:
            symbol, binding = _OPERATORS[node.op]
            if node.op is Op.MULTIPLY:
                left, right = map(self.exact, operands)
            else:
                left, right = self.value(operands[0]).within(binding), self.value(operands[1]).within(binding + 1)
            return _Expression(f"{left} {symbol} {right}", binding, False, boolean=binding is _Binding.COMPARISON)
        if node.op is Op.NEGATE:
            return _Expression(f"-{self.value(operands[0]).within(_Binding.ATOM)}", _Binding.SIGN, typed=False)
        if node.op in _FUNCTIONS:
            return _Expression(f"{_FUNCTIONS[node.op]}<{type}>({', '.join(self.value(x).text for x in operands)})")
        if node.op in _BIT_FUNCTIONS:
            return _Expression(f"{_BIT_FUNCTIONS[node.op]}<{type}>({self.exact(operands[0])})")
        if node.op is Op.SELECT:
            condition = self.expressions[operands[0]]
            test = condition.text if condition.boolean else f"{condition.within(_Binding.SUM)} == 1"
            return _Expression(f"choose<{type}>({test}, {', '.join(self.value(x).text for x in operands[1:])})")
        if node.op is Op.LOOK_UP:
            assert node.table
            return _Expression(self.table_entry(node.table, *(f"{self.exact(x)}.to_int()" for x in operands)))
        if node.op in _SHIFTS:
            uncast = f"{self.exact(operands[0])} {_SHIFTS[node.op]} {self.exact(operands[1])}.to_int()"
        else:
            uncast = self.cast_source(operands[0])
        return _Expression(f"{type}({uncast})", uncast=uncast)

    def cast_source(self, source: Node) -> str:
        """A nameless cast that only widens has no effect on the cast that follows it."""
        widens = source.op is Op.SHIFT_RIGHT or (
            source.op is Op.CAST and source.dropped_bits <= 0 and not source.may_overflow
        )
        expression = self.value(source)
        return (widens and expression.uncast) or expression.text

    def table_entry(self, table: Table, index: str, page: str = "0") -> str:
        if not table.pages:
            array, field = self.table_fields[table]
            return f"{array}[{index}]{field}"
        subscripts = f"[{page}][{index}]" if len(table.pages) > 1 else f"[{index}]"
        return f"from_code<{self.declarations.number(table.format)}>({self.declarations.rom(table)}{subscripts})"
