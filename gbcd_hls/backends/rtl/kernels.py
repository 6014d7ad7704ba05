"""Lower a pipelined kernel to the statements of a Verilog module, cycle by cycle."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from gbcd_hls.backends.rtl.signals import Constant, Scope, Signal, Word, concatenation, literal
from gbcd_hls.dataflow.formats import Format, Overflow, Rounding, index_bits
from gbcd_hls.dataflow.nodes import Node, Op, Table
from gbcd_hls.dataflow.records import leaves
from gbcd_hls.dataflow.tracing import Kernel
from gbcd_hls.dataflow.values import Column
from gbcd_hls.schedule.pipeline import Pipeline, is_registered, signed_width

_OWN_NAMES = ("clk", "rst", "in_valid", "out_valid", "valid", "valid_reg", "result", "saturated", "unused", "address")
_OPERATORS = {Op.ADD: "+", Op.SUBTRACT: "-", Op.LESS: "<", Op.EQUAL: "=="}

# The name of one of the macros in kernel.v.j2, and its arguments.
Statement = tuple[str, dict[str, Any]]


def may_saturate(kernel: Kernel) -> bool:
    return any(node.may_saturate for node in kernel.nodes)


@dataclass(frozen=True)
class TablePort:
    """A table argument: a port to write its pages, and the page that goes with each call."""

    write: Signal
    write_page: Signal
    write_index: Signal
    write_data: Signal
    page: Signal


class KernelModule:
    """A `timed` module has valid flags. Without them it computes in every cycle, as the lanes of a product do."""

    def __init__(self, name: str, pipeline: Pipeline, timed: bool = True, page_bits: int = 1) -> None:
        self.name, self.pipeline, self.timed = name, pipeline, timed
        self.label = name.removeprefix("gbcd_kernel_")
        self.kernel, self.latency = pipeline.kernel, pipeline.latency
        self.reports_saturation = timed and may_saturate(self.kernel)
        self.arguments: dict[str, Signal] = {}
        self.tables: dict[str, TablePort] = {}
        self.declarations: list[Statement] = []
        self.registers: dict[int, list[dict[str, Any]]] = defaultdict(list)  # by the cycle in which they are read
        self.statements: dict[int, list[Statement]] = defaultdict(list)
        self.shared_multipliers: list[Statement] = []
        self.memory_files: dict[str, str] = {}

        self._scope = Scope(_OWN_NAMES)
        self._values: dict[Node, tuple[Word, int]] = {}  # and the cycle in which each is there
        self._delayed: dict[Signal, list[Signal]] = defaultdict(list)
        self._columns: dict[Table, tuple[TablePort, str]] = {}  # and the bits of the port's data
        self._table_names: dict[Table, str] = {}
        self._bounds: dict[tuple[Table, int, int], str] = {}  # by width and cycle too
        self._clipped: dict[int, list[Signal]] = defaultdict(list)

        self._add_arguments(page_bits)
        self._products = self._declare_products()
        for node in self.kernel.nodes:
            self._values[node] = self._lower(node)
        self._connect_shared_multipliers()
        outputs = list(self.kernel.outputs.values())
        self.result = concatenation([self._at(x, self.latency).bits(x.format.width) for x in reversed(outputs)])
        self.result_width = sum(node.format.width for node in outputs)
        self.saturated = self._gather_saturation() if self.reports_saturation else None
        self.unused = self._scope.unread()

    def _add_arguments(self, page_bits: int) -> None:
        for argument in self.kernel.arguments:
            if fields := self.kernel.fields(argument):
                width = sum(node.format.width for node in fields.values())
                signed = "" in fields and fields[""].format.signed
                self.arguments[argument] = self._scope.signal(argument, width, signed)
            else:
                self._add_table(argument, page_bits)
        for argument, port in self.arguments.items():
            low = 0
            for field, node in self.kernel.fields(argument).items():
                self._values[node] = self._wire(node, 0, port.bits(node.format.width, low)) if field else port, 0
                low += node.format.width

    def _add_table(self, argument: str, page_bits: int) -> None:
        tables = [leaf.table for _, leaf in leaves(self.kernel.arguments[argument]) if isinstance(leaf, Column)]
        widths = {
            "write": 1,
            "write_page": page_bits,
            "write_index": index_bits(tables[0].length),
            "write_data": sum(table.format.width for table in tables),
            "page": page_bits,
        }
        port = TablePort(**{name: self._scope.signal(f"{argument}_{name}", bits) for name, bits in widths.items()})
        self.tables[argument] = port
        low = 0
        for table in tables:
            if table in self.kernel.tables:
                self._columns[table] = port, port.write_data.bits(table.format.width, low)
            low += table.format.width

    def _at(self, node: Node, cycle: int) -> Word:
        word, ready = self._values[node]
        return self._held(word, ready, cycle) if isinstance(word, Signal) else word

    def _held(self, signal: Signal, ready: int, cycle: int) -> Signal:
        """Calls are `interval` cycles apart, so each register can hold a value for that long."""
        chain, interval = self._delayed[signal], self.pipeline.interval
        needed = -(-(cycle - ready) // interval)
        while len(chain) < needed:
            loaded = ready + len(chain) * interval
            register = self._scope.signal(f"{signal.name}_t{loaded + 1}", signal.width, signal.signed)
            source = chain[-1] if chain else signal
            enable = f"valid[{loaded}]" if interval > 1 else None
            self.registers[loaded + 1].append({"signal": register, "value": source.whole, "enable": enable})
            chain.append(register)
        return chain[needed - 1] if needed else signal

    def _signal(self, node: Node) -> Signal:
        return self._scope.signal(node.name, node.format.width, node.format.signed)

    def _emit(self, cycle: int, macro: str, **arguments: Any) -> None:
        self.statements[cycle].append((macro, arguments))

    def _wire(self, node: Node, cycle: int, value: str) -> Signal:
        signal = self._signal(node)
        self._emit(cycle, "wire", signal=signal, value=value)
        return signal

    def _lower(self, node: Node) -> tuple[Word, int]:
        if node.op is Op.CONSTANT:
            return Constant(node.low), 0
        if node.op is Op.SCALE and not node.from_variable:
            return self._values[node.operands[0]]
        start, ready = self.pipeline.start[node], self.pipeline.ready[node]
        operands = [self._at(operand, start) for operand in node.operands]
        if node.op is Op.MULTIPLY:
            return self._multiply(node, operands, ready), ready
        if node.op is Op.CAST:
            return self._cast(node, operands[0], start), ready
        if node.op is Op.LOOK_UP:
            return self._look_up(node, operands, start), ready
        if node.op is Op.RANK:
            return self._rank(node, operands[0], start), ready
        if node.op is Op.LEADING_ZEROS:
            zeros, width = self._signal(node), node.operands[0].format.width
            self._emit(start, "leading_zeros", signal=zeros, x=operands[0].bits(width), width=width)
            return zeros, ready
        return self._wire(node, start, _expression(node, operands)), ready

    def _declare_products(self) -> dict[Node, Signal]:
        """The output of each multiplier that is shared."""
        outputs: dict[Node, Signal] = {}
        for number, products in enumerate(self.pipeline.multipliers):
            if len(products) > 1:
                output = self._scope.signal(f"multiplier_{number}", sum(_port_widths(products)), True)
                self.declarations.append(("wire", {"signal": output, "value": None}))
                outputs.update(dict.fromkeys(products, output))
        return outputs

    def _multiply(self, node: Node, operands: list[Word], ready: int) -> Signal:
        if node in self._products:
            return self._wire(node, ready, self._products[node].bits(node.format.width))
        widths = _port_widths((node,))
        product = self._scope.signal(node.name, sum(widths), True)
        factors = [[(None, word.bits(width))] for word, width in zip(operands, widths, strict=True)]
        self._emit(ready, "multiplier", signal=product, widths=widths, factors=factors, declare=True)
        return product

    def _connect_shared_multipliers(self) -> None:
        start = self.pipeline.start
        for products in self.pipeline.multipliers:
            if len(products) > 1:
                widths = _port_widths(products)
                factors = [
                    [(start[node], self._at(node.operands[side], start[node]).bits(width)) for node in products]
                    for side, width in enumerate(widths)
                ]
                arguments = {"signal": self._products[products[0]], "widths": widths, "factors": factors}
                self.shared_multipliers.append(("multiplier", {**arguments, "declare": False}))

    def _cast(self, node: Node, x: Word, cycle: int) -> Signal:
        format, drop = node.format, node.dropped_bits
        low, high = node.rounded_range
        width = max(Format.holding(min(low, -1), high).width, format.width + 1) if node.may_saturate else format.width
        value = x.bits(width, drop)
        if drop > 0 and format.rounding is not Rounding.FLOOR:
            up = x.bits(1, drop - 1)
            if format.rounding is Rounding.CONVERGENT:
                below = [x.bits(drop - 1)] if drop > 1 else []
                up = f"{up} && |{concatenation([x.bits(1, drop), *below])}"
            value = f"{value} + {concatenation([literal(0, width - 1), up]) if width > 1 else f'({up})'}"
        if not node.may_saturate:
            return self._wire(node, cycle, value)
        result = self._signal(node)
        clipped = self._scope.signal(f"{result.name}_clipped", 1)
        self._clipped[cycle].append(clipped)
        symmetric = format.overflow is Overflow.SYMMETRIC and format.signed
        self._emit(cycle, "saturate", signal=result, x=value, width=width, symmetric=symmetric, clipped=clipped)
        return result

    def _gather_saturation(self) -> str:
        """One flag that travels with each call."""
        flags: list[str] = []
        for cycle in range(min(self._clipped), self.latency):
            flag = self._scope.signal(f"clipped_t{cycle + 1}", 1)
            value = " || ".join([*flags, *(clipped.whole for clipped in self._clipped[cycle])])
            self.registers[cycle + 1].append({"signal": flag, "value": value, "enable": None})
            flags = [flag.whole]
        return flags[0]

    def _look_up(self, node: Node, operands: list[Word], cycle: int) -> Signal:
        table = node.table
        assert table
        bits = index_bits(table.length)
        address = [operands[0].bits(bits)]
        if table.pages is None:
            address.insert(0, self._held(self._columns[table][0].page, 0, cycle).whole)
        elif len(table.pages) > 1:
            address.insert(0, (operands[1] if operands[1:] else Constant(0)).bits(index_bits(len(table.pages))))
        if table not in self._table_names:
            self._table_names[table] = self._declare_table(table, is_registered(node))
        name = self._table_names[table]
        if not is_registered(node):
            return self._wire(node, cycle, f"{name}({concatenation(address)})")
        entry = self._signal(node)
        self.registers[cycle + 1].append(
            {"signal": entry, "value": f"{name}[{concatenation(address)}]", "enable": None}
        )
        return entry

    def _declare_table(self, table: Table, in_memory: bool) -> str:
        name, width, bits = self._scope.name(f"{table.name}_table"), table.format.width, index_bits(table.length)
        if table.pages is None:
            port, data = self._columns[table]
            address = concatenation([port.write_page.whole, port.write_index.whole])
            shape = {"name": name, "width": width, "address_bits": port.page.width + bits}
            self.declarations.append(("ram", {**shape, "write": port.write.whole, "address": address, "data": data}))
            return name
        address_bits = bits + (index_bits(len(table.pages)) if len(table.pages) > 1 else 0)
        codes = {page << bits | at: code for page, row in enumerate(table.pages) for at, code in enumerate(row)}
        shape = {"name": name, "width": width, "address_bits": address_bits}
        if in_memory:
            file = f"{self.name}_{name}.hex"
            words = (codes.get(address, 0) % (1 << width) for address in range(1 << address_bits))
            self.memory_files[file] = "".join(f"{word:0{-(-width // 4)}x}\n" for word in words)
            self.declarations.append(("rom", {**shape, "file": file}))
        else:
            cases: dict[int, list[int]] = defaultdict(list)
            for at, code in codes.items():
                cases[code].append(at)
            self.declarations.append(("function", {**shape, "cases": dict(sorted(cases.items()))}))
        return name

    def _rank(self, node: Node, x: Word, cycle: int) -> Word:
        table = node.table
        assert table
        if table.length == 1:
            return Constant(0)
        width, low = max(table.format.width, node.operands[0].format.width), 0
        if table.pages:
            codes = [max(code, 0) for code in table.pages[0][1:]]
            # The bits of x below every bound's lowest one cannot matter.
            low = min(((code & -code).bit_length() - 1 for code in codes if code), default=0)
            bounds = concatenation([literal(code >> low, width - low) for code in reversed(codes)])
        else:
            bounds = self._fetch_bounds(table, width, cycle)
        rank = self._signal(node)
        sizes = {"width": width - low, "count": table.length - 1}
        self._emit(cycle + 1, "rank", signal=rank, x=x.bits(width - low, low), bounds=bounds, **sizes)
        return rank

    def _fetch_bounds(self, table: Table, width: int, cycle: int) -> str:
        if (table, width, cycle) not in self._bounds:
            port, data = self._columns[table]
            if width > table.format.width:
                data = concatenation([literal(0, width - table.format.width), data])
            bounds = self._scope.signal(f"{table.name}_bounds", width * (table.length - 1))
            ports = {name: getattr(port, name).whole for name in ("write", "write_page", "write_index")}
            ports |= {"write_data": data, "page": self._held(port.page, 0, cycle - 1).whole}
            self._emit(cycle, "bounds", signal=bounds, width=width, table=port, ports=ports)
            self._bounds[table, width, cycle] = bounds.whole
        return self._bounds[table, width, cycle]


def _port_widths(products: tuple[Node, ...]) -> list[int]:
    return [max(signed_width(node.operands[side]) for node in products) for side in (0, 1)]


def _expression(node: Node, operands: list[Word]) -> str:
    """An operation that is a single Verilog expression."""
    width, first = node.format.width, node.operands[0]

    def aligned(width: int) -> list[str]:
        pairs = zip(node.aligned_operands, operands[-2:], strict=True)
        return [word.bits(width, operand.fraction - node.common_fraction) for operand, word in pairs]

    def comparison(operator: str) -> str:
        ranges = [operand.range_at(node.common_fraction) for operand in node.operands]
        (a_low, a_high), (b_low, b_high) = ranges
        if operator == "<" and (a_high < b_low or a_low >= b_high):
            return literal(a_high < b_low, 1)
        if operator == "<" and b_low == b_high == 0:
            return operands[0].bits(1, first.format.width - 1)
        common = Format.holding(min(a_low, b_low), max(a_high, b_high))
        signed = common.signed and operator == "<"
        return f" {operator} ".join(f"$signed({x})" if signed else x for x in aligned(common.width))

    if node.op in (Op.ADD, Op.SUBTRACT):
        return f" {_OPERATORS[node.op]} ".join(aligned(width))
    if node.op in (Op.LESS, Op.EQUAL):
        return comparison(_OPERATORS[node.op])
    if node.op in (Op.MINIMUM, Op.MAXIMUM):
        return f"{comparison('<')} ? " + " : ".join(aligned(width)[:: 1 if node.op is Op.MINIMUM else -1])
    if node.op is Op.SELECT:
        return f"{operands[0].bits(1)} ? " + " : ".join(aligned(width))
    x = operands[0].bits(width)
    if node.op is Op.NEGATE:
        return f"-{x}"
    if node.op is Op.ABSOLUTE:
        return f"{operands[0].bits(1, first.format.width - 1)} ? -{x} : {x}"
    if node.op is Op.SCALE:
        return x
    distance = operands[1].bits(node.operands[1].format.width)
    if node.op is Op.NORMALISE:
        return f"{x} << {distance}"
    assert node.op is Op.SHIFT_RIGHT, node.op
    return f"$signed({x}) >>> {distance}" if node.format.signed else f"{x} >> {distance}"
