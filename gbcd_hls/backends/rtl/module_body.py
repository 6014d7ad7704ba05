"""The body of a kernel's module while it is built: statements by cycle, and the registers that carry values on."""

from collections import defaultdict
from itertools import pairwise
from typing import Any

from gbcd_hls.backends.rtl.signals import Scope, Signal, Word, concatenation
from gbcd_hls.dataflow.nodes import Node

_OWN_NAMES = ("clk", "rst", "in_valid", "out_valid", "valid", "valid_reg", "result", "saturated", "unused", "address")

# The name of one of the macros in statements.j2, and its arguments.
Statement = tuple[str, dict[str, Any]]


class Body:
    """Everything is kept by the cycle in which its value is there."""

    def __init__(self, interval: int) -> None:
        self.interval = interval
        self.declarations: list[Statement] = []
        self.wires: dict[int, list[Signal]] = defaultdict(list)  # that a statement drives
        self.registers: dict[int, list[dict[str, Any]]] = defaultdict(list)
        self.statements: dict[int, list[Statement]] = defaultdict(list)
        self.scope = Scope(_OWN_NAMES)
        self.values: dict[Node, tuple[Word, int]] = {}
        self.renamed: dict[Node, str] = {}
        self._copies: dict[Signal, dict[int, Signal]] = {}  # the signal itself, and its later registers

    def at(self, node: Node, cycle: int) -> Word:
        word, ready = self.values[node]
        return self.held(word, ready, cycle) if isinstance(word, Signal) else word

    def held(self, signal: Signal, ready: int, cycle: int) -> Signal:
        """Calls are `interval` cycles apart, so each register can hold a value for that long."""
        copies = self._copies.setdefault(signal, {ready: signal})
        loaded = range(ready + 1, cycle + 1, self.interval)
        for first in loaded if self.interval > 1 else loaded[-1:]:
            if first not in copies:
                copies[first] = self.scope.signal(f"{signal.name}_t{first}", signal.width, signal.signed)
        return copies[loaded[-1]] if loaded else signal

    def connect_copies(self) -> None:
        """Once all are known. Values that are only carried through the same cycles go together."""
        carried: dict[tuple[int, int], list[tuple[Signal, Signal]]] = defaultdict(list)
        for copies in self._copies.values():
            for before, after in pairwise(sorted(copies)):
                if self.interval == 1 and after - before > 1:
                    carried[before, after].append((copies[before], copies[after]))
                else:
                    enable = f"valid[{after - 1}]" if self.interval > 1 else None
                    self.register(after, copies[after], copies[before].whole, enable)
        for (before, after), pairs in carried.items():
            sources, targets = zip(*pairs, strict=True)
            ports = {"in": concatenation([x.whole for x in sources]), "out": concatenation([x.name for x in targets])}
            sizes = {"WIDTH": sum(x.width for x in sources), "CYCLES": after - before}
            self.wires[after] += targets
            instance = {"module": "gbcd_hold", "name": f"u_t{before}_to_t{after}", "ports": {"clk": "clk", **ports}}
            self.statements[after].insert(0, ("instance", {**instance, "parameters": sizes}))

    def make_port(self, signal: Signal) -> bool:
        """Leave a wire's declaration to the module's ports, if it has one of its own."""
        wires = next((wires for wires in self.wires.values() if signal in wires), None)
        if wires:
            wires.remove(signal)
        return wires is not None

    def name_of(self, node: Node) -> str:
        return self.renamed.get(node, node.name)

    def signal(self, node: Node) -> Signal:
        return self.scope.signal(self.name_of(node), node.format.width, node.format.signed)

    def emit(self, cycle: int, macro: str, *driven: Signal, **arguments: Any) -> None:
        self.wires[cycle] += driven
        self.statements[cycle].append((macro, arguments))

    def wire(self, node: Node, cycle: int, value: str) -> Signal:
        signal = self.signal(node)
        self.emit(cycle, "wire", signal=signal, value=value)
        return signal

    def register(self, cycle: int, signal: Signal, value: str, enable: str | None = None) -> None:
        self.registers[cycle].append({"signal": signal, "value": value, "enable": enable})
