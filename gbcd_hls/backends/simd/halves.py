"""Find the work on tables that fits the 16-bit halves of a lane, where one instruction does that of two."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import permutations

from gbcd_hls.dataflow.formats import Format
from gbcd_hls.dataflow.nodes import Node, Op, Table
from gbcd_hls.dataflow.tracing import Kernel

_HALF = Format(16)
_LONGEST_TABLE = 16  # of those that `Ranks` in tables.h searches


@dataclass(frozen=True)
class Line:
    """slope·x + offset·unit, where `table` holds the slope and the offset as a pair, and is read at `place`."""

    table: Table
    place: tuple[Node, ...]
    x: Node
    unit: int


def as_line(node: Node) -> Line | None:
    """A sum as a `Line`, if it takes its slope and its offset from the same place of two ROMs."""
    for product, offset in permutations(node.operands) if node.op is Op.ADD else ():
        if product.op is not Op.MULTIPLY or product.fraction != node.fraction:
            continue
        unit = 1 << node.fraction - offset.fraction
        for slope, x in permutations(product.operands):
            if _fit_halves(x.low, x.high, unit) and (table := _joined(slope, offset)):
                return Line(table, slope.operands, x, unit)
    return None


def _joined(first: Node, second: Node) -> Table | None:
    a, b = first.table, second.table
    if not (first.op is second.op is Op.LOOK_UP and first.operands == second.operands and a and b):
        return None
    if not (a.pages and b.pages and _fit_halves(first.low, first.high, second.low, second.high)):
        return None
    # Whatever only the longer ROM has is never read.
    pages = tuple(
        tuple(low & 0xFFFF | high << 16 for low, high in zip(*both, strict=False))
        for both in zip(a.pages, b.pages, strict=False)
    )
    return Table(f"{a.name}_and_{b.name}", Format(32), len(pages[0]), pages)


def depths(kernel: Kernel) -> dict[Node, int]:
    """The longest way from an input to each node. Nodes of one depth do not depend on each other."""
    found = dict.fromkeys(kernel.inputs, 0)
    for node in kernel.nodes:
        found[node] = 1 + max((found[operand] for operand in node.operands), default=0)
    return found


def twin_ranks(kernel: Kernel) -> dict[Node, tuple[Node, Node]]:
    """Ranks of one depth in one run-time table, two by two, if they serve only to read narrow run-time columns."""
    other_uses = {x for node in kernel.nodes if not _reads_short_column(node, Op.LOOK_UP) for x in node.operands}
    other_uses.update(kernel.outputs.values())
    groups = defaultdict(list)
    for node, depth in depths(kernel).items():
        if _reads_short_column(node, Op.RANK) and node not in other_uses:
            assert node.table
            if _fit_halves(node.operands[0].high, node.table.format.lowest, node.table.format.highest):
                groups[node.table, depth].append(node)
    pairs = [pair for group in groups.values() for pair in zip(group[::2], group[1::2], strict=False)]
    return {node: pair for pair in pairs for node in pair}


def _reads_short_column(node: Node, op: Op) -> bool:
    return node.op is op and node.table is not None and not node.table.pages and node.table.length <= _LONGEST_TABLE


def _fit_halves(*codes: int) -> bool:
    return all(_HALF.lowest <= code <= _HALF.highest for code in codes)
