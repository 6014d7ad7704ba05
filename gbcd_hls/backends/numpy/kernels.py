"""Evaluate a traced kernel on arrays of codes. This is the definition of every operation."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from gbcd_hls.dataflow.nodes import ALIGNED, Node, Op
from gbcd_hls.dataflow.records import leaves
from gbcd_hls.dataflow.tracing import Kernel
from gbcd_hls.dataflow.values import Column

Codes = NDArray[np.int64]

_ELEMENTWISE: dict[Op, Callable[..., Codes]] = {
    Op.ADD: np.add,
    Op.SUBTRACT: np.subtract,
    Op.MULTIPLY: np.multiply,
    Op.NEGATE: np.negative,
    Op.ABSOLUTE: np.abs,
    Op.MINIMUM: np.minimum,
    Op.MAXIMUM: np.maximum,
    Op.LESS: lambda a, b: (a < b).astype(np.int64),
    Op.EQUAL: lambda a, b: (a == b).astype(np.int64),
    Op.SELECT: np.where,
    Op.SCALE: lambda x: x,
    Op.SHIFT_RIGHT: np.right_shift,
    Op.NORMALISE: np.left_shift,
}


@dataclass
class Usage:
    """How the casts to one format fared."""

    values: int = 0
    saturated: int = 0
    peak: int = 0  # the largest magnitude of a code before saturation


@dataclass
class Probe:
    """Collects what a run did to the formats."""

    formats: dict[str, Usage] = field(default_factory=lambda: defaultdict(Usage))
    saturated_calls: Counter[Kernel] = field(default_factory=Counter)  # the hardware counts these too


def evaluate(kernel: Kernel, probe: Probe | None = None, /, **arguments: Codes) -> Codes:
    """Arguments broadcast against each other, and the last axis of each, and of the result, holds its fields.

    A run-time table has one more axis before that, for its entries.
    """
    codes: dict[Node, Codes] = {}
    tables: dict[str, Codes] = {}
    for name, record in kernel.arguments.items():
        for position, (_, leaf) in enumerate(leaves(record)):
            if isinstance(leaf, Column):
                tables[leaf.table.name] = arguments[name][..., position]
            else:
                codes[leaf.node] = arguments[name][..., position]
    shape = np.broadcast_shapes(*(value.shape for value in codes.values()))
    saturated = np.zeros(shape, bool)
    for node in kernel.nodes:
        operands = [codes[operand] for operand in node.operands]
        codes[node] = _apply(node, operands, tables)
        if probe and node.op is Op.CAST:
            saturated |= _record(node, operands[0], codes[node], probe)
    if probe:
        probe.saturated_calls[kernel] += int(saturated.sum())
    return np.stack([np.broadcast_to(codes[node], shape) for node in kernel.outputs.values()], axis=-1)


def _apply(node: Node, operands: list[Codes], tables: dict[str, Codes]) -> Codes:
    if node.op in ALIGNED:
        for position in range(-len(node.aligned_operands), 0):
            if shift := node.common_fraction - node.operands[position].fraction:
                operands[position] = operands[position] << shift
    if node.op in _ELEMENTWISE:
        return _ELEMENTWISE[node.op](*operands)
    if node.op is Op.CONSTANT:
        return np.array(node.low)
    if node.op is Op.CAST:
        format = node.format
        rounded = format.rounding.drop(operands[0], node.dropped_bits)
        if node.may_saturate:
            return np.minimum(np.maximum(rounded, format.lowest), format.highest)
        return format.wrap(rounded) if node.may_overflow else rounded
    if node.op is Op.LEADING_ZEROS:
        powers = 1 << np.arange(1, node.high + 1)
        return node.high - np.searchsorted(powers, operands[0], side="right")
    return _read_table(node, operands, tables)


def _read_table(node: Node, operands: list[Codes], tables: dict[str, Codes]) -> Codes:
    assert node.table
    x = operands[0]
    if node.table.pages:
        pages = np.array(node.table.pages)
        if node.op is Op.RANK:
            return np.searchsorted(pages[0, 1:], x, side="right")
        return pages[operands[1] if len(operands) > 1 else 0, x]
    entries = tables[node.table.name]
    if node.op is Op.RANK:
        return np.sum(entries[..., 1:] <= x[..., None], axis=-1)
    index = np.array(x[..., None], copy=None, ndmin=entries.ndim)  # a constant has no axes of its own
    return np.take_along_axis(entries, index, axis=-1)[..., 0]


def _record(node: Node, before: Codes, after: Codes, probe: Probe) -> NDArray[np.bool_]:
    rounded = node.format.rounding.drop(before, node.dropped_bits)
    saturated = (rounded != after) & node.may_saturate
    if node.format.name and node.operands[0].format != node.format:
        usage = probe.formats[node.format.name]
        usage.values += rounded.size
        usage.saturated += int(saturated.sum())
        usage.peak = max(usage.peak, int(np.abs(rounded).max(initial=0)))
    return saturated
